/* The MPS reader's state, shared by its two halves: mps_read.c cuts lines into fields and follows the
 * sections, and mps_entries.c gives each kind of line its meaning. */
#ifndef MBQP_IO_MPS_H
#define MBQP_IO_MPS_H

#include "io/reader.h"

typedef enum {
    MPS_START,
    MPS_NAME,
    MPS_OBJSENSE,
    MPS_OBJNAME,
    MPS_ROWS,
    MPS_COLUMNS,
    MPS_RHS,
    MPS_RANGES,
    MPS_BOUNDS,
    MPS_TRIANGLE, /* QUADOBJ and QSECTION */
    MPS_MATRIX,   /* QMATRIX and QCMATRIX */
    MPS_SOS,
    MPS_INDICATORS,
    MPS_UNSUPPORTED,
    MPS_END
} MpsSection;

enum { MOST_FIELDS = 6 }; /* a code, a name, and two pairs of a name and a value */

/* Past `count`, the fields are empty and lie at the end of the line. */
typedef struct {
    Span field[MOST_FIELDS];
    int count;
} MpsLine;

typedef struct {
    char type;         /* 'l', 'g' or 'e' */
    double rhs, range; /* NaN until they are given */
    const char *at;    /* the last of them */
} MpsRow;

typedef struct {
    bool has_bound, has_lower;
    const char *upper_at; /* its last UP entry */
} MpsColumn;

/* Beside OBJECTIVE: a further N row, which constrains nothing. */
enum { FREE_ROW = -2 };

typedef struct {
    Reader *reader;
    bool fixed; /* fields lie in fixed columns, and names may hold spaces */
    MpsSection section;
    Span heading;
    Span set; /* the name of the section's first set of values */
    LIST(MpsRow) rows;
    LIST(MpsColumn) columns;
    Span objective;  /* its name, once that is known */
    double constant; /* the objective's; NaN until it is given */
    bool has_sense;
    Names free_rows; /* all N rows, the objective among them */
    bool integer;    /* between the markers INTORG and INTEND */
    int quadratic_row;
    MpsSection objective_form; /* MPS_TRIANGLE or MPS_MATRIX, once there is such a section */
} Mps;

static inline bool same_span(Span a, Span b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.start, b.start, a.length) == 0);
}

/* Gives a row's index, OBJECTIVE or FREE_ROW; fails if there is no such row. */
int mps_find_row(Mps *mps, Span name);

/* Reads a line of a section from ROWS on. */
bool mps_read_entry(Mps *mps, const MpsLine *line);

/* Applies the rules that need the whole file. */
bool mps_finish(Mps *mps);

#endif
