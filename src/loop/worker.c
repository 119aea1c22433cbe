/* The worker threads: see worker.h. */
#include "loop/worker.h"

#include "base/macros.h"
#include "loop/loop.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    LONG_SLICE_NANOSECONDS = 20000000,
    GIVING_WAY_MILLISECONDS = 200,
};

struct queue {
    struct task *first;
    struct task *last;
    pthread_cond_t filled;
};

static const enum lane thread_lanes[] = {
    LANE_DISK, LANE_PASSWORDS, LANE_PASSWORDS, LANE_CONFIGURATION, LANE_HISTORY, LANE_SEARCH,
};

static struct {
    pthread_mutex_t lock; /* of the queues and `stopping` */
    struct queue waiting[LANE_COUNT];
    struct queue finished;
    bool stopping;
    pthread_t threads[COUNT(thread_lanes)];
    size_t thread_count;
    int bell; /* rung for the loop when a task has finished */
    struct event event;
} worker = {.lock = PTHREAD_MUTEX_INITIALIZER};

static _Thread_local int64_t gives_way_until; /* by loop_now */

static void put(struct queue *queue, struct task *task)
{
    pthread_mutex_lock(&worker.lock);
    task->next = NULL;
    *(queue->first != NULL ? &queue->last->next : &queue->first) = task;
    queue->last = task;
    pthread_cond_signal(&queue->filled);
    pthread_mutex_unlock(&worker.lock);
}

static struct task *take(struct queue *queue, bool wait)
{
    pthread_mutex_lock(&worker.lock);
    while (wait && queue->first == NULL && !worker.stopping)
        pthread_cond_wait(&queue->filled, &worker.lock);
    struct task *task = queue->first;
    if (task != NULL)
        queue->first = task->next;
    pthread_mutex_unlock(&worker.lock);
    return task;
}

/*
 * The history's threads work for long stretches. Since Linux 6.12, a thread that asks for long time
 * slices gets the same share of the CPU, but gives way to the loop when that wakes. Older kernels
 * ignore the wish. glibc has no declarations for this call.
 */
static void ask_for_long_slices(void)
{
    struct {
        uint32_t size;
        uint32_t policy;
        uint64_t flags;
        int32_t nice;
        uint32_t priority;
        uint64_t runtime;
        uint64_t deadline;
        uint64_t period;
    } wish = {sizeof(wish), SCHED_BATCH, .nice = getpriority(PRIO_PROCESS, 0),
              .runtime = LONG_SLICE_NANOSECONDS};

    syscall(SYS_sched_setattr, 0, &wish, 0);
}

void worker_give_way(void)
{
    if (loop_now() < gives_way_until)
        sched_yield();
}

static void *work(void *queue)
{
    struct task *task;

    if (queue == &worker.waiting[LANE_HISTORY] || queue == &worker.waiting[LANE_SEARCH])
        ask_for_long_slices();
    while ((task = take(queue, true)) != NULL) {
        gives_way_until = loop_now() + GIVING_WAY_MILLISECONDS;
        task->run(task);
        put(&worker.finished, task);
        eventfd_write(worker.bell, 1);
    }
    return NULL;
}

static void collect(evutil_socket_t descriptor, short what, void *context)
{
    struct task *task;
    eventfd_t count;

    (void)what;
    (void)context;
    eventfd_read(descriptor, &count);
    while ((task = take(&worker.finished, false)) != NULL)
        task->done(task);
}

bool worker_start(void)
{
    sigset_t all;
    sigset_t before;

    worker.bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (worker.bell < 0)
        return false;
    event_assign(&worker.event, loop_base(), worker.bell, EV_READ | EV_PERSIST, collect, NULL);
    event_add(&worker.event, NULL);
    pthread_cond_init(&worker.finished.filled, NULL);
    for (size_t i = 0; i < LANE_COUNT; i++)
        pthread_cond_init(&worker.waiting[i].filled, NULL);

    /* Signals are for the loop's thread. */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    while (worker.thread_count < COUNT(thread_lanes) &&
           pthread_create(&worker.threads[worker.thread_count], NULL, work,
                          &worker.waiting[thread_lanes[worker.thread_count]]) == 0)
        worker.thread_count++;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return worker.thread_count == COUNT(thread_lanes);
}

void worker_submit(struct task *task)
{
    if (worker.thread_count > 0) {
        put(&worker.waiting[task->lane], task);
        return;
    }
    /* The threads have stopped, and a task's `done` has asked for one more. */
    task->run(task);
    task->done(task);
}

void worker_stop(void)
{
    if (worker.thread_count == 0)
        return;
    pthread_mutex_lock(&worker.lock);
    worker.stopping = true;
    for (size_t i = 0; i < LANE_COUNT; i++)
        pthread_cond_broadcast(&worker.waiting[i].filled);
    pthread_mutex_unlock(&worker.lock);
    while (worker.thread_count > 0)
        pthread_join(worker.threads[--worker.thread_count], NULL);
    collect(worker.bell, 0, NULL);
    event_del(&worker.event);
    close(worker.bell);
}
