/*
 * Work of one kind that is put off to the end of the loop's turn, and then done all together.
 *
 * A system call leaves the processor's caches cold, so it pays to make the calls of many channels
 * in a row, and to do the rest of their work in a row. A member is embedded in its owner.
 */
#ifndef GATE5250_LOOP_BATCH_H
#define GATE5250_LOOP_BATCH_H

#include "loop/loop.h"

#include <sys/queue.h>

enum {
    LOOP_BATCH_MAX = 64 /* members; a batch that is full does not wait for the turn's end */
};

struct loop_batch_member {
    TAILQ_ENTRY(loop_batch_member) link;
    bool is_waiting;
};

struct loop_batch {
    TAILQ_HEAD(, loop_batch_member) members;
    void (*serve)(struct loop_batch_member *member);
    int count;
    struct deferred end_of_turn;
    bool is_due;
};

#define LOOP_BATCH_INITIALIZER(batch, function) \
    { \
        .members = TAILQ_HEAD_INITIALIZER((batch).members), .serve = (function) \
    }

/* Does nothing if the member is waiting already. It serves the batch if that makes it full. */
void loop_batch_add(struct loop_batch *batch, struct loop_batch_member *member);
void loop_batch_remove(struct loop_batch *batch, struct loop_batch_member *member);

/* Serves the members now, in the order in which they came. */
void loop_batch_serve(struct loop_batch *batch);

#endif
