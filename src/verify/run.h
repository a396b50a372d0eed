/* What all parts share during one check: the way out on a failure, and memory.
 *
 * A failure does not return. It jumps back to verify.c, which frees every block. So no caller can overlook one, and
 * a function that returns has succeeded. */
#include "verify.h"

#include <setjmp.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* The limits. Whatever exceeds one counts as malformed. */
enum {
    MOST_DIGITS = 1000,   /* of a number in a file */
    MOST_EXPONENT = 1000, /* after its e */
    MOST_PLACES = 90000,  /* before or after the point, in a number that is computed */
    LONGEST_WORD = 16384, /* of a certificate, or a name in it */
    MOST_DEPTH = 1000000, /* branchings and lemmas whose first proof is under way */
    MOST_ORDER = 4096,    /* of the entries in a row of a factor; concave.c relies on it */
    MOST_ITEMS = 1 << 28, /* in any list: the bytes of a model, the terms of a polynomial */
    MOST_MEGABYTES = 4000
};

typedef struct Block Block;
typedef struct Chunk Chunk;
typedef struct Input Input;

/* Scratch memory is taken from a stack. Assigning an earlier copy of this frees all that came since. */
typedef struct {
    Chunk *chunk;
    char *next, *end;
} Scratch;

typedef struct {
    jmp_buf failure;
    Verification *verdict;
    FILE *file; /* the one that is open, or NULL */
    const char *path;
    Input *input;
    const unsigned char *next, *end; /* its bytes that are at hand */
    long long line;                  /* for messages; 0 if there is none */
    const char *text, *at;           /* or, in a file that is held whole, its start and the present place */
    Block *blocks;
    size_t bytes;
    Scratch scratch;
} Run;

extern _Thread_local Run run;

/* Ends the check, with a message as for printf. */
_Noreturn void fail(VerifyStatus status, const char *format, ...);
#define MALFORMED(...) fail(VERIFY_MALFORMED, __VA_ARGS__)
#define REJECT(...) fail(VERIFY_FAILS, __VA_ARGS__)

_Noreturn void expected(const char *what, const char *found); /* malformed; shows the first word of `found` */

void *allocate(size_t count, size_t size); /* filled with zeros */
void release(void *memory);
void release_all(void);

void scratch_extend(size_t size);

static inline void *scratch_take(size_t size) {
    size = (size + 7) / 8 * 8;
    if (size > (size_t)(run.scratch.end - run.scratch.next)) scratch_extend(size);
    run.scratch.next += size;
    return run.scratch.next - size;
}

static inline void *scratch_zeros(size_t size) { return memset(scratch_take(size), 0, size); }

/* A list that grows; {0} is empty. */
#define LIST(Type)                                                                                                     \
    struct {                                                                                                           \
        Type *item;                                                                                                    \
        int count, capacity;                                                                                           \
    }

void *grow(void *items, int *capacity, size_t size);

#define APPEND(list, ...)                                                                                              \
    do {                                                                                                               \
        if ((list).count == (list).capacity) (list).item = grow((list).item, &(list).capacity, sizeof *(list).item);   \
        (list).item[(list).count] = (__VA_ARGS__);                                                                     \
        (list).count++;                                                                                                \
    } while (0)

void input_open(const char *path); /* after the one before is read to its end */
bool input_refill(void);           /* false at the end of the file */

static inline int input_byte(void) { return run.next != run.end || input_refill() ? *run.next++ : EOF; }

static inline bool is_digit(int c) { return c >= '0' && c <= '9'; }
