#include "local/chains/triangles.h"

/* A variable with fewer triangles has them by chance, or needs no more than a short chain. */
#define FEWEST_TRIANGLES 3

/* A set of assignments of (xⱼ, xₚ, x_q), with p < q, has the bit xⱼ + 2xₚ + 4x_q for each. */
enum { SIDES_DIFFER = 0x3c };

/* What is known of xₚ while the triangles of xⱼ are listed. */
typedef struct {
    int third;          /* q */
    unsigned forbidden; /* the assignments that break a row on xⱼ, xₚ and x_q */
    int meets_first;    /* j + 1, if xₚ shares a row with the first side of the first triangle */
} Note;

static int count_bits(unsigned set)
{
    int count = 0;
    for (; set; set &= set - 1) count++;
    return count;
}

/* Continuous variables count too, since models often leave it to the objective to make them whole. */
static bool is_triple(const Model *model, int i)
{
    const Sparse *A = &model->A;
    bool fits = sparse_row_length(A, i) == 3;
    for (int k = A->start[i]; fits && k < A->start[i + 1]; k++)
        fits = model->lower[A->index[k]] == 0 && model->upper[A->index[k]] == 1;
    return fits;
}

/* Notes what row i forbids, and returns p. */
static int note_row(const Model *model, int i, int j, Note *notes)
{
    const int *index = model->A.index + model->A.start[i];
    const double *a = model->A.value + model->A.start[i];
    int own = (index[1] == j) + 2 * (index[2] == j), p = own == 0, q = own == 2 ? 1 : 2;
    Note *note = &notes[index[p]];
    if (note->third != index[q]) note->forbidden = 0;
    note->third = index[q];
    for (unsigned bit = 0; bit < 8; bit++) {
        double activity = a[own] * (bit & 1) + a[p] * (bit >> 1 & 1) + a[q] * (bit >> 2);
        if (activity < model->row_lower[i] - FEASIBILITY_TOLERANCE ||
            activity > model->row_upper[i] + FEASIBILITY_TOLERANCE)
            note->forbidden |= 1U << bit;
    }
    return index[p];
}

/* An order forbids two assignments and a partition three. In two of them, x_ac and x_bc disagree about c. */
static int list_triangles(const Model *model, int j, Note *notes, Triangle *list)
{
    const Sparse *At = &model->At;
    int rows = 0, count = 0;
    for (int k = At->start[j]; k < At->start[j + 1]; k++)
        if (is_triple(model, At->index[k])) list[rows++].side[0] = note_row(model, At->index[k], j, notes);
    for (int r = 0; r < rows; r++) {
        int p = list[r].side[0], forbidden = count_bits(notes[p].forbidden);
        int differing = count_bits(notes[p].forbidden & SIDES_DIFFER);
        if (forbidden <= 3 && (differing == 2 || forbidden - differing == 2))
            list[count++] = (Triangle){{p, notes[p].third},
                                       .forbidden = (unsigned char)notes[p].forbidden,
                                       .opposite = differing != 2,
                                       .orders = forbidden == 2};
        notes[p].forbidden = 0;
    }
    return count < FEWEST_TRIANGLES ? 0 : count;
}

/* Puts the sides at one node first: x_ac shares a row with x_ad, and none with x_bd. */
static void align_sides(const Model *model, int j, Note *notes, Triangle *list, int count)
{
    const Sparse *A = &model->A, *At = &model->At;
    for (int t = At->start[list[0].side[0]]; t < At->start[list[0].side[0] + 1]; t++) {
        int i = At->index[t];
        for (int k = A->start[i]; sparse_row_length(A, i) == 3 && k < A->start[i + 1]; k++)
            notes[A->index[k]].meets_first = j + 1;
    }
    for (Triangle *triangle = list + 1; triangle < list + count; triangle++) {
        int other = triangle->side[1];
        if (notes[other].meets_first != j + 1) continue;
        triangle->side[1] = triangle->side[0];
        triangle->side[0] = other;
    }
}

mbqp_error triangles_find(Triangles *triangles, const Model *model, Arena *arena)
{
    size_t triples = 0;
    for (int i = 0; i < model->m; i++) triples += is_triple(model, i);
    int *start = triangles->start = NEW(arena, int, model->n + 1);
    Triangle *list = triangles->list = NEW(arena, Triangle, 3 * triples);
    Note *notes = NEW(arena, Note, model->n);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int j = 0; triples > 0 && j < model->n; j++) {
        int count = list_triangles(model, j, notes, list + start[j]);
        if (count > 0) align_sides(model, j, notes, list + start[j], count);
        start[j + 1] = start[j] + count;
    }
    return MBQP_OK;
}
