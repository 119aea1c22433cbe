/*
 * One thread for work that would make the loop wait, such as reading the disk.
 *
 * Tasks run in the order given. Between `run` and `done` a task belongs to the worker,
 * so its owner must stay alive until `done`, which is always called, on the loop. The queue
 * is as long as its submitters allow: each job keeps to a stated number of tasks.
 */
#ifndef GATE5250_LOOP_WORKER_H
#define GATE5250_LOOP_WORKER_H

#include <stdbool.h>

struct task {
    void (*run)(struct task *task);
    void (*done)(struct task *task);
    struct task *next;
};

bool worker_start(void);
void worker_submit(struct task *task);

/* Finishes every task first. */
void worker_stop(void);

#endif
