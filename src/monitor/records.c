/* The record formats that have been shown: see records.h. */
#include "monitor/records.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

const int64_t response_bounds[RESPONSE_BUCKETS] = {5000,    25000,   100000,  250000,  500000,
                                                   1000000, 2500000, 5000000, 15000000};

static struct known_record other = {"*OTHER", "*OTHER", "*OTHER", 0, true, {0}};
static struct known_record *all[RECORDS_MAX] = {&other};
static size_t count = 1;
static size_t unknown_count;
static size_t labelled_count;
static void *tree;

static int compare(const void *a, const void *b)
{
    return memcmp(a, b, offsetof(struct known_record, record) + RECORD_NAME_SIZE);
}

static void set_names(struct known_record *key, const char *library, const char *file,
                      const char *record)
{
    *key = (struct known_record){0};
    text_copy(key->library, sizeof(key->library), library);
    text_copy(key->file, sizeof(key->file), file);
    text_copy(key->record, sizeof(key->record), record);
}

const struct known_record *records_find(const char *library, const char *file, const char *record)
{
    struct known_record key;

    set_names(&key, library, file, record);
    struct known_record **found = tfind(&key, &tree, compare);
    return found != NULL ? *found : NULL;
}

struct known_record *records_enter(const char *library, const char *file, const char *record)
{
    const struct known_record *found = records_find(library, file, record);
    bool is_unknown = file[0] == '*';

    if (found != NULL)
        return all[found->index];
    bool has_room =
        count < RECORDS_MAX && (!is_unknown || unknown_count < RECORDS_MAX / UNKNOWN_SHARE);
    struct known_record *entry = has_room ? malloc(sizeof(*entry)) : NULL;
    if (entry != NULL)
        set_names(entry, library, file, record);
    if (entry == NULL || tsearch(entry, &tree, compare) == NULL) {
        free(entry);
        return &other;
    }
    entry->index = count;
    all[count++] = entry;
    unknown_count += is_unknown;
    entry->labelled = labelled_count < LABELLED_MAX &&
                      (!is_unknown || unknown_count <= LABELLED_MAX / UNKNOWN_SHARE);
    labelled_count += entry->labelled;
    return entry;
}

struct known_record *records_other(void)
{
    return &other;
}

size_t records_count(void)
{
    return count;
}

const struct known_record *records_at(size_t index)
{
    return all[index];
}

void records_add_display(struct known_record *record)
{
    record->figures.displays++;
    if (!record->labelled)
        records_add_display(&other);
}

void records_add_time(struct known_record *record, int64_t microseconds)
{
    record->figures.microseconds_shown += microseconds;
    if (!record->labelled)
        records_add_time(&other, microseconds);
}

void records_add_response(struct known_record *record, int64_t microseconds)
{
    size_t bucket = 0;

    while (bucket < RESPONSE_BUCKETS && microseconds > response_bounds[bucket])
        bucket++;
    if (bucket < RESPONSE_BUCKETS)
        record->figures.buckets[bucket]++;
    record->figures.responses++;
    record->figures.response_microseconds += microseconds;
    if (!record->labelled)
        records_add_response(&other, microseconds);
}
