/* Batches: see batch.h. */
#include "loop/batch.h"

#include "base/macros.h"

void loop_batch_remove(struct loop_batch *batch, struct loop_batch_member *member)
{
    if (!member->is_waiting)
        return;
    TAILQ_REMOVE(&batch->members, member, link);
    member->is_waiting = false;
    batch->count--;
}

void loop_batch_serve(struct loop_batch *batch)
{
    while (!TAILQ_EMPTY(&batch->members)) {
        struct loop_batch_member *member = TAILQ_FIRST(&batch->members);

        loop_batch_remove(batch, member);
        batch->serve(member);
    }
}

static void on_end_of_turn(struct deferred *deferred)
{
    struct loop_batch *batch = CONTAINER_OF(deferred, struct loop_batch, end_of_turn);

    batch->is_due = false;
    loop_batch_serve(batch);
}

void loop_batch_add(struct loop_batch *batch, struct loop_batch_member *member)
{
    if (member->is_waiting)
        return;
    member->is_waiting = true;
    TAILQ_INSERT_TAIL(&batch->members, member, link);
    if (!batch->is_due)
        loop_defer(&batch->end_of_turn, on_end_of_turn);
    batch->is_due = true;
    if (++batch->count == LOOP_BATCH_MAX)
        loop_batch_serve(batch);
}
