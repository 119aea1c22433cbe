/* Sweeps over all jobs: see sweep.h. */
#include "manage/sweep.h"

#include <event2/buffer.h>
#include <stdlib.h>

enum {
    JOBS_A_TURN = 32,
    TURN_TEXT_MAX = 4 << 20,
    SWEEPS_MAX = 64,
};

static LIST_HEAD(, sweep) sweeps = LIST_HEAD_INITIALIZER(sweeps);
static size_t sweep_count;

static void release(struct sweep *sweep)
{
    --*sweep->request.settings->gateway->holds;
    sweep_count--;
    LIST_REMOVE(sweep, link);
    timer_cancel(&sweep->timer);
    table_cursor_stop(&sweep->cursor);
    json_object_put(sweep->request.parameters);
    buffer_release(&sweep->text);
    free(sweep->tally);
    free(sweep);
}

/* The last byte stays, since it tells the JSON writer whether a comma is due. */
static void move_text(struct sweep *sweep, size_t kept)
{
    if (sweep->text.length <= kept)
        return;
    evbuffer_add(evhttp_request_get_output_buffer(sweep->request.http), sweep->text.data,
                 sweep->text.length - kept);
    sweep->text.data[0] = sweep->text.data[sweep->text.length - 1];
    sweep->text.length = kept;
}

static void take_turn(void *context)
{
    struct sweep *sweep = context;
    const struct caller *caller = sweep->request.caller;
    struct error error;

    for (int i = 0; i < JOBS_A_TURN && !sweep->is_finishing; i++) {
        struct job *job = table_cursor_next(&sweep->cursor);

        sweep->is_finishing = job == NULL;
        if (job != NULL && authority_covers_job(caller, job) &&
            authority_covers_device(caller, job->device))
            sweep->kind->step(sweep, job);
    }
    bool is_over = sweep->is_finishing && sweep->kind->finish(sweep);
    move_text(sweep, !is_over);
    if (sweep->text.failed) {
        evbuffer_drain(evhttp_request_get_output_buffer(sweep->request.http), SIZE_MAX);
        (void)fail_no_memory(&error);
        reply_error(sweep->request.http, &error);
    } else if (is_over) {
        reply_as(sweep->request.http, sweep->kind->content_type);
    } else {
        timer_set(&sweep->timer, 0);
        return;
    }
    release(sweep);
}

bool sweep_start(const struct request *request, const struct sweep_kind *kind, struct error *error)
{
    if (sweep_count == SWEEPS_MAX)
        return fail(error, ERROR_LIMIT, "%d such answers are being made already.", SWEEPS_MAX);
    struct sweep *sweep = calloc(1, sizeof(*sweep));
    void *tally = calloc(1, kind->tally_size + 1);
    if (sweep == NULL || tally == NULL) {
        free(sweep);
        free(tally);
        return fail_no_memory(error);
    }
    *sweep = (struct sweep){*request, buffer_with_limit(TURN_TEXT_MAX), tally, .kind = kind};
    json_object_get(request->parameters);
    ++*request->settings->gateway->holds;
    sweep_count++;
    LIST_INSERT_HEAD(&sweeps, sweep, link);
    table_cursor_start(&sweep->cursor);
    timer_init(&sweep->timer, take_turn, sweep);
    buffer_text(&sweep->text, kind->opening);
    take_turn(sweep);
    return true;
}

void sweeps_abandon(void)
{
    struct sweep *next;

    for (struct sweep *sweep = LIST_FIRST(&sweeps); sweep != NULL; sweep = next) {
        next = LIST_NEXT(sweep, link);
        evhttp_send_error(sweep->request.http, HTTP_SERVUNAVAIL, NULL);
        release(sweep);
    }
}
