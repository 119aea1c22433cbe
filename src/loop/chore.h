/*
 * Costly steps that must be done on the loop, such as those of a TLS handshake. They wait in one
 * queue, and take turns with everything else, so a crowd of newcomers does not stop running jobs.
 * A chore is embedded in its owner, and zeroed at first.
 */
#ifndef GATE5250_LOOP_CHORE_H
#define GATE5250_LOOP_CHORE_H
#include <sys/queue.h>

struct chore {
    void (*run)(struct chore *chore); /* NULL unless it waits */
    TAILQ_ENTRY(chore) link;
};

/* One that waits already keeps its place. */
void chore_add(struct chore *chore, void (*run)(struct chore *chore));
void chore_cancel(struct chore *chore);

#endif
