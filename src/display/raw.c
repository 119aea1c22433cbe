/* USRDFN records: the program makes the 5250 stream, and the daemon forgets what it showed. */
#include "display/write.h"

#include "screen/interpret.h"

/* Tries the stream on a copy of the screen, so that a bad one never reaches the terminal. */
static bool try_stream(const struct display *display, struct reader stream, bool *reads,
                       struct error *error)
{
    struct screen trial = {0};

    if (stream.left == 0 || stream.left > RAW_STREAM_MAX)
        return fail(error, ERROR_BAD_REQUEST,
                    "A USRDFN record needs \"data\": 1 to %d bytes of 5250 stream, in hex.",
                    RAW_STREAM_MAX);
    if (!screen_copy(&trial, display_screen(display)))
        return fail_no_memory(error);
    trial.read = 0;
    trial.asked = 0;
    enum fault fault = screen_apply(&trial, OPCODE_PUT_GET, stream);
    if (fault == FAULT_NONE && screen_is_wide(&trial) && !display->device.wide)
        fault = FAULT_CLEAR_ALTERNATE;
    unsigned asked = trial.asked;
    *reads = trial.read != 0;
    screen_release(&trial);
    if (fault != FAULT_NONE)
        return fail(error, ERROR_DATA_STREAM, "A terminal would refuse this stream with code %08X.",
                    fault);
    return asked == 0 ||
           fail(error, ERROR_DATA_STREAM,
                "Command %02X is not for a USRDFN record, whose only input is a key.", asked);
}

enum display_result write_raw(struct display *display, struct open_file *file,
                              struct display_output *output, struct error *error)
{
    const struct dds_record *format = output->data->format;
    bool reads;

    if (!try_stream(display, output->stream, &reads, error))
        return DISPLAY_FAILED;
    if (files_activate(display, file) == DISPLAY_NEEDS_IMAGE)
        return DISPLAY_NEEDS_IMAGE;
    problems_undo(display);
    display_flush(display);
    layers_forget(file);
    display->port.send(display->port.context, reads ? OPCODE_PUT_GET : OPCODE_OUTPUT_ONLY,
                       output->stream);
    display->drawn_by = file;
    display->leftover = LEFT_AS_IT_WAS;
    display->reading = format;
    file->last_written = format;

    struct shown *shown = layer_add(display, file, format, output->data, 1);
    output->data = NULL;
    if (shown != NULL) {
        shown->first_row = 1;
        shown->last_row = display->port.screen->rows;
    }
    return DISPLAY_DONE;
}
