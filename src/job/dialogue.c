/*
 * The conversation with the terminal: what is sent, the one question that may be open at a
 * time, and who gets each record that comes back.
 *
 * No question waits for ever. One that goes unanswered for `reply_timeout` is taken as
 * answered with nothing, and our own screen stands in for the terminal's.
 */
#include "job/private.h"

#include "base/log.h"
#include "screen/canvas.h"
#include "screen/input.h"
#include "screen/interpret.h"
#include "stream/build.h"

#include <string.h>

enum {
    /* xtn5250 keeps ten images and sends only a slot's number, so its eleventh spoils the first. */
    SLOT_IMAGE_LENGTH_MAX = 8,
    SLOT_COUNT = 10,
};

void job_send(struct job *job, enum opcode opcode, struct reader data)
{
    const struct screen_image *saved =
        opcode == OPCODE_RESTORE_SCREEN ? saves_find(job, data) : NULL;

    if (job->ended)
        return;
    if (saved != NULL) {
        job_restore_screen(job, saved);
        return;
    }
    enum fault fault = screen_apply(&job->screen, opcode, data);
    if (fault != FAULT_NONE)
        complain(job, "our screen could not follow a record that was sent: code %08X", fault);
    job->held.read = 0;
    connection_send(job->connection, opcode, data);
    buffering_advance(job);
}

void dialogue_send_built(struct job *job, enum opcode opcode, struct buffer *stream)
{
    if (stream->failed)
        job_end(job, ENDING_FAILURE, "out of memory", "The system is out of memory.");
    job_send(job, opcode, buffer_reader(stream));
    buffer_release(stream);
}

static void redraw(struct job *job, const struct screen *screen)
{
    struct buffer stream = buffer_with_limit(RECORD_DATA_MAX);
    struct canvas *canvas = canvas_new_redrawing(screen);

    if (canvas != NULL)
        canvas_build(canvas, CC2_NONE, &stream);
    stream.failed |= canvas == NULL;
    dialogue_send_built(job, OPCODE_OUTPUT_ONLY, &stream);
    /* The cursor gets there with the next unlock. */
    if (canvas != NULL)
        job->screen.cursor = canvas->screen.home;
    canvas_free(canvas);
    job->restored = false;
}

void job_restore_screen(struct job *job, const struct screen_image *image)
{
    bool spoilt =
        image->saved.length <= SLOT_IMAGE_LENGTH_MAX && job->saves - image->serial >= SLOT_COUNT;

    if (job->ended || image->saved.length == 0 || spoilt ||
        !screen_copy(&job->screen, &image->copy)) {
        redraw(job, &image->copy);
        return;
    }
    job->screen.locked = true;
    job->screen.read = 0;
    job->screen.error_length = 0;
    job->restored = true;
    connection_send(job->connection, OPCODE_RESTORE_SCREEN, buffer_reader(&image->saved));
}

/* Only this unlock and read after a restore works on every client. */
static void reopen_keyboard(struct job *job, bool locked, uint8_t read)
{
    struct buffer stream = buffer_with_limit(RECORD_DATA_MAX);

    if (locked && read == 0)
        return;
    build_write(&stream, CC1_NONE, CC2_UNLOCK | (job->restored ? CC2_CURSOR_STAYS : 0));
    if (read != 0)
        build_read(&stream, read);
    dialogue_send_built(job, read != 0 ? OPCODE_PUT_GET : OPCODE_OUTPUT_ONLY, &stream);
}

static bool take_key(struct job *job, struct screen *screen, struct reader reply, struct key *key,
                     struct error *error)
{
    int strays;

    if (!screen_take_key(screen, reply, key, &strays, error))
        return false;
    if (strays > 0 && screen == &job->screen)
        complain(job, "dropped data that the terminal sent for %d places which are no input field",
                 strays);
    return true;
}

static bool deliver_key(struct job *job, struct reader reply, struct error *error)
{
    struct key key;

    if (!take_key(job, &job->screen, reply, &key, error))
        return false;
    job->restored = false;
    if (job->interruptions != NULL)
        panel_key(job, key);
    else
        job->service->type->key(job, key, reply);
    return true;
}

static void deliver_held_key(struct job *job, struct held_key *held)
{
    struct buffer reply = held->reply;
    struct error error;

    held->reply = (struct buffer){0};
    if (reply.length > 0 && !job->ended) {
        job->screen.read = held->read;
        held->read = 0;
        if (!deliver_key(job, buffer_reader(&reply), &error))
            job_end(job, ENDING_FAILURE, error.text,
                    "The terminal sent something that is not valid.");
    }
    buffer_release(&reply);
}

void dialogue_hand_back(struct job *job, const struct screen *before, struct held_key *held)
{
    if (held->reply.length > 0)
        deliver_held_key(job, held);
    else
        reopen_keyboard(job, before->locked, before->read);
}

/*
 * A key can be on its way while its read is cancelled, and tn5250 sends one even after it has
 * echoed the cancel. Such a key belongs to the screen that was taken away, and waits with it.
 */
static bool on_key(struct job *job, struct reader reply, struct error *error)
{
    struct interruption *top = job->interruptions;
    struct held_key *held = top != NULL ? &top->held : &job->held;
    struct screen *screen = top != NULL ? &top->image->copy : &job->screen;
    struct key key;

    if (job->screen.read != 0 && (job->queue == NULL || top != NULL))
        return deliver_key(job, reply, error);
    if (held->read == 0 || held->reply.length > 0 ||
        (top != NULL && top->established && top->panel != PANEL_NONE)) {
        struct reader whole = reply;

        job->screen.locked = true;
        if (!reply_read_key(&reply, &key, error))
            return false;
        buffering_holds(job, whole);
        return true;
    }
    screen->read = held->read;
    if (!take_key(job, screen, reply, &key, error))
        return false;
    held->reply = buffer_with_limit(RECORD_DATA_MAX);
    buffer_append(&held->reply, reply.next, reply.left);
    if (top == NULL && job->exchange.awaited == EXCHANGE_NONE)
        deliver_held_key(job, held);
    return true;
}

static void await(struct job *job, int awaited)
{
    job->exchange.awaited = awaited;
    if (!job->ended)
        timer_set(&job->exchange.timer, job->service->gateway->reply_timeout);
}

static void finish_exchange(struct job *job)
{
    job->exchange.awaited = EXCHANGE_NONE;
    timer_cancel(&job->exchange.timer);
    if (!job->ended)
        job->exchange.done(job);
    job_carry_on(job);
}

static void lock_and_save(struct job *job)
{
    struct buffer stream = buffer_with_limit(RECORD_DATA_MAX);
    uint8_t cancelled = job->held.read;

    if (!job->screen.locked) {
        build_write(&stream, CC1_LOCK, CC2_NONE);
        dialogue_send_built(job, OPCODE_OUTPUT_ONLY, &stream);
        job->held.read = cancelled;
    }
    if (job->exchange.image == NULL) {
        finish_exchange(job);
        return;
    }
    job->exchange.image->serial = ++job->saves;
    build_save_screen(&stream);
    dialogue_send_built(job, OPCODE_SAVE_SCREEN, &stream);
    await(job, EXCHANGE_SAVE);
}

static void on_answered(struct job *job)
{
    if (job->exchange.awaited == EXCHANGE_CANCEL)
        lock_and_save(job);
    else
        finish_exchange(job);
}

static void on_silence(void *context)
{
    static const char *const questions[] = {
        [EXCHANGE_QUERY] = "Query",
        [EXCHANGE_CANCEL] = "Cancel Invite",
        [EXCHANGE_SAVE] = "Save Screen",
        [EXCHANGE_OTHER] = "a command",
    };
    struct job *job = context;

    complain(job, "the terminal did not answer %s; going on without",
             questions[job->exchange.awaited]);
    job->exchange.overdue = job->exchange.awaited == EXCHANGE_OTHER;
    on_answered(job);
}

void dialogue_init(struct job *job)
{
    timer_init(&job->exchange.timer, on_silence, job);
}

void dialogue_query(struct job *job, void (*done)(struct job *job))
{
    struct buffer stream = buffer_with_limit(RECORD_DATA_MAX);

    job->exchange.done = done;
    build_query(&stream);
    dialogue_send_built(job, OPCODE_PUT_GET, &stream);
    await(job, EXCHANGE_QUERY);
}

void dialogue_ask(struct job *job, enum opcode opcode, struct reader data,
                  void (*done)(struct job *job))
{
    job->exchange.done = done;
    job->exchange.answered = false;
    job->exchange.answer = reader_of(NULL, 0);
    job->exchange.refusal = 0;
    job_send(job, opcode, data);
    await(job, EXCHANGE_OTHER);
}

void job_ask(struct job *job, enum opcode opcode, struct reader data)
{
    dialogue_ask(job, opcode, data, job->service->type->answered);
}

void dialogue_take_terminal(struct job *job, bool cancels, struct screen_image *image,
                            void (*done)(struct job *job))
{
    job->exchange.image = image;
    job->exchange.done = done;
    if (cancels) {
        job_send(job, OPCODE_CANCEL_INVITE, reader_of(NULL, 0));
        await(job, EXCHANGE_CANCEL);
    } else {
        lock_and_save(job);
    }
}

static void after_cancel(struct job *job)
{
    deliver_held_key(job, &job->held);
}

void job_cancel_read(struct job *job)
{
    uint8_t read = job->screen.read;

    dialogue_take_terminal(job, true, NULL, after_cancel);
    job->held.read = read;
}

/* It was typed for an earlier screen. Whatever does not fit this one is left out. */
static void fit_to_screen(const struct job *job, struct buffer *reply)
{
    struct screen trial = {0};
    struct error error;
    struct key key;
    int strays;

    if (!screen_copy(&trial, &job->screen) ||
        !screen_take_key(&trial, buffer_reader(reply), &key, &strays, &error)) {
        explicit_bzero(reply->data + KEY_LENGTH, reply->length - KEY_LENGTH);
        reply->length = KEY_LENGTH;
        reply->data[0] = (uint8_t)screen_row(&job->screen, job->screen.cursor);
        reply->data[1] = (uint8_t)screen_column(&job->screen, job->screen.cursor);
    }
    screen_release(&trial);
}

void dialogue_answer_read(struct job *job, struct buffer *reply)
{
    fit_to_screen(job, reply);
    job_cancel_read(job);
    job->held.reply = *reply;
}

static void after_save(struct job *job)
{
    struct screen_image *image = job->saving;

    job->saving = NULL;
    job->service->type->saved(job, image);
}

void job_save_screen(struct job *job)
{
    job->saving = screen_image_new(&job->screen);
    if (job->saving == NULL)
        job_end(job, ENDING_FAILURE, "out of memory", "The system is out of memory.");
    else
        dialogue_take_terminal(job, false, job->saving, after_save);
}

static void on_negative_response(struct job *job, struct reader data)
{
    uint32_t code = reader_u32(&data);
    bool locked = job->screen.locked;
    uint8_t read = job->screen.read;

    complain(job, "the terminal refused a record with code %08X", code);
    if (job->exchange.awaited != EXCHANGE_NONE) {
        job->exchange.refusal = code;
        on_answered(job);
    } else if (job->restored) {
        redraw(job, &job->screen);
        reopen_keyboard(job, locked, read);
    } else if (job->interruptions == NULL) {
        job->screen.read = 0;
        job->service->type->refused(job, code);
    } else if (job->interruptions->panel != PANEL_NONE) {
        interruption_release(job, job->interruptions);
    }
}

static void on_answer(struct job *job, enum reply_kind kind, struct reader data)
{
    if (kind == REPLY_READ_CANCELLED && job->exchange.awaited == EXCHANGE_CANCEL) {
        on_answered(job);
    } else if (kind == REPLY_SAVED_SCREEN && job->exchange.awaited == EXCHANGE_SAVE) {
        buffer_append(&job->exchange.image->saved, data.next, data.left);
        on_answered(job);
    } else if (kind == REPLY_STRUCTURED_FIELD && job->exchange.awaited == EXCHANGE_QUERY &&
               query_take_reply(&job->query, data)) {
        job->wide |= query_claims(&job->query, CAN_wide) && job->terminal->size == TERMINAL_EITHER;
        on_answered(job);
    }
}

static bool is_key(const struct job *job, struct reader data)
{
    struct error error;
    struct key key;

    return reply_read_key(&data, &key, &error) &&
           screen_position(&job->screen, key.row, key.column) != NO_POSITION;
}

/* A screen's image can begin with any bytes, so only the flags tell it from other records. */
static bool takes_as_answer(struct job *job, const struct record *record)
{
    if (record->flags != 0 || (record->opcode == OPCODE_CANCEL_INVITE && record->data.left == 0))
        return false;
    if (job->exchange.awaited == EXCHANGE_OTHER) {
        if (command_saves(job->screen.asked))
            saves_remember(job, record->data);
        job->exchange.answered = true;
        job->exchange.answer = record->data;
        finish_exchange(job);
        return true;
    }
    if (!job->exchange.overdue || reply_classify(record) != REPLY_KEY || is_key(job, record->data))
        return false;
    job->exchange.overdue = false;
    return true;
}

static bool on_record(void *context, const struct record *record, struct error *error)
{
    struct job *job = context;
    enum reply_kind kind = reply_classify(record);

    if (takes_as_answer(job, record) ||
        (kind == REPLY_ATTENTION && buffering_holds(job, reader_of(NULL, 0))))
        return true;
    switch (kind) {
    case REPLY_KEY:
        return on_key(job, record->data, error);
    case REPLY_NEGATIVE_RESPONSE:
        on_negative_response(job, record->data);
        break;
    case REPLY_ATTENTION:
    case REPLY_SYSTEM_REQUEST:
        interrupt_for_menu(job, record->data);
        break;
    case REPLY_HELP_IN_ERROR:
    case REPLY_TEST_REQUEST:
        keyboard_explain_error(job, record->data);
        break;
    default:
        on_answer(job, kind, record->data);
    }
    return true;
}

static void on_drained(void *context)
{
    job_carry_on(context);
}

static void on_lost(void *context, const char *reason)
{
    struct job *job = context;

    job->connection = NULL;
    job_end(job, ENDING_NORMAL, reason, "");
}

const struct connection_owner job_as_owner = {on_record, on_drained, on_lost};
