/* Lines in, replies out, in order: the framing and flow control of the protocol. */
#include "app/session.h"

enum {
    REPLIES_QUEUED_MAX = 256 << 10,
    USUAL_REPLY_SIZE = 1000,
    REQUEST_ROOM = 32 << 10, /* on the stack; enough for some 300 fields */
};

void session_send(struct app_session *session, struct buffer *line)
{
    buffer_text(line, "}\n");
    if (line->failed && session->job != NULL)
        job_end_for_memory(session->job);
    else if (!line->failed && session->channel != NULL)
        channel_send(session->channel, buffer_reader(line));
    buffer_release(line);
}

static void send_error(struct app_session *session, const struct error *error)
{
    struct buffer reply = buffer_with_limit(CHANNEL_QUEUE_MAX);

    json_text_open(&reply, NULL, '{');
    json_text_flag(&reply, "ok", false);
    json_text_error(&reply, error);
    session_send(session, &reply);
}

static bool is_empty_line(struct reader line)
{
    while (reader_peek(&line, 0) == ' ' || reader_peek(&line, 0) == '\r')
        reader_u8(&line);
    return line.left == 0;
}

/* A line over the limit comes out once, without its end, which is then thrown away. */
static bool next_line(struct app_session *session, struct reader *line)
{
    for (;;) {
        struct reader rest = backlog_waiting(&session->input);
        bool whole = reader_take_until(&rest, '\n', line);
        bool skipped = session->skipping;

        if (!whole && !skipped && rest.left <= REQUEST_LINE_MAX)
            return false;
        if (!whole)
            *line = reader_take(&rest, rest.left);
        backlog_advance(&session->input, rest);
        session->skipping = !whole;
        if (!skipped && (!whole || !is_empty_line(*line)))
            return true;
        if (!whole)
            return false;
    }
}

void progress_release(struct progress *progress)
{
    loading_release(progress->loading);
    device_request_release(progress->device_request);
    buffer_release(&progress->answer);
    *progress = (struct progress){0};
}

static void finish_request(struct app_session *session)
{
    if (session->progress.timing && session->channel != NULL)
        timer_cancel(&session->timer);
    progress_release(&session->progress);
    json_free(session->request);
    session->request = NULL;
}

/* Returns whether the request is over. */
static bool run_request(struct app_session *session)
{
    char storage[USUAL_REPLY_SIZE];
    struct buffer reply = buffer_in(storage, sizeof(storage), CHANNEL_QUEUE_MAX);
    struct error error;

    buffer_text(&reply, "{\"ok\":true");
    enum step step = operation_run(session, &reply, &error);
    if (step == STEP_FAILED)
        send_error(session, &error);
    else if (step == STEP_DONE)
        session_send(session, &reply);
    buffer_release(&reply);
    if (step != STEP_WAITING)
        finish_request(session);
    return step != STEP_WAITING;
}

/* A request that has to wait moves to memory of just its size. */
static void keep_request(struct app_session *session)
{
    struct json *kept = json_copy(session->request);

    json_free(session->request);
    session->request = kept;
    if (kept == NULL && session->job != NULL)
        job_end_for_memory(session->job);
}

/* These two return whether another request may follow. */
static bool start_request(struct app_session *session)
{
    _Alignas(struct json) char memory[REQUEST_ROOM];
    struct json_room room = {memory, sizeof(memory)};
    struct reader line;
    struct error error;

    if (!next_line(session, &line))
        return false;
    if (line.left > REQUEST_LINE_MAX)
        error_set(&error, ERROR_LIMIT, "A request has at most %d bytes.", REQUEST_LINE_MAX);
    else
        session->request = json_parse_in(&room, line, &error);
    if (session->request == NULL)
        send_error(session, &error);
    bool is_over = session->request == NULL || run_request(session);
    if (!is_over)
        keep_request(session);
    explicit_bzero(memory, sizeof(memory) - room.left);
    return is_over;
}

static bool continue_request(struct app_session *session)
{
    bool had_written = session->progress.written;

    if (run_request(session))
        return true;
    /* An exfmt drops its fields once it has written them. */
    if (session->progress.written && !had_written)
        keep_request(session);
    return false;
}

static bool may_work(struct app_session *session)
{
    if (session->job != NULL && display_is_broken(session->display))
        job_end_for_memory(session->job);
    return session->job != NULL && job_is_available(session->job) && session->channel != NULL &&
           channel_queued(session->channel) < REPLIES_QUEUED_MAX;
}

static bool take_step(void *context)
{
    struct app_session *session = context;

    if (!may_work(session))
        return false;
    return session->request != NULL ? continue_request(session) : start_request(session);
}

void requests_pump(struct app_session *session)
{
    if (backlog_pump(&session->input, take_step, session) && session->channel != NULL)
        channel_set_reading(session->channel,
                            backlog_waiting(&session->input).left <= REQUEST_LINE_MAX);
}

void requests_receive(struct app_session *session, struct reader bytes)
{
    buffer_append(&session->input.bytes, bytes.next, bytes.left);
    if (session->input.bytes.failed)
        job_end_for_memory(session->job);
    requests_pump(session);
}

void requests_refuse_all(struct app_session *session, const struct error *error)
{
    struct reader line;

    if (session->request != NULL)
        send_error(session, error);
    while (session->channel != NULL && channel_queued(session->channel) < REPLIES_QUEUED_MAX &&
           next_line(session, &line))
        send_error(session, error);
}
