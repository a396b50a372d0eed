/* Failures and memory. */
#include "run.h"

#include <stdarg.h>
#include <stdlib.h>

_Thread_local Run run;

/* Stands before each allocation, and links them all. */
struct Block {
    _Alignas(max_align_t) Block *previous;
    Block *next;
    size_t size;
};

/* Stands before each piece of the scratch stack. Those above the present one wait to be used again. */
struct Chunk {
    _Alignas(max_align_t) Chunk *above;
    size_t size;
};

_Noreturn void fail(VerifyStatus status, const char *format, ...) {
    if (run.text) run.line = 1;
    for (const char *c = run.text; c && c < run.at; c++) run.line += *c == '\n';
    char *error = run.verdict->error;
    int length = run.line   ? snprintf(error, VERDICT_TEXT, "%.500s:%lld: ", run.path, run.line)
                 : run.path ? snprintf(error, VERDICT_TEXT, "%.500s: ", run.path)
                            : 0;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error + length, (size_t)(VERDICT_TEXT - length), format, arguments);
    va_end(arguments);
    for (char *c = error; *c; c++) /* what a file holds must not steer the terminal, or break the JSON */
        if (*c < ' ' || *c > '~') *c = '?';
    run.verdict->status = status;
    longjmp(run.failure, 1);
}

_Noreturn void expected(const char *what, const char *found) {
    size_t length = strcspn(found, " \n");
    if (length == 0) MALFORMED("expected %s, found the end of the %s", what, *found ? "line" : "file");
    MALFORMED("expected %s, found '%.*s'", what, length < 80 ? (int)length : 80, found);
}

void *allocate(size_t count, size_t size) {
    size_t room = (size_t)MOST_MEGABYTES * 1000000 - run.bytes;
    if (room < sizeof(Block) || count > (room - sizeof(Block)) / size)
        MALFORMED("the check needs more than the limit of %d MB of memory", MOST_MEGABYTES);
    size_t bytes = sizeof(Block) + count * size;
    Block *block = calloc(1, bytes);
    if (!block) MALFORMED("out of memory");
    *block = (Block){NULL, run.blocks, bytes};
    if (run.blocks) run.blocks->previous = block;
    run.blocks = block;
    run.bytes += bytes;
    return block + 1;
}

void release(void *memory) {
    if (!memory) return;
    Block *block = (Block *)memory - 1;
    *(block->previous ? &block->previous->next : &run.blocks) = block->next;
    if (block->next) block->next->previous = block->previous;
    run.bytes -= block->size;
    free(block);
}

void release_all(void) {
    while (run.blocks) release(run.blocks + 1);
}

void *grow(void *items, int *capacity, size_t size) {
    if (*capacity >= MOST_ITEMS) MALFORMED("a list is longer than the limit of %d items", MOST_ITEMS);
    int larger = *capacity ? 2 * *capacity : 4;
    void *moved = allocate((size_t)larger, size);
    if (items) memcpy(moved, items, (size_t)*capacity * size);
    release(items);
    *capacity = larger;
    return moved;
}

void scratch_extend(size_t size) {
    enum { USUAL_SIZE = 1 << 16 };
    Chunk *below = run.scratch.chunk, *chunk = below ? below->above : NULL;
    if (!chunk || chunk->size < size) {
        Chunk *above = chunk ? chunk->above : NULL;
        release(chunk);
        size = size > USUAL_SIZE ? size : USUAL_SIZE;
        chunk = allocate(1, sizeof(Chunk) + size);
        *chunk = (Chunk){above, size};
        if (below) below->above = chunk;
    }
    run.scratch = (Scratch){chunk, (char *)(chunk + 1), (char *)(chunk + 1) + chunk->size};
}
