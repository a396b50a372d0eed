#include "solve/strategies.h"

#include "linalg/vector.h"
#include "tree/tree.h"

#include <string.h>

/* The horizon of a search that has no limit, in ticks. */
#define HALF_AN_HOUR (1800 * TICKS_PER_SECOND)

static bool tree_applies(const Search *search, int variant)
{
    (void)search, (void)variant;
    return true;
}

static mbqp_error open_tree(void **state, Search *search, const Budget *budget)
{
    *state = search;
    return tree_open(&search->tree, search->incumbent, budget);
}

/* A tree that has closed the share w of itself needs (1 − w)/w times its work so far. That errs high, hence
 * the margin. While the contest has only begun, it is too early to tell. */
static bool tree_may_finish(TreeProgress progress, double margin, const Budget *budget)
{
    double left = smaller(budget_ticks_left(budget), HALF_AN_HOUR);
    return progress.ticks < tuning(budget)->contest_level ||
           progress.ticks * (1 - progress.closed_share) < margin * progress.closed_share * left;
}

static bool proof_is_within_reach(const Search *search, TreeProgress progress, const Budget *budget)
{
    const Incumbent *incumbent = search->incumbent;
    double gap = incumbent->best.objective - incumbent->proved.bound;
    return gap < tuning(budget)->narrow_gap * fabs(incumbent->best.objective) ||
           tree_may_finish(progress, tuning(budget)->forecast_margin, budget);
}

/* The longer the incumbent has stood, the likelier it is optimal, and the more the tree is all that is left
 * to do. So the tree's confidence is
 *
 *     staleness = the work so far / the work at the last improvement,
 *
 * or a part of that while a proof is out of reach. It is also high until the tree has a fair bound
 * (tree/contest.c): a gap against the termwise bound tells the user nothing, and where relaxations guide the
 * heuristics, these wait for the root. */
static mbqp_error tree_step(Search *search, Step *step)
{
    const Parameters *tuned = tuning(step->budget);
    long long nodes = tree_progress(search->tree).nodes;
    mbqp_error error = tree_run(search->tree, step->slice);
    TreeProgress progress = tree_progress(search->tree);
    search->nodes += progress.nodes - nodes;
    step->finished = progress.finished;
    if (progress.root_point)
        search_share_relaxation(search, progress.root_point, progress.root_bound, step->budget);
    double staleness = incumbent_exists(search->incumbent) ? search->ticks / (1 + search->ticks_at_best) : 0;
    bool within_reach = proof_is_within_reach(search, progress, step->budget);
    if (!within_reach) staleness *= tuned->out_of_reach;
    double urgency = model_class(search->model) != BINARY_QUADRATIC ? tuned->root_confidence
                     : search->ticks > tuned->fair_bound_after * TICKS_PER_SECOND
                         ? tuned->fair_bound_confidence
                         : 1;
    /* Quadratic rows on unbounded variables may leave a tree with no bound, however long it goes on. */
    if (has_quadratic_rows(search->model) && progress.nodes > 1 && !within_reach &&
        search->incumbent->proved.bound == -INFINITY)
        urgency = staleness = tuned->out_of_reach;
    step->confidence = larger(staleness, progress.has_fair_bound ? 1 : urgency);
    if (has_quadratic_rows(search->model))
        step->boost = tree_may_finish(progress, tuned->sure_margin, step->budget) ? tuned->sure_boost : 1;
    return error;
}

static void close_tree(void *state)
{
    Search *search = state;
    tree_close(search->tree);
    search->tree = NULL;
}

static const Strategy tree = {
    .applies = tree_applies, .open = open_tree, .step = tree_step, .close = close_tree};

/* Flips and swaps do well where the objective is the hard part, and the tree and its relaxations where the
 * rows or the continuous variables are. A run of local search sets its own length, and its three rows share
 * one prior through their confidences. A sub-MBQP that flips cannot solve needs many relaxations, and so more
 * passes. Diving has two rows, as on a mixed model it gives local search its starts. A high prior marks a
 * strategy that soon finishes, or seldom applies. In a tie the earlier row goes first.
 *
 * The four numbers are for a binary model with products, a binary linear one, a mixed one, and one with
 * quadratic rows. */
/* clang-format off */
const StrategyRow strategies[] = {
    /* name                         strategy                    kind              variants    prior                     passes */
    {"local-search",            &repair,                    USE_LOCAL_SEARCH, 1,          {8,    8,    8,    8},    {0,    0,    0,    0}},
    {"local-search,tabu",       &tabu_search,               USE_LOCAL_SEARCH, MOVE_KINDS, {1,    0.2,  0,    0},    {0,    0,    0,    0}},
    {"local-search,multilevel", &multilevel_annealing,      USE_LOCAL_SEARCH, MOVE_KINDS, {1,    0.2,  0,    0},    {0,    0,    0,    0}},
    {"local-search,annealing",  &annealing,                 USE_LOCAL_SEARCH, MOVE_KINDS, {1,    0.2,  0,    0},    {0,    0,    0,    0}},
    {"local-search",            &block_search,              USE_LOCAL_SEARCH, 1,          {8,    0,    0,    0},    {0,    0,    0,    0}},
    {"local-search",            &stable_set_search,         USE_LOCAL_SEARCH, 1,          {0,    4,    0,    0},    {0,    30,   0,    0}},
    {"local-search",            &feasibility_jump,          USE_LOCAL_SEARCH, 1,          {0.3,  0.3,  0.5,  0.5},  {100,  100,  100,  100}},
    {"local-search,annealing",  &chain_annealing,           USE_LOCAL_SEARCH, 1,          {1,    1,    2,    2},    {100,  100,  100,  100}},
    {"local-search,annealing",  &feasible_subsystem,        USE_LOCAL_SEARCH, 1,          {0,    0,    0,    8},    {0,    0,    0,    300}},
    {"local-search",            &corners,                   USE_LOCAL_SEARCH, 1,          {0,    0,    0.5,  0.5},  {0,    0,    500,  500}},
    {"local-search",            &mixed_local_search,        USE_LOCAL_SEARCH, 1,          {0,    0,    0.7,  0.7},  {0,    0,    300,  300}},
    {"local-search,annealing",  &mixed_annealing,           USE_LOCAL_SEARCH, 1,          {0,    0,    0,    4},    {0,    0,    0,    300}},
    {"diving",                  &nonlinear_diving,          USE_SUB_MBQPS,    1,          {0,    0,    0,    1},    {0,    0,    0,    300}},
    {"diving",                  &diving,                    USE_LOCAL_SEARCH, 1,          {0,    0,    0.25, 0.25}, {0,    0,    300,  300}},
    {"diving",                  &diving,                    USE_SUB_MBQPS,    1,          {0.05, 0.1,  0,    0},    {1000, 1000, 0,    0}},
    {"relax-search",            &shared_relaxation,         USE_SUB_MBQPS,    1,          {0,    1,    1,    1},    {0,    300,  300,  300}},
    {"relax-search",            &threshold_rounding,        USE_SUB_MBQPS,    1,          {0,    0,    4,    4},    {0,    0,    0,    0}},
    {"tree",                    &tree,                      USE_TREE,         1,          {0.04, 2,    0.5,  1},    {100,  100,  100,  100}},
    {"tree",                    &ray_search,                USE_TREE,         1,          {0,    0,    0.1,  0.1},  {0,    0,    300,  300}},
    {"relax-search",            &relax_search_rounds,       USE_SUB_MBQPS,    1,          {0.03, 0.2,  0.4,  0.4},  {600,  3600, 3600, 3600}},
    {"cover-relax-search",      &cover_relax_search_rounds, USE_SUB_MBQPS,    1,          {0.01, 0,    0.02, 0.02}, {600,  0,    3600, 3600}},
    {"neighbourhood",           &neighbourhood_search,      USE_SUB_MBQPS,    1,          {0.02, 0.2,  0.2,  0.2},  {200,  3200, 3200, 3200}},
    {"neighbourhood,decoding",  &decoded_search,            USE_SUB_MBQPS,    1,          {1,    1,    1,    1},    {300,  300,  300,  300}},
    {"neighbourhood",           &window_search,             USE_SUB_MBQPS,    1,          {0,    0.2,  1,    1},    {0,    300,  300,  300}},
    {"neighbourhood",           &rins,                      USE_SUB_MBQPS,    2,          {0,    0.4,  0.4,  0.4},  {0,    3200, 3200, 3200}},
    {"alternation",             &alternating_milps,         USE_SUB_MBQPS,    4,          {0,    0,    0,    1},    {0,    0,    0,    3200}},
    {"alternation",             &penalty_alternation,       USE_SUB_MBQPS,    1,          {0,    0,    0,    0.4},  {0,    0,    0,    3200}},
    {"crossover",               &crossover,                 USE_SUB_MBQPS,    1,          {0.02, 0.1,  0.1,  0.1},  {200,  3200, 3200, 3200}},
    {"elastic",                 &elastic_search,            USE_SUB_MBQPS,    1,          {0,    0,    0,    8},    {0,    0,    0,    8000}},
    {"relax-search",            &upward_rounding,           USE_SUB_MBQPS,    1,          {0,    0,    0,    4},    {0,    0,    0,    0}},
    {0}};
/* clang-format on */

/* The last two are no strategies: the crossing of solutions within local search, and solve/components.h. */
const char *const strategy_words[] = {"local-search",  "tree",          "relax-search", "cover-relax-search",
                                      "neighbourhood", "crossover",     "diving",       "tabu",
                                      "annealing",     "multilevel",    "decoding",     "alternation",
                                      "elastic",       "recombination", "components",   NULL};

ModelClass model_class(const Model *model)
{
    if (has_quadratic_rows(model)) return QUADRATIC_ROWS;
    return !model_is_binary(model)          ? MIXED
           : sparse_nonzeros(&model->H) > 0 ? BINARY_QUADRATIC
                                            : BINARY_LINEAR;
}

/* A search with no sub-MBQPs is branch-and-bound, to which local search only supplies solutions. */
double strategy_prior(const StrategyRow *row, const Model *model, const Request *request,
                      const Budget *budget)
{
    bool is_subsolver =
        row->kind == USE_TREE && request->kinds != USE_EVERYTHING; /* which --without spares */
    if (!(row->kind & request->kinds) || (!is_subsolver && is_left_out(row->name, request->without)))
        return 0;
    return is_subsolver ? tuning(budget)->leading_tree_prior : row->prior[model_class(model)];
}

bool is_left_out(const char *words, const char *without)
{
    for (size_t length; *words; words += length + (words[length] == ',')) {
        length = strcspn(words, ",");
        for (const char *item = without; item && *item; item += *item == ',') {
            size_t item_length = strcspn(item, ",");
            if (item_length == length && memcmp(item, words, length) == 0) return true;
            item += item_length;
        }
    }
    return false;
}
