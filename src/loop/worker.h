/*
 * Threads for work that would make the loop wait, in lanes so that one kind cannot hold up
 * another.
 *
 * Between `run` and `done` a task belongs to its lane, so its owner must stay alive until
 * `done`, which is always called, on the loop. A queue is as long as its submitters allow:
 * each job keeps to a stated number of tasks.
 */
#ifndef GATE5250_LOOP_WORKER_H
#define GATE5250_LOOP_WORKER_H
#include <stdbool.h>

enum lane {
    LANE_DISK, /* one thread, so its tasks run in order and share what they like */
    LANE_PASSWORDS,
    LANE_CONFIGURATION,
    LANE_HISTORY, /* one thread, which writes it */
    LANE_SEARCH,  /* one thread, which reads it */
    LANE_COUNT,
};

enum {
    PASSWORD_THREADS = 2
};

struct task {
    void (*run)(struct task *task);
    void (*done)(struct task *task);
    enum lane lane;
    struct task *next;
};

bool worker_start(void);
void worker_submit(struct task *task);

/*
 * For a long task to call between its steps. Where it shares a core with the loop, the kernel can
 * else keep a woken loop waiting until the next clock tick. It does nothing once the task is
 * 200 ms old, so that a busy core cannot starve the task.
 */
void worker_give_way(void);

/* Finishes every task first. */
void worker_stop(void);

#endif
