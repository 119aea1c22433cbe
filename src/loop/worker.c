/* The worker thread: see worker.h. */
#include "loop/worker.h"

#include "loop/loop.h"

#include <pthread.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct queue {
    struct task *first;
    struct task *last;
};

static struct {
    pthread_mutex_t lock; /* of the queues and `stopping` */
    pthread_cond_t work_came;
    struct queue waiting;
    struct queue finished;
    bool stopping;
    bool started;
    pthread_t thread;
    int bell; /* rung for the loop when a task has finished */
    struct event event;
} worker = {.lock = PTHREAD_MUTEX_INITIALIZER, .work_came = PTHREAD_COND_INITIALIZER};

static void put(struct queue *queue, struct task *task)
{
    pthread_mutex_lock(&worker.lock);
    task->next = NULL;
    *(queue->first != NULL ? &queue->last->next : &queue->first) = task;
    queue->last = task;
    pthread_cond_signal(&worker.work_came);
    pthread_mutex_unlock(&worker.lock);
}

static struct task *take(struct queue *queue, bool wait)
{
    pthread_mutex_lock(&worker.lock);
    while (wait && queue->first == NULL && !worker.stopping)
        pthread_cond_wait(&worker.work_came, &worker.lock);
    struct task *task = queue->first;
    if (task != NULL)
        queue->first = task->next;
    pthread_mutex_unlock(&worker.lock);
    return task;
}

static void *work(void *unused)
{
    struct task *task;

    while ((task = take(&worker.waiting, true)) != NULL) {
        task->run(task);
        put(&worker.finished, task);
        eventfd_write(worker.bell, 1);
    }
    return unused;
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

    /* Signals are for the loop's thread. */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    worker.started = pthread_create(&worker.thread, NULL, work, NULL) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return worker.started;
}

void worker_submit(struct task *task)
{
    put(&worker.waiting, task);
}

void worker_stop(void)
{
    if (!worker.started)
        return;
    pthread_mutex_lock(&worker.lock);
    worker.stopping = true;
    pthread_cond_signal(&worker.work_came);
    pthread_mutex_unlock(&worker.lock);
    pthread_join(worker.thread, NULL);
    collect(worker.bell, 0, NULL);
    event_del(&worker.event);
    close(worker.bell);
}
