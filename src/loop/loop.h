/*
 * The daemon's one event loop, its timers, and work put off to a later turn.
 *
 * Nothing is freed from inside its own callback: an object that ends marks itself so, and
 * has its memory released by a deferred call. Timers and deferred calls are embedded in their
 * owners, so setting one cannot fail.
 */
#ifndef GATE5250_LOOP_LOOP_H
#define GATE5250_LOOP_LOOP_H

#include <event2/event.h>
#include <event2/event_struct.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    MILLISECONDS_A_SECOND = 1000
};

bool loop_start(void);
struct event_base *loop_base(void);

/* Milliseconds from some moment in the past, on a clock that is never set. */
int64_t loop_now(void);
int64_t loop_now_in_microseconds(void);

/* Runs what was put off, then frees the loop. */
void loop_finish(void);

struct deferred {
    void (*run)(struct deferred *deferred);
    struct deferred *next;
};

void loop_defer(struct deferred *deferred, void (*run)(struct deferred *deferred));

/* No timer expires until what has been put off has run. For input that has come in time. */
void loop_hold_timers(void);

struct timer {
    struct event event;
    void (*expired)(void *context);
    void *context;
};

void timer_init(struct timer *timer, void (*expired)(void *context), void *context);
void timer_set(struct timer *timer, long milliseconds);
bool timer_is_set(const struct timer *timer);
void timer_cancel(struct timer *timer);

#endif
