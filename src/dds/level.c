/* Buffer layouts and their levels: see level.h. Programs keep these, so the sum must not change. */
#include "dds/level.h"

#include "base/hash.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

int dds_buffer_length(const struct dds_field *field)
{
    return field->shift == 'G' ? 2 * field->length : field->length;
}

void dds_level(const struct dds_record *record, char level[LEVEL_SIZE])
{
    uint64_t sum = hash_text(HASH_START, record->name);

    FOR_EACH_IN_BUFFER(field, record) {
        sum = hash_text(sum, field->name);
        sum = hash_number(sum, (uint32_t)dds_buffer_length(field));
        sum = hash_number(sum, (uint32_t)field->decimals);
    }
    snprintf(level, LEVEL_SIZE, "%013" PRIX64, sum >> (64 - 4 * LEVEL_LENGTH));
}
