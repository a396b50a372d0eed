/* The polish: simulated annealing on the layout's power itself. The MBQP squares each wake, so it fears a
 * near neighbour too much and many far ones too little; moving single turbines mends that. */
#ifndef MBQP_PROBLEMS_WIND_POLISH_H
#define MBQP_PROBLEMS_WIND_POLISH_H

#include "problems/wind/formulation.h"

/* `cells` lists the K candidates of a layout, and is replaced by the best that is met. `wind` is binned.
 * The annealing is paced to end with the budget, or sooner on a small site. */
mbqp_error polish_layout(const Farm *farm, const Wind *wind, Random *random, const Budget *budget,
                         int *cells);

#endif
