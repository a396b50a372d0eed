/* Telling the format of a file. */
#ifndef MBQP_IO_FORMAT_H
#define MBQP_IO_FORMAT_H

#include "io/io.h"

/* By the extension, in any case and looking past .gz; FORMAT_AUTO if that says nothing. */
Format format_of_path(const char *path);

/* By the first lines; FORMAT_AUTO if they say nothing. Nothing tells maxcut from orlib. */
Format format_of_content(Span text);

#endif
