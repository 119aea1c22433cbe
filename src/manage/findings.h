/* The faults or the warnings of a configuration, kept for whoever asked to have it read. */
#ifndef GATE5250_MANAGE_FINDINGS_H
#define GATE5250_MANAGE_FINDINGS_H
#include "base/buffer.h"

/* It is zeroed at first. */
struct findings {
    struct buffer lines; /* of as many as fit */
    int listed;
    int count;
};

void findings_add(struct findings *findings, const char *message);
void findings_release(struct findings *findings);

/* Writes them as a list of strings, whose last says how many did not fit. */
void findings_write(struct buffer *out, const char *name, const struct findings *findings);

#endif
