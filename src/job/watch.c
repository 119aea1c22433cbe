/* Tells the one watcher, if there is one, what becomes of jobs. Those in the lobby are not its
 * concern. */
#include "job/private.h"

static job_watcher *watcher;

void jobs_set_watcher(job_watcher *new_watcher)
{
    watcher = new_watcher;
}

void job_announce(struct job *job, enum job_event event, const char *detail)
{
    if (watcher != NULL && job->listed)
        watcher(job, event, detail != NULL ? detail : "");
}

void job_note_key(struct job *job)
{
    job->last_key = loop_now();
    job_announce(job, EVENT_KEY, NULL);
}

void job_note_output(struct job *job)
{
    if (!job->ended)
        job_announce(job, EVENT_OUTPUT, NULL);
}
