/* Files that are built into the daemon. src/embed.sh writes the table. */
#ifndef GATE5250_BASE_EMBEDDED_H
#define GATE5250_BASE_EMBEDDED_H
#include "base/reader.h"

struct embedded_file {
    const char *name; /* without its folder; NULL ends the table */
    const unsigned char *bytes;
    size_t length;
};

extern const struct embedded_file embedded_files[];

/* Failed and empty if there is no such file. */
struct reader embedded_find(const char *name);

#endif
