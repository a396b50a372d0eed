/* What the readers of all formats share: the text, the model so far, the limits and the first failure.
 *
 * The first failure sticks, with its message. After it no line comes, no term is added, nothing is reported,
 * and each number is the least that is allowed. So a reader takes a whole record, and looks at `error` only
 * before it uses an index. A function that returns a bool returns false if it fails, so that steps chain. */
#ifndef MBQP_IO_READER_H
#define MBQP_IO_READER_H

#include "base/number.h"
#include "io/io.h"
#include "model/builder.h"

/* The limits of docs/limits.md. They keep every index and every sum of counts within an int. */
enum {
    MOST_VARIABLES = 50000000, /* and as many rows */
    MOST_NONZEROS = 500000000, /* in H, and in A */
    LONGEST_NAME = 4096,       /* in bytes */
    MOST_WARNINGS = 16         /* of different kinds, for one file */
};

/* A growing array in the reader's scratch arena. `{0}` is empty. APPEND fails if memory runs out. */
#define LIST(Type)                                                                                           \
    struct {                                                                                                 \
        Type *item;                                                                                          \
        int count, capacity;                                                                                 \
    }
#define APPEND(reader, list, ...)                                                                            \
    (RESERVE(&(reader)->scratch, (list).item, (list).capacity, (list).count + 1LL)                           \
         ? ((list).item[(list).count++] = __VA_ARGS__, true)                                                 \
         : reader_has_memory(reader))

/* A polynomial; see NO_FACTOR. */
typedef LIST(Triplet) TermList;

/* A variable or a row, and a place in the text that messages about it point to. */
typedef struct {
    int index;
    const char *at;
} Mention;

typedef struct {
    Text text;
    Span rest, line; /* what is left of the text, and of the line that was taken last */
    Format format;
    ModelBuilder builder;
    Extras extras;
    Arena scratch; /* lasts as long as the text */
    const Budget *budget;
    const Log *log;
    mbqp_error error;
    const char *failed_at, *next_poll;
    int steps;                         /* since the last poll; see reader_step */
    const Names *sought[2];            /* the lists in which the text's words are looked up, or NULL */
    const char *warned[MOST_WARNINGS]; /* the formats of the warnings so far */

    const char *first_row_product; /* where it stands, or NULL */
    LIST(const char *) indicator_places;
    LIST(Span) set_labels;
    LIST(int) last_set;    /* for each variable: 1 + the last set that it joined, or 0 */
    LIST(int) pair_places; /* see pairs.c */
} Reader;

/* One for each format; read_triplets takes maxcut, orlib and qbsolv. */
bool read_lp(Reader *reader);
bool read_mps(Reader *reader);
bool read_qplib(Reader *reader);
bool read_triplets(Reader *reader);
bool read_nl(Reader *reader);

/* ---- Failures and warnings ---- */

/* Records the first failure, with a place in the text or NULL, and returns false. */
bool reader_stop(Reader *reader, mbqp_error error, const char *at, const char *format, ...) PRINTF_LIKE(4);

/* The file breaks its format; the model is outside the class. */
#define reader_fail(reader, ...) reader_stop(reader, MBQP_ERROR_MALFORMED, __VA_ARGS__)
#define reader_refuse(reader, ...) reader_stop(reader, MBQP_ERROR_UNSUPPORTED, __VA_ARGS__)

/* Fails with "expected WANTED, found 'FOUND'". An empty `found` is the end of the line or of the file. */
bool reader_expected(Reader *reader, const char *wanted, Span found);

/* Warns, but only once for each format string. */
void reader_warn(Reader *reader, const char *at, const char *format, ...) PRINTF_LIKE(3);

/* Without a closing mark, a missing line end is the only sign that the last number was cut short. */
void reader_warn_of_open_end(Reader *reader);

/* Fails if memory has run out, here or in the builder. */
bool reader_has_memory(Reader *reader);

/* Fails if memory or the budget has run out. */
bool reader_poll(Reader *reader, const char *at);

/* Every loop over the text calls this with its place. Now and then it polls. */
static inline bool reader_advance(Reader *reader, const char *at)
{
    return at < reader->next_poll || reader_poll(reader, at);
}

/* The same for a loop whose work does not follow the text, with the number of items that it has handled. */
bool reader_step(Reader *reader, const char *at, int items);

/* ---- Lines and numbers ---- */

/* Moves to the start of the text, with an empty model and no failure. */
void reader_rewind(Reader *reader);

/* Takes the next line that is not blank and does not begin with one of `comment_marks`, trimmed. Returns
 * false at the end of the text and on failure; `line` is then empty, and so is each of its words. */
bool reader_next_line(Reader *reader, const char *comment_marks);

static inline Span reader_word(Reader *reader)
{
    return span_next_word(&reader->line);
}

/* A coefficient is finite; a bound may be infinite. */
double reader_coefficient(Reader *reader, Span word);
double reader_bound(Reader *reader, Span word);
bool reader_check_coefficient(Reader *reader, Span word, double value);
double bound_or_infinity(double value);

/* A whole number from `least` to `most`. */
int reader_integer(Reader *reader, Span word, const char *what, int least, int most);

/* Counts in a header, checked against the limits and the size of the file before anything is allocated.
 * Each of the entries takes at least `words` words; a variable or a row need not be mentioned at all. */
int reader_entry_count(Reader *reader, Span word, const char *what, int words);
int reader_dimension(Reader *reader, Span word, const char *what);

/* ---- The model ---- */

/* Adds variables in [0, ∞) and free rows until there are n and m. */
bool reader_extend(Reader *reader, const char *at, int n, int m);

/* Fails if a lower bound is +∞ or an upper bound is −∞. */
bool reader_check_interval(Reader *reader, const char *at, double lower, double upper);

/* Checks and sets the bounds of variable j. As in other solvers a later entry wins, but if it loosens a
 * bound other than the defaults, 0 and ∞, there is a warning. */
bool reader_replace_bounds(Reader *reader, const char *at, int j, double lower, double upper);

/* Gives a continuous variable the type VARIABLE_INTEGER. One that the file calls binary needs no more than
 * the type VARIABLE_BINARY, for which the builder cuts its bounds to [0, 1]. */
void reader_declare_integer(Reader *reader, int j);

/* Makes row i hold only if xⱼ has the value. What must be so for that is checked by reader_finish_logic. */
bool reader_add_indicator(Reader *reader, const char *at, int i, int j, double value);

/* Begins an SOS of this type, 1 or 2, whose name may be empty; and adds a member to the last one. */
bool reader_add_set(Reader *reader, Span name, int type);
bool reader_add_member(Reader *reader, const char *at, int j, double weight);

/* Checks the indicators and names the sets, once the variables have their final types (reader_logic.c). */
bool reader_finish_logic(Reader *reader);

/* Adds a term of a polynomial to the OBJECTIVE or to row i, where a constant moves the sides as they stand. A
 * linear term has its variable in `row`. */
bool reader_add_term(Reader *reader, int i, Triplet term, const char *at);

/* Adds value·xⱼ·xₖ to the objective, and remembers the order of j and k (pairs.c). A reader adds either all
 * its products in this way, or none. */
void reader_add_pair(Reader *reader, int j, int k, double value, const char *at);

/* Each is a place in the text, or NULL. */
typedef struct {
    const char *mirrored;   /* a pair that is listed in both orders */
    const char *asymmetric; /* a pair whose two orders have different values */
} PairReport;

PairReport reader_compare_pairs(Reader *reader);

/* Makes a lone quadratic row the objective, if it only defines that (objective_row.c). */
bool reader_fold_objective_row(Reader *reader);

/* ---- Names (reader_names.c) ---- */

/* The position of a name in the list, or −1. */
static inline int find_name(const Names *names, Span name)
{
    return names_find(names, name.start, name.length);
}

/* Prepares the searches in `sought` for the words of a stretch of the text. It changes only their speed. */
void reader_prefetch_names(const Reader *reader, Span ahead);

/* Appends a name that is not yet in `names`, a list of the builder's. */
bool reader_add_name(Reader *reader, Names *names, Span name);

/* Adds a variable in [0, ∞) with a new name. */
bool reader_add_variable(Reader *reader, Span name);

/* Fills an empty list from labels. One that is empty or repeated is made up, as `letter` and a number. */
bool reader_name_all(Reader *reader, Names *names, const Span *labels, int count, char letter);

/* The name for a message. */
Printable reader_variable_name(const Reader *reader, int j);
Printable reader_row_name(const Reader *reader, int i);

#endif
