/* Requests to all processes: see gather.h. */
#include "manage/gather.h"

#include "base/log.h"
#include "job/elsewhere.h"
#include "manage/detached.h"

#include <event2/buffer.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LIST_MAX = 128 << 20,
    TAIL_MAX = 1024,
    GATHERINGS_MAX = 64,
};

#define LIST_OPENING "{\"jobs\":["

struct part {
    struct gathering *gathering;
    struct census_process process;
    bool has_left; /* the process has, and its jobs with it */
    struct link_answer answer;
    struct buffer body;
};

struct gathering {
    struct request request;
    route_handler *handle; /* for a census; NULL for lists */
    struct part parts[OLD_PROCESSES_MAX + 1];
    size_t part_count;
    size_t awaited;
};

static size_t gathering_count;

/* Splits {"jobs":[ITEMS],TAIL} at the last bracket, since the tail has only numbers. */
static bool split_list(struct reader body, struct reader *items, struct reader *tail)
{
    if (!reader_skip_prefix(&body, LIST_OPENING, strlen(LIST_OPENING)))
        return false;
    const uint8_t *end = memrchr(body.next, ']', body.left);
    if (end == NULL)
        return false;
    *items = reader_take(&body, (size_t)(end - body.next));
    reader_u8(&body);
    reader_skip_prefix(&body, ",", 1);
    *tail = body;
    return true;
}

static void add_counts(struct reader tail, int64_t *done, int64_t *refused)
{
    struct buffer text = buffer_with_limit(TAIL_MAX);
    struct error unused;

    buffer_u8(&text, '{');
    buffer_append(&text, tail.next, tail.left);
    struct json *counts = json_parse_object(buffer_reader(&text), &unused);
    *done += json_integer_member(counts, "done");
    *refused += json_integer_member(counts, "refused");
    json_free(counts);
    buffer_release(&text);
}

void write_missing_processes(struct buffer *out, const struct census_process *processes,
                             size_t count)
{
    bool is_open = false;

    for (size_t i = 0; i < count; i++) {
        if (processes[i].has_answered)
            continue;
        if (!is_open)
            json_text_open(out, "missing_processes", '[');
        is_open = true;
        json_text_integer(out, NULL, processes[i].pid);
    }
    if (is_open)
        json_text_close(out, ']');
}

static void write_missing(struct buffer *out, const struct gathering *gathering)
{
    struct census_process processes[COUNT(gathering->parts)];
    size_t count = 0;

    for (size_t i = 0; i < gathering->part_count; i++) {
        if (!gathering->parts[i].has_left)
            processes[count++] = gathering->parts[i].process;
    }
    write_missing_processes(out, processes, count);
}

/* The last part is this process's, whose refusal stands for all. */
static void join_lists(struct gathering *gathering)
{
    const struct part *own = &gathering->parts[gathering->part_count - 1];
    struct buffer out = buffer_with_limit(LIST_MAX);
    int64_t done = 0;
    int64_t refused = 0;

    if (own->process.has_answered && own->answer.status != HTTP_OK) {
        reply_with_answer(gathering->request.http, &own->answer);
        return;
    }
    buffer_text(&out, LIST_OPENING);
    for (struct part *part = gathering->parts; part <= own; part++) {
        struct reader items;
        struct reader tail;

        if (!split_list(part->answer.body, &items, &tail)) {
            part->process.has_answered = false;
            continue;
        }
        if (items.left > 0 && out.length > strlen(LIST_OPENING))
            buffer_u8(&out, ',');
        buffer_append(&out, items.next, items.left);
        add_counts(tail, &done, &refused);
    }
    json_text_close(&out, ']');
    if (evhttp_request_get_command(gathering->request.http) == EVHTTP_REQ_POST) {
        json_text_integer(&out, "done", done);
        json_text_integer(&out, "refused", refused);
    }
    write_missing(&out, gathering);
    buffer_text(&out, "}\n");
    reply_text(gathering->request.http, &out, "application/json");
}

static void hand_census_to_route(struct gathering *gathering)
{
    struct census *census = census_new();
    struct error error;

    for (size_t i = 0; i < gathering->part_count && census != NULL; i++) {
        const struct part *part = &gathering->parts[i];

        if (part->has_left)
            continue;
        struct census_process *process = &census->processes[census->process_count++];
        *process = part->process;
        process->has_answered &= part->answer.status == HTTP_OK;
        if (process->has_answered)
            census_read(census, process, part->answer.body);
    }
    gathering->request.census = census;
    if (census == NULL ? !fail_no_memory(&error) : !gathering->handle(&gathering->request, &error))
        reply_error(gathering->request.http, &error);
    free(census);
}

static void count_down(struct gathering *gathering)
{
    if (--gathering->awaited > 0)
        return;
    if (gathering->handle != NULL)
        hand_census_to_route(gathering);
    else
        join_lists(gathering);
    for (size_t i = 0; i < gathering->part_count; i++)
        buffer_release(&gathering->parts[i].body);
    --*gathering->request.settings->gateway->holds;
    json_free(gathering->request.parameters);
    gathering_count--;
    free(gathering);
}

static void on_part(void *context, const struct link_answer *answer)
{
    struct part *part = context;

    /* A process reports its counters on the link before it answers. */
    bool is_there = old_process_catch_up(part->process.pid);

    if (answer != NULL) {
        buffer_append(&part->body, answer->body.next, answer->body.left);
        part->answer = *answer;
        part->answer.body = buffer_reader(&part->body);
        part->process.has_answered = !part->body.failed;
    } else if (is_there) {
        log_warning(NULL, "the old process %d does not answer", part->process.pid);
    } else {
        part->has_left = !is_old_process();
    }
    count_down(part->gathering);
}

static struct part *add_part(struct gathering *gathering, pid_t pid)
{
    struct part *part = &gathering->parts[gathering->part_count++];

    *part = (struct part){gathering, {.pid = pid}, .body = buffer_with_limit(LIST_MAX)};
    return part;
}

/* The gathering waits for one count_down more than it has parts. */
static struct gathering *ask_old_processes(const struct request *request, const char *op,
                                           struct error *error)
{
    if (gathering_count == GATHERINGS_MAX) {
        error_set(error, ERROR_LIMIT,
                  "At most %d requests can look at all jobs at once. Try again.", GATHERINGS_MAX);
        return NULL;
    }
    struct gathering *gathering = calloc(1, sizeof(*gathering));
    struct json *parameters = json_copy(request->parameters);
    if (gathering == NULL || (parameters == NULL && request->parameters != NULL)) {
        free(gathering);
        json_free(parameters);
        (void)fail_no_memory(error);
        return NULL;
    }
    gathering->request = *request;
    gathering->request.parameters = parameters;
    gathering->awaited = 1;
    gathering_count++;
    ++*request->settings->gateway->holds;
    for (const struct old_process *each = old_processes_first(); each != NULL; each = each->next) {
        struct part *part = add_part(gathering, each->pid);
        struct buffer message = forward_message(op, request);

        text_copy(part->process.version, sizeof(part->process.version), each->version);
        part->process.started = each->started;
        gathering->awaited +=
            link_call(each->link, &message, QUESTION_MILLISECONDS, on_part, part, error);
    }
    return gathering;
}

bool gather_lists(const struct request *request, struct error *error)
{
    struct gathering *gathering = ask_old_processes(request, "request", error);
    struct link_message message;
    struct detached *own = NULL;

    if (gathering == NULL)
        return false;
    struct buffer text = forward_message("request", request);
    struct part *part = add_part(gathering, getpid());
    if (link_message_parse(buffer_reader(&text), NO_DESCRIPTOR, &message) && !text.failed)
        own = detached_read(&message, request->settings->gateway, on_part, part);
    link_message_release(&message);
    buffer_release(&text);
    if (own != NULL) {
        own->is_local = true;
        gathering->awaited++;
        routes_dispatch(own->http, request->settings, -1);
    }
    count_down(gathering);
    return true;
}

bool gather_census(const struct request *request, route_handler *handle, struct error *error)
{
    struct gathering *gathering = ask_old_processes(request, "census", error);

    if (gathering == NULL)
        return false;
    gathering->handle = handle;
    count_down(gathering);
    return true;
}
