/* The model as its file gives it, with exact numbers. Nothing is simplified. */
#include "polynomial.h"

typedef enum { LOWER, UPPER } Side;

/* A piece of a text. */
typedef struct {
    const char *start;
    int length;
} Name;

/* For "%.*s". */
#define SHOWN(name) ((name).length < 80 ? (name).length : 80), (name).start

/* A hash trie from names to indices, which count from 1. NULL is empty. */
typedef struct Names {
    Name name;
    int index;
    struct Names *child[4];
} Names;

int names_find(Names *names, Name name); /* 0 if it is not there */
void names_add(Names **names, Name name, int index);
bool same(Name a, Name b);
bool name_is(Name name, const char *choices); /* among "this|that", in any letter case */

typedef struct {
    Name name;
    Number bound[2];            /* the box. An integer's is rounded inwards, and a semi-continuous one's includes 0 */
    Number range[2];            /* a semi-continuous variable is 0, or in this range */
    bool integer, semi, binary; /* the last: an integer whose box lies in [0, 1], however it was declared */
    bool in_binary_section, has_bound, has_lower; /* for the readers: the first in an LP file, the others in MPS */
    int last_set;                                 /* 1 + the index of the last set that holds it */
} Variable;

/* side[LOWER] ≤ activity ≤ side[UPPER], if there is no indicator or it has the value `active`. */
typedef struct {
    Name name;
    Polynomial activity;
    Number side[2];
    int indicator;
    bool active;
} Row;

typedef struct {
    int j, position;
    Number weight;
} Member;

/* A special ordered set: all members are 0, but for `type` neighbours in the order of rising weight. */
typedef struct {
    int type;
    LIST(Member) members;
} Set;

/* Variable 0 and row 0 are not used. */
typedef struct {
    bool maximize;
    Polynomial objective;
    LIST(Variable) variables;
    LIST(Row) rows;
    LIST(Set) sets;
    Names *variable_names, *row_names;
} Model;

void model_read(Model *model, const char *path);

/* For the two readers, which start at run.at. */
void read_lp(Model *model);
void read_mps(Model *model);
int model_variable(Model *model, Name name); /* a new one is continuous, in [0, ∞) */
int model_add_row(Model *model, Name name);  /* without terms or sides */
void model_make_binary(Variable *variable);
void model_set_indicator(Model *model, int i, int j, Number value);
void model_add_member(Model *model, int j, Number weight); /* to the last set */
Number as_limit(Number a);                                 /* infinite from 1e20 on */
Number as_coefficient(Number a);                           /* which must be finite */
void check_limits(const Number limit[2]);
