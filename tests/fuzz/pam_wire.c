/*
 * Messages from the PAM helper. Each one that is taken must be written again as the same bytes.
 * Then they all go to the daemon's end of a conversation.
 */
#include "fuzz.h"

#include "app/process.h"
#include "lobby/pam.h"
#include "lobby/pam_wire.h"
#include "loop/channel.h"

#include <sys/socket.h>

static int helper;

/* These two are linked in place of the daemon's, so that the target itself is the helper. */
struct process *process_spawn(struct words command, const char *directory, const char *label,
                              process_exited *exited, void *context, int *socket,
                              struct error *error)
{
    int ends[2];

    (void)command;
    (void)directory;
    (void)label;
    (void)exited;
    (void)error;
    require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    *socket = ends[0];
    helper = ends[1];
    return context;
}

void process_kill(struct process *process)
{
    (void)process;
}

static void on_message(void *is_done, struct reader text)
{
    require(!*(bool *)is_done && !text.failed);
}

static void on_prompt(void *is_done, struct reader text, bool is_hidden)
{
    (void)is_hidden;
    on_message(is_done, text);
}

static void on_done(void *is_done, enum verdict verdict, long delay, const char *reason)
{
    require(!*(bool *)is_done && verdict < VERDICT_COUNT && delay >= 0 && reason != NULL);
    *(bool *)is_done = true;
}

/* However the helper's words end, there is one verdict. */
static void converse(struct reader bytes)
{
    static const struct pam_handler handler = {on_message, on_prompt, on_done};
    static const struct sign_on_settings settings = {.pam_service = "fuzz", .pam_timeout = 60000};
    bool is_done = false;
    struct pam_conversation conversation = {.handler = &handler, .context = &is_done};
    struct error error;

    require(loop_start());
    require(pam_conversation_start(&conversation, &settings, "A", "B", "127.0.0.1:9", &error));
    send(helper, bytes.next, bytes.left, 0);
    shutdown(helper, SHUT_WR);
    while (!is_done)
        event_base_loop(loop_base(), EVLOOP_ONCE);
    close(helper);
    channels_abandon();
    loop_finish();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader rest = reader_of(data, size);
    struct pam_wire_message message;

    for (const uint8_t *start = rest.next; pam_wire_take(&rest, &message); start = rest.next) {
        struct buffer again = buffer_with_limit(WIRE_HEADER_SIZE + WIRE_BODY_MAX);

        pam_wire_write(&again, message.kind, message.body);
        require(message.body.left > WIRE_BODY_MAX ||
                (again.length == (size_t)(rest.next - start) &&
                 memcmp(again.data, start, again.length) == 0));
        buffer_release(&again);
    }
    converse(reader_of(data, size));
    return 0;
}
