/* Large neighbourhood search by MILPs (milp.h) on a model with quadratic rows. The variants differ in the
 * MILP:
 *
 *     FIXED_SIDE    one side of the products is fixed at a good solution, the centre. The side is drawn anew
 * each time, so these are the alternating LPs of bilinear programming, with the integers free NARROW_BOX that
 * side stays near the centre WHOLE_BOX     the McCormick relaxation, which also looks for a first solution
 *     LINEAR_ROWS   the linear rows alone. Where the products only follow the decisions, as the compositions
 * of a schedule do, this MILP is nearly exact and much the smallest
 *
 * The first three free as many integers as the tree can deal with (neighbourhood.h). */
#include "heuristics/bilinear/milp.h"
#include "heuristics/neighbourhood.h"

/* In free integers. Small neighbourhoods gain most for their work, and the size grows quickly if they are
 * easy. */
#define FIRST_SIZE 30
/* This share of the centres comes from the pool, and the rest are the incumbent. */
#define POOL_SHARE 0.3
/* The radius of a narrow box is between a tenth of this and this. */
#define WIDEST_RADIUS 0.3
/* The centre is often the optimum of a relaxed MILP, and then nothing is learnt. So this share of them must
 * change a random integer. So must the second share of the restrictions, which then have no cutoff: their
 * completions may gain what they lose. */
#define FORCED_RELAXATIONS 0.8
#define FORCED_RESTRICTIONS 0.5
/* This share of the MILPs is searched by flips from the centre, as well as by the tree. */
#define LOCAL_SEARCH_SHARE 0.5
/* An MILP with all its integers free takes this many steps' work. */
#define WHOLE_MILP_STEPS 4
/* Once the linear rows have a solution, its neighbours are the likeliest first solutions of the model. */
#define FIRST_CONFIDENCE 3
/* The completion moves the objective by more than this anyway. */
#define MILP_GAP 1e-4

enum { FIXED_SIDE, NARROW_BOX, WHOLE_BOX, LINEAR_ROWS };

typedef struct {
    ProductSides sides;
    double size; /* of the neighbourhood, in free integers */
} Alternation;

static bool applies(const Search *search, int variant)
{
    return variant == WHOLE_BOX || (variant == LINEAR_ROWS && search->unfinished) ||
           incumbent_exists(search->incumbent);
}

static mbqp_error open_alternation(void **state, Search *search, const Budget *budget)
{
    Alternation *alternation = *state;
    alternation->size = smaller(search->model->integers, FIRST_SIZE);
    return product_sides_open(&alternation->sides, &search->arena, search->model, budget);
}

/* Returns false if it has found no integer that can move. */
static bool force_a_change(Domain *box, const double *centre, Random *random, const Budget *budget)
{
    const Model *model = box->model;
    bool down = random_chance(random, 0.5);
    for (int t = 0; t < 4 * model->n && !rounding_must_stop(t, budget); t++) {
        int j = random_below(random, model->n);
        budget_charge(budget, 10);
        if (is_integer(model, j) && !domain_is_fixed(box, j) &&
            try_interval(box, j, down ? -INFINITY : centre[j] + 1, down ? centre[j] - 1 : INFINITY, budget))
            return true;
    }
    return false;
}

static mbqp_error search_neighbourhood(Search *search, Domain *box, const Step *step)
{
    Alternation *alternation = step->state;
    const Budget *budget = step->slice;
    Random *random = search->random;
    double began = budget_spent(budget);
    const double *centre = search->parents[0] && random_chance(random, POOL_SHARE)
                               ? search->parents[0]
                               : search->incumbent->best.x;
    bool restricts = step->variant == FIXED_SIDE;
    if (step->variant != WHOLE_BOX) {
        double radius = restricts ? 0 : WIDEST_RADIUS * pow(0.1, random_uniform(random));
        product_sides_draw(&alternation->sides, false, random, budget);
        product_sides_narrow(&alternation->sides, box, centre, radius, budget);
    }
    mbqp_error error = fix_far_integers(box, centre, NULL, true, (int)alternation->size, random, budget);
    if (error) return error;
    bool forced = random_chance(random, restricts ? FORCED_RESTRICTIONS : FORCED_RELAXATIONS) &&
                  force_a_change(box, centre, random, budget);
    SubMbqp settings = {.start = random_chance(random, LOCAL_SEARCH_SHARE) ? centre : NULL,
                        .cutoff = forced && restricts ? INFINITY : model_objective(search->model, centre),
                        .gap = MILP_GAP,
                        .presolve = true};
    SubMbqpOutcome outcome;
    error = solve_milp_of_box(search, box, settings, true, step, &outcome);
    alternation->size = adapted_size(search->model, alternation->size, outcome, began, budget);
    return error;
}

static mbqp_error search_whole_milp(Search *search, const Domain *box, const Step *step)
{
    const Incumbent *incumbent = search->incumbent;
    Budget longer = budget_ticks(step->budget, WHOLE_MILP_STEPS * step_length(step));
    SubMbqp settings = {.start = incumbent_exists(incumbent) ? incumbent->best.x : search->unfinished,
                        .cutoff = INFINITY,
                        .gap = MILP_GAP,
                        .searches_locally = true,
                        .presolve = true};
    return solve_milp_of_box(search, box, settings, step->variant == WHOLE_BOX,
                             &(Step){.slice = &longer, .budget = step->budget}, &(SubMbqpOutcome){0});
}

static mbqp_error step(Search *search, Step *step)
{
    bool whole = step->variant == LINEAR_ROWS || !incumbent_exists(search->incumbent);
    double before = search->incumbent->best.objective;
    Domain box;
    mbqp_error error = domain_open(&box, search->model, step->slice);
    if (!error && domain_propagate(&box, step->slice))
        error = whole ? search_whole_milp(search, &box, step) : search_neighbourhood(search, &box, step);
    domain_close(&box);
    /* A whole MILP is much the same each time. */
    step->confidence = whole && search->incumbent->best.objective == before ? step->confidence / 2 : 1;
    if (step->variant == LINEAR_ROWS && before == INFINITY)
        step->confidence = incumbent_exists(search->incumbent) ? 1 : FIRST_CONFIDENCE;
    return error;
}

const Strategy alternating_milps = {
    .applies = applies, .open = open_alternation, .step = step, .state_size = sizeof(Alternation)};
