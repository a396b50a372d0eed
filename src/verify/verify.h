/* The checker of mbqp's proofs, as a function. docs/proofs.md gives the format, and why each rule is sound.
 *
 * This folder is a program of its own: it needs nothing but the C library, and has no code in common with the
 * solver. Its headers form a chain, in which each includes the one before: run, number, polynomial, model, proof. */
#ifndef VERIFY_VERIFY_H
#define VERIFY_VERIFY_H

#include <stdbool.h>

/* These are the exit codes, too. */
typedef enum { VERIFY_HOLDS = 0, VERIFY_MALFORMED = 2, VERIFY_FAILS = 3 } VerifyStatus;

enum { VERDICT_TEXT = 1100 }; /* room for any number that a file may hold */

#define VERIFY_TOLERANCE "1e-6" /* on a solution's bounds and rows */

/* Numbers are decimal text, in the model's own sense, and empty if there is none. */
typedef struct {
    VerifyStatus status;
    char error[VERDICT_TEXT];     /* "file:line: cause", unless the certificate holds */
    char model[VERDICT_TEXT];     /* what was read, in words; empty if that failed */
    const char *verdict;          /* "optimal", "infeasible" or "bound"; NULL unless the certificate holds */
    char remark[VERDICT_TEXT];    /* what limits that word, if anything */
    char bound[VERDICT_TEXT];     /* exact */
    char objective[VERDICT_TEXT]; /* of the solution, cut after 25 digits */
    char violation[VERDICT_TEXT]; /* the solution's largest, to 6 digits */
    char gap[VERDICT_TEXT];       /* between bound and objective, relative, to 6 digits */
    char allowed_gap[VERDICT_TEXT], allowed_abs_gap[VERDICT_TEXT]; /* what "optimal" means */
    long long leaves, steps;
} Verification;

/* Never exits, and frees all that it allocates. */
VerifyStatus verify_files(const char *model_path, const char *proof_path, Verification *verdict);

/* The same, but if either gap is not NULL, these two take the place of the certificate's, with 0 for NULL. */
VerifyStatus verify_files_within(const char *model_path, const char *proof_path, const char *gap, const char *abs_gap,
                                 Verification *verdict);

#endif
