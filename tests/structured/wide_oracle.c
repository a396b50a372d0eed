/* Exact enumeration for the wider class: every value of the integers, every window of each ordered set, and
 * both states of each semi-continuous variable. The families see to it that each product in a row has an
 * integer factor. What is left is then linearly constrained, and oracle.c solves it. */
#include "problem.h"

#include <string.h>

typedef struct {
    Problem *problem;
    double value[MOST_VARIABLES];         /* of the integers */
    bool zero[MOST_VARIABLES];            /* by a set or as a semi-continuous variable */
    long double least, x[MOST_VARIABLES]; /* for the present integers */
} Choices;

static bool is_switched_off(const Choices *choices, int i)
{
    int condition = choices->problem->condition[i];
    return condition != 0 && choices->value[abs(condition) - 1] != (condition > 0);
}

/* Adds value·xⱼ to a form over the variables that are left, whose places are given. */
static void add_to_form(const Choices *choices, const int *place, int j, double value, double *form,
                        double *constant)
{
    if (place[j] >= 0)
        form[place[j]] += value;
    else
        *constant += value * choices->value[j];
}

static void add_rows(const Choices *choices, const int *place, Problem *rest)
{
    const Problem *problem = choices->problem;
    for (int i = 0; i < problem->m; i++) {
        if (is_switched_off(choices, i)) continue;
        double *row = add_row(rest, problem->row_lower[i], problem->row_upper[i]), constant = 0;
        memset(row, 0, rest->n * sizeof *row);
        for (int j = 0; j < problem->n; j++) add_to_form(choices, place, j, problem->A[i][j], row, &constant);
        for (const RowTerm *term = problem->terms; term < problem->terms + problem->term_count; term++) {
            int fixed = place[term->j] < 0 ? term->j : term->k, other = term->j + term->k - fixed;
            if (term->i == i)
                add_to_form(choices, place, other, term->value * choices->value[fixed], row, &constant);
        }
        rest->row_lower[rest->m - 1] -= constant;
        rest->row_upper[rest->m - 1] -= constant;
    }
}

static void solve_the_rest(Choices *choices)
{
    static Problem rest;
    Problem *problem = choices->problem;
    int place[MOST_VARIABLES];
    rest.n = rest.m = 0;
    rest.c0 = problem->c0;
    rest.unbounded = false;
    for (int j = 0; j < problem->n; j++) {
        bool allows_zero = problem->semi[j] || (problem->lower[j] <= 0 && 0 <= problem->upper[j]);
        if (choices->zero[j] && (!allows_zero || choices->value[j] != 0)) return;
        place[j] = is_whole(problem, j) || choices->zero[j]
                       ? -1
                       : add_continuous(&rest, problem->lower[j], problem->upper[j]);
        if (place[j] >= 0) rest.c[place[j]] = 0;
    }
    for (int j = 0; j < problem->n; j++) {
        add_to_form(choices, place, j, problem->c[j], rest.c, &rest.c0);
        for (int k = j; k < problem->n; k++) {
            int fixed = place[j] < 0 ? j : k;
            if (place[fixed] >= 0)
                rest.Q[place[j]][place[k]] = problem->Q[j][k];
            else
                add_to_form(choices, place, j + k - fixed, problem->Q[j][k] * choices->value[fixed], rest.c,
                            &rest.c0);
        }
    }
    add_rows(choices, place, &rest);
    if (rest.n > 0)
        enumerate(&rest);
    else
        rest.best[0] = rest.c0;
    for (int i = 0; i < rest.m && rest.n == 0; i++)
        if (rest.row_lower[i] > 0 || rest.row_upper[i] < 0) return;
    problem->unbounded |= rest.unbounded;
    if (rest.best[0] >= choices->least) return;
    choices->least = rest.best[0];
    for (int j = 0; j < problem->n; j++) choices->x[j] = place[j] < 0 ? choices->value[j] : rest.x[place[j]];
}

static void choose_semi_states(Choices *choices, int j)
{
    const Problem *problem = choices->problem;
    while (j < problem->n && (!problem->semi[j] || is_whole(problem, j) || choices->zero[j])) j++;
    if (j == problem->n) {
        solve_the_rest(choices);
        return;
    }
    for (int zero = 1; zero >= 0; zero--) {
        choices->zero[j] = zero;
        choose_semi_states(choices, j + 1);
    }
}

static void choose_windows(Choices *choices, int s)
{
    if (s == choices->problem->set_count) {
        choose_semi_states(choices, 0);
        return;
    }
    const Set *set = &choices->problem->sets[s];
    bool before[MOST_VARIABLES];
    memcpy(before, choices->zero, sizeof before);
    for (int first = 0; first + set->type <= set->size; first++) {
        for (int t = 0; t < set->size; t++)
            choices->zero[set->member[t]] |= t < first || t >= first + set->type;
        choose_windows(choices, s + 1);
        memcpy(choices->zero, before, sizeof before);
    }
}

static void choose_integers(Choices *choices, int j)
{
    Problem *problem = choices->problem;
    while (j < problem->n && !is_whole(problem, j)) j++;
    if (j == problem->n) {
        choices->least = INFINITY;
        choose_windows(choices, 0);
        if (take_rank(problem, choices->least)) memcpy(problem->x, choices->x, sizeof problem->x);
        return;
    }
    int lower = (int)problem->lower[j], upper = (int)problem->upper[j];
    for (int value = lower - (problem->semi[j] && lower > 0); value <= upper; value++) {
        choices->value[j] = value < lower ? 0 : value;
        choose_integers(choices, j + 1);
    }
}

void enumerate_wide(Problem *problem)
{
    for (int rank = 0; rank < RANKS; rank++) problem->best[rank] = INFINITY;
    choose_integers(&(Choices){.problem = problem}, 0);
}
