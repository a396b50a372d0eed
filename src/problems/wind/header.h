/* The first half of the table reader: everything above the first row of data. */
#ifndef MBQP_PROBLEMS_WIND_HEADER_H
#define MBQP_PROBLEMS_WIND_HEADER_H

#include "problems/wind/table.h"

/* Sets the table's delimiter, columns and decimal mark, and leaves `rest` at the data. */
void read_header(Table *table, const Wanted *wanted);

#endif
