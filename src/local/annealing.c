/* Simulated annealing: accept a move that costs Δ with probability e^(−Δ/T), while T falls.
 *
 * The useful temperatures differ by orders of magnitude between models, so a first quick run measures
 * them, and each later run corrects the cold end by where it last made progress. */
#include "local/runs.h"

enum { STAGES = 48 };

/* The first run spans these multiples of a typical flip's cost. */
#define SURVEY_HOT 2.0
#define SURVEY_COLD 1e-4
/* A model is hot where f is still this share of the way from its cold level to its random one. */
#define HOT_SHARE 0.25
/* How fast the penalty follows the walk, for each sweep. */
#define PENALTY_RATE 0.02

typedef struct {
    double temperature[STAGES];
    double level[STAGES]; /* f at the end of each stage */
    int stages;           /* those completed */
    int last_progress;    /* the last stage that ended lower than all before it, or found a new best */
} Cooling;

/* Equal steps in √T: between a linear schedule, which suits costs of one size, and a geometric one. */
static double temperature_at(double hot, double cold, double progress)
{
    if (hot > 30 * cold) return hot * pow(cold / hot, progress);
    double root = (1 - progress) * sqrt(hot) + progress * sqrt(cold);
    return root * root;
}

static bool hold(Walker *walker, double temperature, double ticks, const Budget *budget, Incumbent *incumbent)
{
    double end = budget_spent(budget) + ticks;
    do {
        walker->kind->sweep(walker->state, &walker->walk, temperature);
        penalty_adapt(&walker->walk.penalty, PENALTY_RATE);
        if (walker_ticks(walker) > REPORT_TICKS &&
            !walker_report(walker, walker->kind->annealing_name, budget, incumbent))
            return false;
    } while (budget_spent(budget) + walker_ticks(walker) < end);
    return walker_report(walker, walker->kind->annealing_name, budget, incumbent);
}

static Cooling cool(Walker *walker, double hot, double cold, double ticks, const Budget *budget,
                    Incumbent *incumbent)
{
    Walk *walk = &walker->walk;
    Cooling cooling = {0};
    double lowest = INFINITY;
    for (int stage = 0; stage < STAGES; stage++) {
        double best_before = walk->best_objective;
        double stage_ticks = smaller(ticks / STAGES, budget_ticks_left(budget) / (STAGES - stage + 1));
        cooling.temperature[stage] = temperature_at(hot, cold, stage / (STAGES - 1.0));
        if (!hold(walker, cooling.temperature[stage], stage_ticks, budget, incumbent)) break;
        cooling.level[cooling.stages++] = walk->objective;
        bool lower =
            walk->penalty.broken_count == 0 && walk->objective < lowest - walk->landscape->resolution;
        if (lower) lowest = walk->objective;
        if (lower || walk->best_objective < best_before) cooling.last_progress = stage;
    }
    return cooling;
}

static void survey(Walker *walker, double ticks, const Budget *budget, Incumbent *incumbent)
{
    double typical = walker->walk.landscape->typical_cost;
    Cooling cooling = cool(walker, SURVEY_HOT * typical, SURVEY_COLD * typical, ticks, budget, incumbent);
    if (cooling.stages < STAGES) return;
    double cold_level = cooling.level[STAGES - 1];
    double random_level = (cooling.level[0] + cooling.level[1] + cooling.level[2]) / 3;
    int stage = STAGES - 1;
    while (stage > 0 && fabs(cooling.level[stage] - cold_level) < HOT_SHARE * fabs(random_level - cold_level))
        stage--;
    walker->freezing.hot = random_level == cold_level ? typical : cooling.temperature[stage];
    walker->freezing.cold = walker->freezing.hot / 10;
}

void run_annealing(Walker *walker, double heat, double ticks, const Budget *budget, Incumbent *incumbent)
{
    Freezing *freezing = &walker->freezing;
    if (freezing->hot == 0) {
        survey(walker, ticks, budget, incumbent);
        return;
    }
    double hot = freezing->cold * pow(freezing->hot / freezing->cold, heat);
    Cooling cooling = cool(walker, hot, freezing->cold, ticks, budget, incumbent);
    if (cooling.stages < STAGES || heat < 1 || walker->walk.best_objective == INFINITY) return;
    double wanted = 0.7 * cooling.temperature[cooling.last_progress];
    freezing->cold = clamp(freezing->cold * pow(wanted / freezing->cold, 0.5), SURVEY_COLD * freezing->hot,
                           freezing->hot / 2.5);
}
