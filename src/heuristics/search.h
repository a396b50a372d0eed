/* What the strategies of one scheduler share: the incumbent, points to work from, and the engines that more
 * than one of them uses. */
#ifndef MBQP_HEURISTICS_SEARCH_H
#define MBQP_HEURISTICS_SEARCH_H

#include "heuristics/diving/diver.h"
#include "heuristics/mixed/walk.h"
#include "local/local.h"
#include "relax/continuous.h"
#include "tree/tree.h"

/* The kinds of strategy, as flags. A row's kind says in which searches it runs. */
enum {
    USE_LOCAL_SEARCH = 1, /* in `auto`, `bnb`, `local-search` and sub-MBQPs with a start; it begins at once */
    USE_TREE = 2,         /* in `auto`, `bnb` and all sub-MBQPs */
    USE_SUB_MBQPS = 4, /* in `auto` alone: heuristics that solve a smaller model or a series of relaxations */
    USE_TREE_WITH_LOCAL_SEARCH = USE_TREE | USE_LOCAL_SEARCH,
    USE_EVERYTHING = 7
};

/* What a search is to do. */
typedef struct {
    unsigned kinds;
    const double *start; /* n values, which may be fractional or infeasible; or NULL */
    const Budget *trial; /* a search that has no solution when this ends gives up; or NULL */
    const char *without; /* words of --without, between commas; or NULL */
    long long *nodes;    /* the nodes of all its trees are added to this; or NULL */
} Request;

/* Searches the incumbent's model. This is `schedule` of solve/scheduler.h, which lies above the heuristics:
 * so they solve their sub-MBQPs with the same scheduler that runs them. */
typedef mbqp_error (*SubSolver)(Incumbent *incumbent, const Request *request, Random *random,
                                const Budget *budget);

typedef struct {
    const Model *model;
    Incumbent *incumbent;
    Random *random;
    SubSolver solve;
    long long nodes;
    bool convex;                 /* f is known to be */
    bool expects_tree;           /* this worker or another grows one */
    const char *without;         /* as in the request; it holds for sub-MBQPs too */
    bool recombines;             /* local search may cross its solutions */
    double ticks, ticks_at_best; /* the work of all the steps so far, and when the incumbent last improved */

    const double *start;      /* n: a point that waits to be rounded and repaired, or NULL */
    double *unfinished;       /* n: a point that meets all but the quadratic rows, or NULL */
    const double *parents[2]; /* n each: two good solutions from the workers' pool; NULL until it has one */

    double *relaxed;      /* n: the point of the strongest relaxation that any strategy has solved, or NULL */
    double relaxed_bound; /* that relaxation's */

    Tree *tree; /* while that strategy is open */

    /* The functions below open these at first need, and remember a failure. */
    Local *local;
    Diver diver;
    MixedWalk walk;
    FixedInteger completer;
    mbqp_error local_error, diver_error, walk_error, completer_error;
    Arena arena;
} Search;

Search search_begin(Incumbent *incumbent, Random *random, SubSolver solve, const Budget *budget);
void search_end(Search *search);

/* Makes x the shared relaxed point, if its relaxation has the best bound so far. */
void search_share_relaxation(Search *search, const double *x, double bound, const Budget *budget);

/* Solves the continuous relaxation for guidance, proves its bound, and shares its point if it is the optimum.
 * Free the result whether or not the call succeeds. */
mbqp_error search_relax(Search *search, RelaxSettings settings, const Budget *budget, Relaxation *relaxation);

/* Fills in a point to be guided by: the shared one, often mixed with that of a recent node of the tree. */
void search_draw_guide(Search *search, double *guide, const Budget *budget);

/* A random factor below 1, by which a ranking of the variables is varied. */
static inline double ranking_noise(Random *random, const Budget *budget)
{
    return exp(-tuning(budget)->ranking_noise * random_uniform(random));
}

/* The relative gain that a sub-MBQP need not look for. */
double search_worthwhile_gain(const Search *search, const Budget *budget);

/* Each does nothing if its engine is open. */
mbqp_error search_open_local(Search *search, const Budget *budget);
mbqp_error search_open_diver(Search *search, const Budget *budget);
mbqp_error search_open_walk(Search *search, const Budget *budget);

/* complete_solution for the search's model. The objective is INFINITY if it has found no solution. */
mbqp_error search_complete(Search *search, const double *x, const char *source, const Budget *budget,
                           double *objective);

/* On a mixed model: solves for the continuous variables at the diver's rounded point. If that has no solution
 * and the incumbent has none either, the feasibility pump moves it first, for so many ticks. */
mbqp_error search_complete_rounding(Search *search, const char *source, double pump_ticks,
                                    const Budget *budget);

#endif
