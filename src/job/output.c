/*
 * What goes to the terminal. Each record is traced, applied to the job's screen, and sent;
 * while the job has no terminal, the screen alone takes it.
 */
#include "job/private.h"

#include "screen/canvas.h"
#include "screen/interpret.h"
#include "stream/build.h"

enum {
    /* xtn5250 keeps ten images and sends only a slot's number, so its eleventh spoils the first. */
    SLOT_IMAGE_LENGTH_MAX = 8,
    SLOT_COUNT = 10,
};

/* `whole` is the record as a host made it, or empty for us to make one. */
static void transmit(struct job *job, enum opcode opcode, struct reader data, struct reader whole)
{
    job->spoken = true;
    job->changes++;
    if (screen_is_wide(&job->screen) && !job->wide && job->has_returned)
        reconnect_refuse_small_terminal(job);
    if (job->connection != NULL && whole.left > 0)
        connection_send_record(job->connection, whole);
    else if (job->connection != NULL)
        connection_send(job->connection, opcode, data);
}

static enum fault apply_and_transmit(struct job *job, enum opcode opcode, struct reader data,
                                     struct reader whole)
{
    trace_output(job, opcode, data);
    enum fault fault = screen_apply(&job->screen, opcode, data);
    job->screen.uncertain |= fault != FAULT_NONE;
    job->held.read = 0;
    transmit(job, opcode, data, whole);
    buffering_advance(job);
    return fault;
}

void output_send_built(struct job *job, enum opcode opcode, struct buffer *stream)
{
    if (stream->failed)
        job_end(job, ENDING_FAILURE, "out of memory", "The system is out of memory.");
    job_send(job, opcode, buffer_reader(stream));
    buffer_release(stream);
}

void output_redraw(struct job *job, const struct screen *screen)
{
    struct buffer stream = buffer_with_limit(RECORD_DATA_MAX);
    struct canvas *canvas = canvas_new_redrawing(screen);
    bool uncertain = screen->uncertain;

    if (canvas != NULL)
        canvas_build(canvas, screen->message_light ? CC2_MESSAGE_LIGHT_ON : CC2_NONE, &stream);
    stream.failed |= canvas == NULL;
    output_send_built(job, OPCODE_OUTPUT_ONLY, &stream);
    if (canvas != NULL)
        job->screen.cursor = canvas->screen.home;
    canvas_free(canvas);
    job->screen.cursor_owed = true;
    job->screen.uncertain = uncertain;
    job->restored = false;
}

/* Only this unlock and read after a restore works on every client. */
void output_reopen_keyboard(struct job *job, const struct screen *before)
{
    struct buffer stream = buffer_with_limit(RECORD_DATA_MAX);

    if (before->locked && before->read == 0)
        return;
    build_write(&stream, CC1_NONE, CC2_UNLOCK | (job->restored ? CC2_CURSOR_STAYS : 0));
    if (before->read != 0)
        build_read_with(&stream, before->read, before->read_controls);
    output_send_built(job, before->read != 0 ? OPCODE_PUT_GET : OPCODE_OUTPUT_ONLY, &stream);
}

void output_repeat(struct job *job)
{
    /* Only its keyboard's state is looked at. */
    struct screen before = job->screen;

    output_redraw(job, &job->screen);
    output_reopen_keyboard(job, &before);
}

/* False, with nothing done, if the terminal could not use the image that it made. */
static bool restore_from_terminal(struct job *job, const struct screen_image *image,
                                  struct reader whole)
{
    bool spoilt =
        image->saved.length <= SLOT_IMAGE_LENGTH_MAX && job->saves - image->serial >= SLOT_COUNT;

    if (job->ended || image->saved.length == 0 || spoilt ||
        image->serial <= job->saves_before_return || !screen_copy(&job->screen, &image->copy))
        return false;
    job->screen.error_length = 0;
    trace_restore(job);
    transmit(job, OPCODE_RESTORE_SCREEN, buffer_reader(&image->saved), whole);
    return true;
}

void job_restore_screen(struct job *job, const struct screen_image *image)
{
    if (!restore_from_terminal(job, image, reader_of(NULL, 0))) {
        output_redraw(job, &image->copy);
        return;
    }
    job->screen.locked = true;
    job->screen.read = 0;
    job->restored = true;
}

enum fault output_send(struct job *job, enum opcode opcode, struct reader data, struct reader whole)
{
    const struct screen_image *saved =
        command_restores(reader_peek(&data, 1)) ? saves_find(job, data) : NULL;

    if (job->ended)
        return FAULT_NONE;
    if (saved == NULL)
        return apply_and_transmit(job, opcode, data, whole);
    if (!restore_from_terminal(job, saved, whole)) {
        output_redraw(job, &saved->copy);
        output_reopen_keyboard(job, &saved->copy);
    }
    return FAULT_NONE;
}

void job_send(struct job *job, enum opcode opcode, struct reader data)
{
    enum fault fault = output_send(job, opcode, data, reader_of(NULL, 0));

    if (fault != FAULT_NONE)
        complain(job, "our screen could not follow a record that was sent: code %08X", fault);
    job_note_output(job);
}
