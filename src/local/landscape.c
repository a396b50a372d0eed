#include "local/landscape.h"

#include "linalg/vector.h"

/* Vector instructions add a table row about this many times faster, entry for entry, than a sparse one. */
#define DENSE_ADVANTAGE 4
/* Moves of several flips look couplings up. A table serves them unless it is both large and this empty. */
#define SMALL_TABLE_ENTRIES 1.1e6
#define EMPTIEST_TABLE 0.03
/* The noise tables are no longer than this calls for, so that tiny models start at once. */
#define DRAWS_PER_VARIABLE 32

/* Single precision is close enough for real data, but integers beyond 2²⁴ mix penalties with small costs
 * that it would lose. */
static bool fits_single_precision(const Sparse *H)
{
    for (int k = 0; k < sparse_nonzeros(H); k++) {
        double size = fabs(2 * H->value[k]);
        if (size > 0x1p24 && (size > 1e20 || (double)(float)size != size)) return false;
    }
    return true;
}

static bool table_pays(const Landscape *landscape, const Meter *meter)
{
    const Model *model = landscape->model;
    double entries = (double)model->n * model->n;
    if (model->n > LARGEST_TABLE || 4 * entries * sizeof(float) > (double)meter_room(meter)) return false;
    bool looked_up = model->m > 0 &&
                     (entries < SMALL_TABLE_ENTRIES || sparse_nonzeros(&model->H) > EMPTIEST_TABLE * entries);
    return (landscape->dense || looked_up) && fits_single_precision(&model->H);
}

static void fill_table(Landscape *landscape)
{
    const Sparse *H = &landscape->model->H;
    for (int j = 0; j < H->rows; j++)
        for (int k = H->start[j]; k < H->start[j + 1]; k++)
            landscape->table[(size_t)j * H->rows + H->index[k]] = (float)(2 * H->value[k]);
}

/* At a uniformly random point, the field of xⱼ has mean cⱼ + Σₖ Hⱼₖ and variance Σ_{k≠j} Hⱼₖ². */
static void measure_costs(Landscape *landscape)
{
    const Model *model = landscape->model;
    double total = 0;
    for (int j = 0; j < model->n; j++) {
        double mean = model->c[j] + model->H_diagonal[j], variance = 0;
        for (int k = model->H.start[j]; k < model->H.start[j + 1]; k++) {
            mean += model->H.value[k];
            variance += model->H.value[k] * model->H.value[k];
        }
        total += sqrt(mean * mean + variance);
    }
    landscape->typical_cost = total > 0 ? total / model->n : 1;
    landscape->resolution = OBJECTIVE_NOISE * landscape->typical_cost;
}

static void draw_noise(Landscape *landscape, Random *random)
{
    int size = landscape->noise_size;
    random_exponentials(random, landscape->exponential, size);
    for (int k = 0; k < size + landscape->model->n; k++)
        landscape->gumbel[k] = k < size ? logf(landscape->exponential[k]) : landscape->gumbel[k - size];
}

mbqp_error landscape_open(Landscape *landscape, const Model *model, Random *random, Arena *arena)
{
    size_t n = model->n;
    *landscape = (Landscape){.model = model,
                             .kernels = kernels_for(cpu_vector_level()),
                             .dense = DENSE_ADVANTAGE * (size_t)sparse_nonzeros(&model->H) > n * n,
                             .noise_size = NOISE_SIZE};
    while ((size_t)landscape->noise_size > DRAWS_PER_VARIABLE * (n + 1)) landscape->noise_size /= 2;
    if (table_pays(landscape, arena->meter))
        landscape->table = NEW(arena, float, n *n);
    else
        landscape->dense = false;
    landscape->exponential = NEW(arena, float, landscape->noise_size);
    landscape->gumbel = NEW(arena, float, landscape->noise_size + n);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    if (landscape->table) fill_table(landscape);
    measure_costs(landscape);
    draw_noise(landscape, random);
    return MBQP_OK;
}
