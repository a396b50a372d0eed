/* The checker reads files, so its tests write a model and a certificate to a folder of their own. */
#ifndef MBQP_TESTS_VERIFY_FILES_H
#define MBQP_TESTS_VERIFY_FILES_H

#include "verify/verify.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    char folder[256], model[300], proof[300];
} Files;

static inline Files files_open(void)
{
    Files files;
    const char *parent = getenv("TMPDIR");
    snprintf(files.folder, sizeof files.folder, "%s/mbqp-verify-XXXXXX", parent ? parent : "/tmp");
    if (!mkdtemp(files.folder)) abort();
    snprintf(files.model, sizeof files.model, "%s/model", files.folder);
    snprintf(files.proof, sizeof files.proof, "%s/proof", files.folder);
    return files;
}

/* Makes a new file, since some file systems write an overwritten one to the disk at once. */
static inline void write_file(const char *path, const void *bytes, size_t size)
{
    remove(path);
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0) abort();
}

static inline void files_close(const Files *files)
{
    remove(files->model);
    remove(files->proof);
    rmdir(files->folder);
}

#endif
