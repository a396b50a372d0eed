/* Files, a buffer at a time. */
#include "input.h"

#include <errno.h>

enum { BUFFER_SIZE = 1 << 15 };

Input input_open(const char *path) {
    if (run.file) fclose(run.file);
    run.path = path;
    run.line = 0;
    run.text = NULL;
    run.file = fopen(path, "rb");
    if (!run.file) MALFORMED("cannot open it: %s", strerror(errno));
    Input input = {.buffer = allocate(BUFFER_SIZE, 1)};
    bool zipped = input_refill(&input) && input.next[0] == 0x1F && input.next[1] == 0x8B;
    return zipped ? (Input){input.buffer, input.buffer, NULL, gzip_open(input)} : input;
}

bool input_refill(Input *input) {
    if (input->gzip) return gzip_refill(input->gzip, input);
    size_t count = fread(input->buffer, 1, BUFFER_SIZE, run.file);
    if (ferror(run.file)) MALFORMED("cannot read it: %s", strerror(errno));
    input->next = input->buffer;
    input->end = input->buffer + count;
    return count > 0;
}
