/* Builds a model term by term, in any order. Repeated terms are summed.
 *
 * The builder's functions return nothing to check: when memory runs out they do nothing, and
 * builder_finish reports it. Only code that indexes `variables` or `rows` must look at the index. */
#ifndef MBQP_MODEL_BUILDER_H
#define MBQP_MODEL_BUILDER_H

#include "model/model.h"

typedef struct {
    double lower, upper;
    double linear, square; /* the objective has linear·x + square·x² */
    VariableType type;
    bool is_semi; /* it may also be 0, outside its bounds */
} BuilderVariable;

/* `{0}` is an empty builder, and `{.arena = budget_arena(budget)}` one under the memory limit. The
 * objective is given in the user's sense. Fields may be edited until builder_finish. */
typedef struct {
    Arena arena;
    int n, m;
    BuilderVariable *variables;
    RowSides *rows;
    Triplet *products;        /* value·x[row]·x[column], with row < column */
    Triplet *entries;         /* the linear terms of the rows */
    RowProduct *row_products; /* a row that has any is a quadratic row */
    int product_count, entry_count, row_product_count;
    Indicator *indicators;
    OrderedSet *sets;
    SetMember *members;
    int indicator_count, set_count, member_count;
    double constant;
    bool maximize;
    const Budget *budget; /* optional: builder_finish then gives up on a large model when it runs out */
    Names variable_names, row_names, set_names; /* optional; filled with names_add, in `arena` */
    int variable_capacity, row_capacity, product_capacity, entry_capacity, row_product_capacity;
    int indicator_capacity, set_capacity, member_capacity;
} ModelBuilder;

/* Each returns the new index, or −1 when memory runs out. */
int builder_add_continuous(ModelBuilder *builder, double lower, double upper);
int builder_add_integer(ModelBuilder *builder, double lower, double upper);
int builder_add_binary(ModelBuilder *builder);
int builder_add_row(ModelBuilder *builder, double lower, double upper);
int builder_add_derived_row(ModelBuilder *builder, RowSides sides);

/* Adds value·xⱼ to the objective. */
void builder_add_linear(ModelBuilder *builder, int j, double value);

/* Adds value·xⱼ·xₖ to the objective; j = k is a square. */
void builder_add_product(ModelBuilder *builder, int j, int k, double value);

/* Adds value·xⱼ to row i. */
void builder_add_entry(ModelBuilder *builder, int i, int j, double value);

/* Adds value·xⱼ·xₖ to row i; j = k is a square. */
void builder_add_row_product(ModelBuilder *builder, int i, int j, int k, double value);

/* Makes row i an indicator's: it holds only if the binary xⱼ has the value, 0 or 1. The row must be linear,
 * and can have only one. */
void builder_add_indicator(ModelBuilder *builder, int i, int j, int value);

/* An empty SOS1 or SOS2, by its type; and a member for set s. Equal weights keep the order of the calls. */
int builder_add_set(ModelBuilder *builder, int type);
void builder_add_member(ModelBuilder *builder, int s, int j, double weight);

/* These start an empty builder as a copy of a model, for a caller that extends it. The linear part minimises
 * cᵀx + c₀ over the same variables and linear rows, with their errors. A copy has no names, and no
 * logical constraints. */
void builder_add_linear_part(ModelBuilder *builder, const Model *model);
void builder_add_model(ModelBuilder *builder, const Model *model);

/* Each appends those rows of a model that has the builder's variables. */
void builder_add_linear_rows(ModelBuilder *builder, const Model *model);
void builder_add_quadratic_rows(ModelBuilder *builder, const Model *model);

/* Makes the model and empties the builder, whether it succeeds or not. The linear rows keep their order, and
 * so do the quadratic ones. */
mbqp_error builder_finish(ModelBuilder *builder, Model *model);

/* Abandons the model. Harmless after builder_finish. */
void builder_free(ModelBuilder *builder);

/* The steps of builder_finish, for model_map. They allocate in model->arena, and release from `owner` what
 * they have taken: the variables' vectors; H, times `sign`, from the products; and the rows with their sides.
 */
mbqp_error model_allocate(Model *model, int n);
mbqp_error model_allocate_rows(Model *model, int m);
mbqp_error builder_take_products(const ModelBuilder *builder, Arena *owner, double sign, Model *model);
mbqp_error builder_take_rows(ModelBuilder *builder, Arena *owner, Model *model);

/* What builder_finish does instead of the last, for a builder whose arena has become the model's. */
mbqp_error builder_take_rows_and_logic(ModelBuilder *builder, Model *model);

/* Row i stays as row place[i], or if that is negative becomes row −1 − place[i] of the `count` in `taken`. */
mbqp_error builder_take_entries(ModelBuilder *builder, Arena *owner, const int *place, int count,
                                Model *model, Sparse *taken);

/* Gives a type to an xⱼ that counts as continuous so far. */
void model_set_type(Model *model, int j, VariableType type);

#endif
