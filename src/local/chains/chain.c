#include "local/chains/chain.h"

/* The shares of the first links: of a variable with triangles, those that move a node; of those, the swaps;
 * while rows are violated, those that help one; and of an integer, the steps of 1. None is critical. */
#define NODE_SHARE 0.99
#define SWAP_SHARE 0.5
#define REPAIR_SHARE 0.2
#define UNIT_SHARE 0.8
/* Near a good point most variables have no move worth trying. This share of the draws goes to those that have
 * moved of late, and of the scans of a row, to its head. A move that changed the score by less than the
 * second share of the temperature does not count. */
#define PROVEN_SHARE 0.5
#define NEUTRAL_RISE 0.01
/* A chain's length, and the number of jumps that it prices for a row, are at least these, and at most the
 * last number times as much; see draw_limit. */
#define LEAST_REPAIRS 2
#define LEAST_PRICED 8
#define LIMIT_RANGE 32
/* The jumps of one chain that are for quadratic rows. More gained nothing. */
#define QUADRATIC_REPAIRS 1
/* A continuous variable's random step is at least e to the minus this of its room. */
#define STEP_ORDERS 10
/* No variable goes further out than this, so that sums keep their digits. */
#define FARTHEST 1e9

typedef struct {
    int variable; /* −1 for none */
    double value, price;
    bool breaks;
} Shift;

mbqp_error chain_open(Chain *chain, const Model *model, Random *random, Arena *arena)
{
    *chain = (Chain){
        .random = random, .links = NEW(arena, Link, model->n), .is_linked = NEW(arena, bool, model->n)};
    for (int k = 0; k < NOISE_DRAWS; k++) chain->noise[k] = (float)log(-log((k + 0.5) / NOISE_DRAWS));
    mbqp_error error = point_open(&chain->point, model, arena);
    if (!error) chain->recent = CLONE(arena, int, chain->point.movable, model->n);
    return error ? error : triangles_find(&chain->triangles, model, arena);
}

/* The d nearest to 0 with d·(slope + d·square) = change; or the vertex of the parabola, if that is as near as
 * it comes. */
static double nearest_root(double slope, double square, double change)
{
    if (square == 0) return slope == 0 ? 0 : change / slope;
    double discriminant = slope * slope + 4 * square * change;
    if (discriminant <= 0) return -slope / (2 * square);
    return 2 * change / (slope + copysign(sqrt(discriminant), slope));
}

static inline double within_bounds(const Model *model, int j, double value)
{
    return clamp(clamp(value, -FARTHEST, FARTHEST), model->lower[j], model->upper[j]);
}

/* Where xⱼ, whose term in a row is t, has to go to change the activity by so much. An integer goes beyond.
 * The two common cases need no root: the bound is in the way, or one step is enough. */
static double jump_value(const Point *point, int j, int t, double change)
{
    const Model *model = point->model;
    double x = point->x[j], slope = point->slopes.value[t], square = point->square[t];
    bool rises = slope * change > 0;
    if (square == 0 && (slope == 0 || x == (rises ? model->upper : model->lower)[j])) return x;
    if (is_binary(model, j)) return 1 - x;
    if (square == 0 && is_integer(model, j) && fabs(change) <= fabs(slope)) return rises ? x + 1 : x - 1;
    double d = nearest_root(slope, square, change);
    if (is_integer(model, j)) d = copysign(ceil(fabs(d) - NEGLIGIBLE_VIOLATION), d);
    return within_bounds(model, j, x + d);
}

/* The rows are self-organising lists: a chosen variable trades places with a random earlier one. */
static void promote(Chain *chain, int first, int k)
{
    Point *point = &chain->point;
    int to = first + random_below(chain->random, k - first), j = point->members.index[k], t = point->term[k];
    point->members.index[k] = point->members.index[to];
    point->term[k] = point->term[to];
    point->members.index[to] = j;
    point->term[to] = t;
}

/* One of some jumps that help the violated row i. The noise makes it a draw from the Boltzmann distribution.
 */
static Shift choose_repair(Chain *chain, int i, int most_priced)
{
    Point *point = &chain->point;
    const WeightedRow *row = &point->rows[i];
    double change = clamp(row->activity, row->lower, row->upper) - row->activity, least = INFINITY;
    int first = point->members.start[i], length = sparse_row_length(&point->members, i);
    int k = first + (random_chance(chain->random, PROVEN_SHARE) ? 0 : random_below(chain->random, length));
    int seen = 0, priced = 0, chosen = first;
    Shift best = {.variable = -1};
    for (; seen < length && priced < most_priced; seen++, k = k + 1 < first + length ? k + 1 : first) {
        int j = point->members.index[k], t = point->term[k];
        Shift shift = {j, .value = jump_value(point, j, t, change)};
        double d = shift.value - point->x[j];
        if (d == 0 || term_change(point, t, d) * change <= 0 || chain->is_linked[j]) continue;
        shift.price = point_price(point, j, d, &shift.breaks);
        priced++;
        double rank =
            shift.price + chain->temperature * chain->noise[random_below(chain->random, NOISE_DRAWS)];
        if (rank < least) best = shift, least = rank, chosen = k;
    }
    if (chosen > first) promote(chain, first, chosen);
    point->ticks += 80 + 11 * seen + 20 * priced;
    return best;
}

/* The part of the step d that xⱼ can take before a row that holds breaks, as in a ratio test. */
static double shorten_to_rows(Point *point, int j, double d)
{
    const Sparse *slopes = &point->slopes;
    for (int t = slopes->start[j]; t < slopes->start[j + 1]; t++) {
        const WeightedRow *row = &point->rows[slopes->index[t]];
        double activity = row->activity + term_change(point, t, d);
        if (row_violation(row, activity) == 0 || point->place[slopes->index[t]] >= 0) continue;
        double root = nearest_root(slopes->value[t], point->square[t],
                                   clamp(activity, row->lower, row->upper) - row->activity);
        d *= clamp(root / d, 0, 1);
    }
    point->ticks += 6 * sparse_row_length(slopes, j);
    return d;
}

/* A binary flips. Any other variable takes a step of 1, or of a random order of magnitude, or goes to a bound
 * or to the vertex of f; and it may stop short at a row. */
static double random_value(Chain *chain, int j)
{
    Point *point = &chain->point;
    const Model *model = point->model;
    Random *random = chain->random;
    double x = point->x[j];
    if (is_binary(model, j)) return 1 - x;
    bool rises = x <= model->lower[j] || (x < model->upper[j] && random_chance(random, 0.5));
    if (is_integer(model, j) && random_chance(random, UNIT_SHARE)) return rises ? x + 1 : x - 1;
    double room = rises ? model->upper[j] - x : model->lower[j] - x;
    double d = isfinite(room) ? room : copysign(2 * (1 + fabs(x)), room);
    int kind = random_below(random, 4);
    if (kind == 0 && model->H_diagonal[j] > 0) d = -point->gradient[j] / (2 * model->H_diagonal[j]);
    if (kind == 1) d *= exp(-random_uniform(random) * (is_integer(model, j) ? log(fabs(d)) : STEP_ORDERS));
    if (kind == 2) d = shorten_to_rows(point, j, d);
    point->ticks += 60;
    return within_bounds(model, j, x + (is_integer(model, j) ? rint(d) : d));
}

static void add_link(Chain *chain, int j, double value)
{
    if (chain->is_linked[j] || value == chain->point.x[j]) return;
    chain->links[chain->length++] = (Link){j, chain->point.x[j]};
    chain->is_linked[j] = true;
    chain->rise += point_move(&chain->point, j, value);
}

static void settle_links(Chain *chain, RowKind kind)
{
    Point *point = &chain->point;
    while (chain->settled[kind] < chain->length) {
        Link link = chain->links[chain->settled[kind]++];
        chain->rise += point_move_rows(point, kind, link.variable, point->x[link.variable] - link.old_value);
    }
}

/* For xⱼ = x_ab: moves one of the two nodes to the other, or swaps them; see triangles.h. */
static void move_node(Chain *chain, int j)
{
    const Triangle *first = chain->triangles.list + chain->triangles.start[j];
    const Triangle *end = chain->triangles.list + chain->triangles.start[j + 1];
    const double *x = chain->point.x;
    bool swaps = random_chance(chain->random, SWAP_SHARE);
    int a = random_below(chain->random, 2);
    if (first->orders || !swaps) add_link(chain, j, x[j] <= 0.5);
    for (const Triangle *triangle = first; triangle < end; triangle++) {
        int ac = triangle->side[a], bc = triangle->side[1 - a];
        bool differ = ((x[ac] > 0.5) != (x[bc] > 0.5)) != triangle->opposite;
        if (swaps ? differ : triangle_is_broken(triangle, j, x)) add_link(chain, ac, x[ac] <= 0.5);
        if (swaps && differ) add_link(chain, bc, x[bc] <= 0.5);
    }
    chain->point.ticks += 8.0 * (double)(end - first);
}

/* Makes the first links. Returns false if the chain has failed already: a node's move is judged by f, as if
 * it mended every row, and then by the quadratic rows. The linear ones are most of the work, and seldom
 * change the verdict. */
static bool begin(Chain *chain)
{
    Point *point = &chain->point;
    const int *list = random_chance(chain->random, PROVEN_SHARE) ? chain->recent : point->movable;
    int j = list[random_below(chain->random, point->movable_count)];
    if (has_triangles(&chain->triangles, j) && random_chance(chain->random, NODE_SHARE)) {
        move_node(chain, j);
        if (chain->rise - point_penalty(point) >= chain->allowance) return false;
        settle_links(chain, QUADRATIC_ROW);
        return chain->rise < chain->allowance;
    }
    Shift shift = {.variable = j};
    if (point->violated_count > 0 && random_chance(chain->random, REPAIR_SHARE)) {
        shift = choose_repair(chain, point->violated[random_below(chain->random, point->violated_count)], 2);
    } else {
        shift.value = random_value(chain, j);
        shift.price = point_price(point, j, shift.value - point->x[j], &shift.breaks);
    }
    if (shift.variable >= 0 && (shift.price < chain->allowance || shift.breaks))
        add_link(chain, shift.variable, shift.value);
    return true;
}

/* A place among the linear rows of the links, or among their quadratic rows. */
typedef struct {
    int link, offset;
} Cursor;

/* Advances to a violated row that its link has pushed the wrong way, and returns it; or −1. */
static int next_broken_row(Chain *chain, Cursor *cursor, RowKind kind)
{
    Point *point = &chain->point;
    for (; cursor->link < chain->length; *cursor = (Cursor){cursor->link + 1, 0}) {
        int j = chain->links[cursor->link].variable;
        int first = first_term(point, kind, j), end = first_term(point, (int)kind + 1, j);
        double d = point->x[j] - chain->links[cursor->link].old_value;
        for (int t = first + cursor->offset; t < end; t++) {
            int i = point->slopes.index[t];
            if (point->place[i] < 0) continue;
            const WeightedRow *row = &point->rows[i];
            if ((term_change(point, t, -d) < 0) != (row->activity > row->upper)) continue;
            point->ticks += 20 + 1.5 * (t - first - cursor->offset);
            cursor->offset = t - first;
            return i;
        }
        point->ticks += 10 + 1.5 * (end - first - cursor->offset);
    }
    return -1;
}

/* No limit suits all models. This one exceeds L with a chance of about least/L, so that each order of
 * magnitude gets the same work. */
static int draw_limit(Random *random, int least)
{
    return least * LIMIT_RANGE / random_between(random, 1, LIMIT_RANGE);
}

/* The linear rows come first, since they define the move, and the quadratic ones mostly limit it. */
static void extend(Chain *chain)
{
    Cursor cursors[ROW_KINDS] = {{0}};
    int most_priced = draw_limit(chain->random, LEAST_PRICED);
    int longest = chain->length + draw_limit(chain->random, LEAST_REPAIRS), ejections = 0;
    for (;;) {
        settle_links(chain, LINEAR_ROW);
        settle_links(chain, QUADRATIC_ROW);
        if (chain->rise < chain->allowance || chain->length >= longest) return;
        RowKind kind = LINEAR_ROW;
        int i = next_broken_row(chain, &cursors[kind], kind);
        if (i < 0 && ejections++ < QUADRATIC_REPAIRS) {
            kind = QUADRATIC_ROW;
            i = next_broken_row(chain, &cursors[kind], kind);
        }
        if (i < 0) return;
        Shift shift = choose_repair(chain, i, most_priced);
        if (shift.variable >= 0)
            add_link(chain, shift.variable, shift.value);
        else
            cursors[kind].offset++;
    }
}

bool chain_try(Chain *chain, double temperature)
{
    Point *point = &chain->point;
    chain->length = chain->settled[LINEAR_ROW] = chain->settled[QUADRATIC_ROW] = 0;
    chain->rise = 0;
    chain->temperature = temperature;
    chain->allowance = -temperature * log(1 - random_uniform(chain->random));
    point->ticks += 100;
    if (begin(chain) && chain->length > 0) extend(chain);
    bool kept = chain->length > 0 && chain->rise < chain->allowance;
    for (int k = chain->length - 1; k >= 0; k--) {
        Link link = chain->links[k];
        chain->is_linked[link.variable] = false;
        if (kept && fabs(chain->rise) > NEUTRAL_RISE * temperature)
            chain->recent[random_below(chain->random, point->movable_count)] = link.variable;
        if (kept) continue;
        for (RowKind kind = LINEAR_ROW; kind < ROW_KINDS; kind++)
            if (k < chain->settled[kind])
                point_move_rows(point, kind, link.variable, link.old_value - point->x[link.variable]);
        point_move(point, link.variable, link.old_value);
    }
    return kept;
}
