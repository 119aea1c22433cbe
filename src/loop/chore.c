/* The queue of chores: see chore.h. */
#include "loop/chore.h"

#include "loop/loop.h"

static TAILQ_HEAD(, chore) chores = TAILQ_HEAD_INITIALIZER(chores);
static struct timer turn;
static struct later turn_end;
static int64_t waiting_since;

/* One chore at least, and more for as long as the rest of the loop has just had. */
static void take_turn(struct later *later)
{
    int64_t now = loop_now_in_microseconds();
    int64_t until = now + (now - waiting_since);

    (void)later;
    while (!TAILQ_EMPTY(&chores) && now <= until) {
        struct chore *chore = TAILQ_FIRST(&chores);
        void (*run)(struct chore * chore) = chore->run;

        chore_cancel(chore);
        run(chore);
        now = loop_now_in_microseconds();
    }
    waiting_since = now;
    if (!TAILQ_EMPTY(&chores))
        timer_set(&turn, 0);
}

/* The output of the others goes first. */
static void on_turn(void *context)
{
    (void)context;
    loop_later(&turn_end, take_turn);
}

void chore_add(struct chore *chore, void (*run)(struct chore *chore))
{
    if (chore->run != NULL)
        return;
    if (TAILQ_EMPTY(&chores)) {
        timer_init(&turn, on_turn, NULL);
        timer_set(&turn, 0);
        waiting_since = loop_now_in_microseconds();
    }
    chore->run = run;
    TAILQ_INSERT_TAIL(&chores, chore, link);
}

void chore_cancel(struct chore *chore)
{
    if (chore->run == NULL)
        return;
    chore->run = NULL;
    TAILQ_REMOVE(&chores, chore, link);
    if (TAILQ_EMPTY(&chores))
        timer_cancel(&turn);
}
