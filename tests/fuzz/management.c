/*
 * The management port, with a recorded job to ask about. The first piece is the body with which an
 * old process answers; if it is empty, there is no old process. Each other piece is what a client
 * sends on a connection of its own, with JOB_ID in the place of the job's internal identifier.
 */
#include "daemon.h"

#include "job/table.h"
#include "upgrade/call.h"
#include "upgrade/old_processes.h"

#include <event2/http.h>

/* "Order 17" and an input field, and the reply with "A1" in that. */
#define SCREEN \
    "\x04\x40\x04\x11\x00\x08\x11\x01\x20\x22\xD6\x99\x84\x85\x99\x40\xF1\xF7" \
    "\x11\x06\x02\x1D\x40\x00\x24\x00\x08\x04\x52\x00\x00"
#define REPLY "\x06\x03\xF1\x11\x06\x03\xC1\xF1"
#define JOB_ID "JOB_ID"

enum {
    OLD_PID = 7,
    REQUEST_MAX = 1 << 20,
};

static struct link_answer old_answer = {.status = HTTP_OK, .type = "application/json"};

static void answer_as_old_process(void *context, struct link_message *message)
{
    (void)context;
    if (message->descriptor != NO_DESCRIPTOR)
        link_call_answer(link_message_take_descriptor(message), &old_answer);
}

static void on_link_closed(void *context)
{
    (void)context;
    abort();
}

/* Returns the old process's end of the link. */
static struct process_link *add_old_process(void)
{
    static const struct process_link_handler handler = {answer_as_old_process, on_link_closed};
    int pair[2];

    require(process_link_make_pair(pair));
    old_processes_start(NULL);
    old_process_add(pair[0])->pid = OLD_PID;
    return process_link_new(pair[1], &handler, NULL);
}

static void ask(struct ends *ends, struct reader piece, const char *job_id)
{
    struct buffer request = buffer_with_limit(REQUEST_MAX);

    while (piece.left > 0) {
        if (reader_skip_prefix(&piece, JOB_ID, strlen(JOB_ID)))
            buffer_text(&request, job_id);
        else
            buffer_u8(&request, reader_u8(&piece));
    }
    daemon_connect_management(ends);
    daemon_send(ends, ends->management, buffer_reader(&request));
    buffer_release(&request);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader input = reader_of(data, size);
    struct ends ends = daemon_connect("relay");
    char job_id[JOB_ID_SIZE];

    daemon_negotiate(&ends);
    daemon_send_record(&ends, ends.host, OPCODE_PUT_GET, reader_of(SCREEN, sizeof(SCREEN) - 1));
    daemon_send_record(&ends, ends.terminal, OPCODE_PUT_GET, reader_of(REPLY, sizeof(REPLY) - 1));
    require(table_first() != NULL);
    text_copy(job_id, sizeof(job_id), table_first()->id);

    old_answer.body = next_piece(&input);
    struct process_link *old_process = old_answer.body.left > 0 ? add_old_process() : NULL;
    while (input.left > 0)
        ask(&ends, next_piece(&input), job_id);
    daemon_hang_up(&ends);
    process_link_close(old_process);
    old_processes_stop();
    return 0;
}
