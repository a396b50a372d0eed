/* A line of a table as cells, and a cell as a number, the way spreadsheets write them. */
#ifndef MBQP_PROBLEMS_WIND_CELLS_H
#define MBQP_PROBLEMS_WIND_CELLS_H

#include "base/text.h"

enum { MOST_COLUMNS = 512 };

/* Besides the characters that delimit cells: any white space, and two or more blanks. */
enum { DELIMITER_SPACE = ' ', DELIMITER_GAP = 'g' };

/* Cells are trimmed and without their quotes; a quote inside is still doubled. */
typedef struct {
    Span line;
    int count;  /* cells past MOST_COLUMNS are left out */
    int filled; /* the count without the empty cells at the end */
    Span cell[MOST_COLUMNS];
} TableRow;

/* Takes the next row off the front of `rest`. A quoted cell may hold delimiters and line ends. */
bool row_take(Span *rest, char delimiter, TableRow *row);

/* Empty past the row's end. */
static inline Span row_cell(const TableRow *row, int column)
{
    return column < row->count ? row->cell[column] : (Span){span_end(row->line), 0};
}

/* The cell's value if its decimal mark is `mark`, '.' or ','; else NaN. The other of the two, a space or an
 * apostrophe may group the thousands. */
double cell_number(Span cell, char mark);

#endif
