/* The tuning parameters that matter, in one table. None can make a result wrong. `--tune NAME=VALUE,...` sets
 * them for a sweep, with hyphens or underscores; they reach the engines through the budget, as
 * `tuning(budget)->name`. A constant that stays in its own file is one whose value hardly matters. */
#ifndef MBQP_BASE_PARAMETERS_H
#define MBQP_BASE_PARAMETERS_H

#include "base/error.h"

/* P(name, default, least, most) */
/* clang-format off */
#define PARAMETERS(P) \
    \
    /* The scheduler; solve/scheduler.h has its rule, and solve/strategies.c the priors. */ \
    \
    /* The pay for closing the whole gap with all of the work, and the most that either term of a weight can be. */ \
    P(pay_rate, 2, 0, 1e3) \
    P(most_weight, 8, 1e-3, 1e3) \
    /* Below this relative gap a proof is taken to be within reach, and gains are paid by their true share of it. */ \
    P(narrow_gap, 0.02, 1e-9, 1) \
    /* A step lasts at least this share of the work so far. More gives deeper sub-MBQPs, but fewer. */ \
    P(step_growth, 0.005, 0, 1) \
    /* Before its first step a strategy waits for this share of a step's virtual time. */ \
    P(first_wait, 0.25, 0, 1e3) \
    /* How much more a method of local search gets if its runs all end well than if none does. */ \
    P(local_preference, 13, 1, 1e3) \
    /* The confidence of diving while there is no solution, and in its first dive on the tree's relaxation. */ \
    P(diving_confidence, 12, 1, 1e3) \
    /* A proof is within reach if the tree forecasts at most this many times the work that is left. If not, the \
     * second number multiplies the tree's confidence. */ \
    P(forecast_margin, 30, 0, 1e9) \
    P(out_of_reach, 0.125, 0, 1) \
    /* With quadratic rows, a tree that forecasts at most this share of the work that is left has its weight \
     * multiplied by the second number: there it has many more heuristics to share with. */ \
    P(sure_margin, 0.5, 0, 1e9) \
    P(sure_boost, 10, 1, 1e3) \
    /* The tree's confidence until it has a fair bound: on a binary model with products after so many units of \
     * work, and on other models from the start. */ \
    P(fair_bound_after, 0.3, 0, 1e6) \
    P(fair_bound_confidence, 50, 1, 1e3) \
    P(root_confidence, 14, 1, 1e3) \
    /* The tree's prior in the method bnb, and in sub-MBQPs. */ \
    P(leading_tree_prior, 6, 1e-3, 1e3) \
    \
    /* The heuristics. */ \
    \
    /* A run of local search lasts this share of all the work of its method so far; a tabu search counts it from its \
     * last progress. Many short tabu searches suit recombination, and a few long annealings suit large sparse models. */ \
    P(tabu_growth, 0.01, 0, 10) \
    P(annealing_growth, 0.3, 0, 10) \
    P(multilevel_growth, 0.6, 0, 10) \
    /* The range of p for the rounds of Relax-Search, around the paper's 0.7. */ \
    P(least_fix_ratio, 0.5, 0, 1) \
    P(most_fix_ratio, 0.9, 0, 1) \
    /* The factors on a neighbourhood's size. With these it settles where three sub-MBQPs in four are solved. */ \
    P(neighbourhood_growth, 1.1, 1, 10) \
    P(neighbourhood_shrinkage, 0.75, 0.1, 1) \
    /* A sub-MBQP keeps about this many continuous variables that are at their bounds, for each of its binaries. */ \
    P(continuous_per_binary, 0.5, 0, 1e9) \
    /* The share of the gap that a sub-MBQP must promise, just after an improvement. */ \
    P(least_gain, 0.02, 0, 1) \
    /* A ranking by a shared relaxed point is varied by random factors down to e to the minus this. */ \
    P(ranking_noise, 3, 0, 100) \
    /* The share of the rounds of RINS and Relax-Search that a node of the tree guides, rather than the root. */ \
    P(node_guidance, 0.7, 0, 1) \
    /* The size of the windows in their first sweep, in binaries, and its growth with each sweep. Their cost \
     * rises steeply: 20 binaries do worse than 12 on a large model. */ \
    P(first_window, 12, 1, 1e6) \
    P(window_growth, 1.12, 1, 10) \
    /* The share of the fractional binaries that a round of the first LP dive fixes; the k-th dive fixes a k-th of that. */ \
    P(dive_batch, 0.05, 0, 1) \
    \
    /* The tree. */ \
    \
    /* The ticks for which all relaxations get equal work in tree/contest.c: about what a small root takes. */ \
    P(contest_level, 2e7, 1, 1e12) \
    /* What a new tree is expected to cost, in multiples of its root; generous, as a best-first tree gains weight late. */ \
    P(roots_per_tree, 8, 0, 1e6) \
    /* With fewer binaries than this, one tree does as well as relax/convex/decomposition.h. */ \
    P(least_decomposed, 100, 0, 1e9) \
    /* A plunge goes on while its bound is within this share of the way from the best bound to the cutoff. */ \
    P(plunge_reach, 0.3, 0, 1) \
    /* A pseudocost is trusted after this many observations each way; until then strong branching may take this share \
     * of the tree's work. */ \
    P(reliability, 4, 0, 1e3) \
    P(strong_branching_share, 0.4, 0, 1)
/* clang-format on */

typedef struct {
#define P(name, initial, least, most) double name;
    PARAMETERS(P)
#undef P
} Parameters;

extern const Parameters default_parameters;

/* The defaults, changed by a list such as "a=1,b=2". NULL changes nothing. */
mbqp_error parameters_parse(const char *list, Parameters *parameters, mbqp_message *message);

#endif
