/* A file as a stream of bytes, which is unzipped on the way if it is gzipped. */
#ifndef VERIFY_INPUT_H
#define VERIFY_INPUT_H

#include "run.h"

typedef struct Gzip Gzip;

typedef struct {
    const unsigned char *next, *end; /* the bytes at hand */
    unsigned char *buffer;
    Gzip *gzip; /* NULL if the bytes come straight from the file */
} Input;

Input input_open(const char *path); /* and closes the one before */
bool input_refill(Input *input);    /* false at the end of the file */

static inline int input_byte(Input *input) {
    return input->next < input->end || input_refill(input) ? *input->next++ : EOF;
}

Gzip *gzip_open(Input zipped);
bool gzip_refill(Gzip *gzip, Input *unzipped);

#endif
