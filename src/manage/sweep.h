/*
 * An answer that looks at every job. It takes a few at each turn of the loop, so that ten
 * thousand of them never make a terminal wait. Private to src/manage.
 */
#ifndef GATE5250_MANAGE_SWEEP_H
#define GATE5250_MANAGE_SWEEP_H
#include "job/table.h"
#include "manage/request.h"

struct sweep {
    struct request request;
    struct buffer text; /* the answer so far; `step` and `finish` append to it */
    void *tally;        /* theirs, zeroed at first, and freed at the end */
    size_t next;        /* for `finish` to keep its place in */

    const struct sweep_kind *kind;
    struct table_cursor cursor;
    bool is_finishing;
    struct timer timer;
    LIST_ENTRY(sweep) link;
};

struct sweep_kind {
    const char *content_type;
    const char *opening;
    size_t tally_size;
    void (*step)(struct sweep *sweep, struct job *job); /* for each job that the caller may see */
    bool (*finish)(struct sweep *sweep);                /* called at each turn until it is true */
};

bool sweep_start(const struct request *request, const struct sweep_kind *kind, struct error *error);
void sweeps_abandon(void);

#endif
