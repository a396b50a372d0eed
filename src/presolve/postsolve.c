#include "presolve/postsolve.h"

#include "linalg/sum.h"

void postsolve_push(PostsolveStack *stack, Arena *arena, PostsolveStep step)
{
    step.first_term = stack->term_count;
    step.term_count = 0;
    if (RESERVE(arena, stack->steps, stack->capacity, stack->count + 1)) stack->steps[stack->count++] = step;
}

void postsolve_add_term(PostsolveStack *stack, Arena *arena, int variable, double weight)
{
    if (arena->failed || !RESERVE(arena, stack->terms, stack->term_capacity, stack->term_count + 1)) return;
    stack->terms[stack->term_count++] = (PostsolveTerm){variable, weight};
    stack->steps[stack->count - 1].term_count++;
}

void postsolve_append(PostsolveStack *stack, Arena *arena, const PostsolveStack *more, const int *origin)
{
    for (int s = 0; s < more->count; s++) {
        PostsolveStep step = more->steps[s];
        step.variable = origin[step.variable];
        postsolve_push(stack, arena, step);
        for (int t = 0; t < step.term_count; t++) {
            PostsolveTerm term = more->terms[step.first_term + t];
            postsolve_add_term(stack, arena, term.variable < 0 ? -1 : origin[term.variable], term.weight);
        }
    }
}

void postsolve_extend_ray(const PostsolveStack *stack, double *ray)
{
    for (int s = stack->count - 1; s >= 0; s--) {
        const PostsolveStep *step = &stack->steps[s];
        Sum rate = {0};
        for (int t = 0; t < step->term_count && !step->quadratic; t++) {
            PostsolveTerm term = stack->terms[step->first_term + t];
            sum_add(&rate, term.weight * ray[term.variable]);
        }
        ray[step->variable] = step->thresholded || sum_is_residue(rate) ? 0 : rate.value;
    }
}

static double sum_of_pairs(const PostsolveTerm *terms, int first, int count, const double *x)
{
    double sum = 0;
    for (int t = first; t < first + count; t += 2)
        sum += terms[t].weight * x[terms[t].variable] *
               (terms[t + 1].variable < 0 ? 1 : x[terms[t + 1].variable]);
    return sum;
}

void postsolve_evaluate(const PostsolveStack *stack, double *x)
{
    for (int s = stack->count - 1; s >= 0; s--) {
        const PostsolveStep *step = &stack->steps[s];
        double sum = step->constant;
        int pattern = 0;
        if (step->quadratic) sum += sum_of_pairs(stack->terms, step->first_term, step->term_count, x);
        for (int t = 0; t < step->term_count && !step->quadratic; t++) {
            PostsolveTerm term = stack->terms[step->first_term + t];
            if (step->tabulated)
                pattern |= (x[term.variable] > 0.5) << t;
            else
                sum += term.weight * x[term.variable];
        }
        x[step->variable] = step->tabulated ? step->table[pattern] : step->thresholded ? sum > 0 : sum;
    }
}
