/* A certificate while it is checked.
 *
 * Call a point admissible if it meets the model exactly and beats the claim: B − f > 0, where f is the objective and
 * B the claim, both negated for a maximum. The proof shows that there is no such point. It walks a tree of nodes. A
 * node is the set of admissible points that lie in a box and meet some inequalities, and each step keeps this true:
 * if there is an admissible point, then there is one in the present node, or in the second part of a branching that
 * is still to come. */
#include "model.h"

/* What is known of a polynomial at every point of the node. */
typedef enum { UNKNOWN, NONNEGATIVE, POSITIVE, VANISHING } Sign;

typedef struct {
    Polynomial p;
    Sign sign;
} Fact;

/* The inequality cK. It is linked to the others in the tree of its bucket, and to all in the order of their making. */
typedef struct Derived {
    Fact fact;
    int number, depth;
    struct Derived *child[2], *older, *newer;
} Derived;

/* A bound xⱼ ≥ value or xⱼ ≤ value. */
typedef struct {
    int j;
    Side side;
    Number value;
    int depth; /* on the trail: at which it was set */
} Bound;

typedef struct {
    Number bound[2];
    int depth[2]; /* at which each was set; 0 for the model's */
    bool fixed;
} Interval;

/* A branching whose first proof is under way. The second will have the bound, if its j is not 0, or else the
 * inequality. */
typedef struct {
    Bound bound;
    int number;
    Fact fact;
    int trail_count;
    bool crossed;
} Fork;

typedef struct {
    Interval *box;     /* by variable */
    bool crossed;      /* some lower bound is above its upper bound */
    LIST(Bound) trail; /* those that were replaced, and will hold again */
    LIST(Fork) forks;
    Derived **buckets, *newest;
} Node;

typedef struct {
    Model model;                 /* `switch` and `windows` add variables to it */
    char word[LONGEST_WORD + 1]; /* the present one; empty at the end of the file */
    int after_word;              /* the character that ended it */

    LIST(int) variables; /* xJ is the model's variable variables.item[J − 1] */
    LIST(Fact) sides[2]; /* of row I, at I − 1; one that it lacks is UNKNOWN */
    bool has_solution;
    Number objective, violation, gap, abs_gap;
    Number claim; /* B, as in a minimisation: ∞ for `infeasible`, and −∞ for `none` */

    Node node;
    Scratch step_start; /* all scratch memory after this is freed with each step */
    Sum sum;            /* P */
    bool strict;        /* P > 0 in the node; else P ≥ 0 */
    Polynomial written; /* the last POLY */
    LIST(Term) point;   /* after `at`: xⱼ is c there */
    int *place;         /* by variable: 1 + its index in the point, or 0 */
    LIST(Bound) given;
} Proof;

/* words.c. Those that read something also move on to the next word. */
void next_word(Proof *proof);
Name rest_of_line(Proof *proof); /* which next_word then leaves */

bool at_word(const Proof *proof, const char *word);
bool take_word(Proof *proof, const char *word);
void read_word(Proof *proof, const char *word);
bool at_number(const Proof *proof);
Number read_number(Proof *proof);
bool at_index(const Proof *proof, const char *letters);      /* such as "LU" for L12 or U3 */
int read_index(Proof *proof, const char *letters, int most); /* with "", a bare one */
int read_variable_index(Proof *proof, const char *letters);  /* returns the model's index */
Bound read_bound_word(Proof *proof, bool value_is_optional); /* the value is then the present bound */
const Polynomial *read_polynomial(Proof *proof);

/* header.c and solution.c */
void read_header(Proof *proof);
Number check_solution(const Model *model, const Number *x); /* returns the largest violation */

/* node.c */
void node_start(Node *node, const Model *model);
bool node_implies(const Node *node, Bound bound);
void node_restrict(Node *node, Bound bound);
const Fact *node_inequality(const Node *node, int number);
void node_add(Node *node, int number, Fact fact); /* takes over the polynomial, which is a kept one */
void node_drop(Node *node, int number);
void node_fork(Node *node, Fork second); /* begins a first proof; takes over the kept polynomial or value */
bool node_close(Node *node);             /* ends a proof, and begins the next; false if there is none */

/* sums.c */
bool is_integer_valued(const Model *model, const Polynomial *g);
void read_sum(Proof *proof);
void read_point(Proof *proof);

/* maximum.c: at most `finite`, plus `infinite` terms that have no upper bound, of which one holds `blamed`. */
typedef struct {
    Number finite;
    int infinite, blamed;
} Maximum;

Maximum maximum_over_box(Proof *proof);
bool is_contradiction(const Proof *proof, Maximum maximum);
Maximum maximum_beyond(const Proof *proof, Maximum whole, Bound bound, bool *attained);

/* concave.c */
void replace_concave_part(Proof *proof);

/* steps.c */
void check_proof(Proof *proof);
