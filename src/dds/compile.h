/*
 * From a source member to a display file.
 *
 * The compiler reports all that it finds, and gives a file only if none of it was an
 * error. It reads the disk, so the daemon runs it off the event loop.
 */
#ifndef GATE5250_DDS_COMPILE_H
#define GATE5250_DDS_COMPILE_H

#include "base/codepage.h"
#include "dds/file.h"

enum dds_severity {
    DDS_NOTE,
    DDS_WARNING,
    DDS_MISSING, /* a referenced file was not found */
    DDS_ERROR,
    DDS_SEVERITY_COUNT,
};

struct dds_diagnostic {
    enum dds_severity severity;
    const char *path;
    struct dds_origin origin; /* line 0 is the file as a whole */
    const char *text;
    const char *source_line;
};

/* What the compiler needs from its caller. */
struct dds_surroundings {
    void (*report)(void *context, const struct dds_diagnostic *diagnostic);
    /* The path of the `attempt`th source that may define a referenced file, or NULL. */
    const char *(*locate)(void *context, const char *library, const char *name, int attempt);
    void *context;
    const struct codepage *page; /* of members that are still EBCDIC, and for constants */
    struct reader bytes; /* if there are any, the source itself; its path is then only a name */
};

/* The caller holds the one reference. */
struct dds_file *dds_compile(const char *path, const struct dds_surroundings *surroundings);

#endif
