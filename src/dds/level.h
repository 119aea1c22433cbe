/*
 * A record as a program's buffer has it: its named fields in source order, each as long as
 * its length, and the level identifier that changes whenever that layout does.
 */
#ifndef GATE5250_DDS_LEVEL_H
#define GATE5250_DDS_LEVEL_H
#include "dds/file.h"

enum {
    LEVEL_LENGTH = 13,
    LEVEL_SIZE = LEVEL_LENGTH + 1
};

int dds_buffer_length(const struct dds_field *field);
void dds_level(const struct dds_record *record, char level[LEVEL_SIZE]);

#endif
