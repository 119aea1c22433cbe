/* The event loop: see loop.h. */
#include "loop/loop.h"

#include <stddef.h>
#include <time.h>

static struct event_base *base;
static struct deferred *pending;
static struct deferred *last_pending;
static struct event pending_event;
static bool timers_are_held;

static void run_pending(evutil_socket_t descriptor, short what, void *context)
{
    (void)descriptor;
    (void)what;
    (void)context;
    while (pending != NULL) {
        struct deferred *deferred = pending;

        pending = deferred->next;
        deferred->run(deferred);
    }
    timers_are_held = false;
}

bool loop_start(void)
{
    base = event_base_new();
    return base != NULL && event_assign(&pending_event, base, -1, 0, run_pending, NULL) == 0;
}

struct event_base *loop_base(void)
{
    return base;
}

int64_t loop_now_in_microseconds(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

int64_t loop_now(void)
{
    return loop_now_in_microseconds() / 1000;
}

void loop_finish(void)
{
    if (base == NULL)
        return;
    run_pending(-1, 0, NULL);
    event_del(&pending_event);
    event_base_free(base);
    base = NULL;
}

void loop_defer(struct deferred *deferred, void (*run)(struct deferred *deferred))
{
    deferred->run = run;
    deferred->next = NULL;
    *(pending != NULL ? &last_pending->next : &pending) = deferred;
    last_pending = deferred;
    event_active(&pending_event, 0, 0);
}

void loop_hold_timers(void)
{
    timers_are_held = pending != NULL;
}

static void on_timer(evutil_socket_t descriptor, short what, void *context)
{
    struct timer *timer = context;

    (void)descriptor;
    (void)what;
    if (timers_are_held)
        event_active(&timer->event, EV_TIMEOUT, 0); /* to the back of the queue */
    else
        timer->expired(timer->context);
}

void timer_init(struct timer *timer, void (*expired)(void *context), void *context)
{
    timer->expired = expired;
    timer->context = context;
    event_assign(&timer->event, base, -1, 0, on_timer, timer);
}

void timer_set(struct timer *timer, long milliseconds)
{
    struct timeval delay = {milliseconds / MILLISECONDS_A_SECOND,
                            milliseconds % MILLISECONDS_A_SECOND * 1000};

    event_add(&timer->event, &delay);
}

bool timer_is_set(const struct timer *timer)
{
    return event_pending(&timer->event, EV_TIMEOUT, NULL);
}

void timer_cancel(struct timer *timer)
{
    event_del(&timer->event);
}
