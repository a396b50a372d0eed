/* A fill-reducing order for a symmetric factorisation: approximate minimum degree. */
#ifndef MBQP_LINALG_ORDERING_H
#define MBQP_LINALG_ORDERING_H

#include "base/budget.h"
#include "linalg/sparse.h"

/* `graph` is the matrix without its diagonal, both triangles; its values are not read. order[k] becomes the
 * row to eliminate k-th. Returns MBQP_ERROR_STOPPED if the budget ends, or as soon as it is clear that the
 * factorisation would take more than `most_products` multiply-adds. */
mbqp_error order_minimum_degree(const Sparse *graph, double most_products, const Budget *budget, int *order);

#endif
