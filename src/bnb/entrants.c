#include "bnb/race.h"
#include "bnb/term_bound.h"

int list_entrants(const Model *model, Entrant entrants[MOST_ENTRANTS])
{
    (void)model;
    int count = 0;
    entrants[count++] = (Entrant){.open = term_bound_open, .depth_first = true};
    return count;
}
