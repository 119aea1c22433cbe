/*
 * One job's application: its connection, its display, and the request in hand. Private to
 * src/app.
 *
 * Requests are carried out one at a time, and only while the job is available. One that has
 * to wait is simply run again, from the top, each time something has happened.
 */
#ifndef GATE5250_APP_SESSION_H
#define GATE5250_APP_SESSION_H

#include "app/app.h"
#include "base/backlog.h"
#include "base/json_text.h"
#include "display/display.h"
#include "loop/channel.h"
#include "loop/worker.h"

enum {
    PROTOCOL_VERSION = 1,
    REQUEST_LINE_MAX = 1 << 20
};

enum step {
    STEP_DONE,
    STEP_FAILED,
    STEP_WAITING
};

struct target {
    struct open_file *file;
    const struct dds_record *format;
};

/* What the request in hand has done so far. */
struct progress {
    const struct operation *operation; /* NULL until it has been looked up */
    struct target target;              /* of a read, likewise */
    bool written;
    bool timing;
    bool timed_out;
    bool awaits_key;
    bool refused;
    uint32_t refusal;
    struct loading *loading;
    struct device_request *device_request;
    uint8_t raw_command; /* the input command of a raw stream, or 0 */
    bool answered;
    struct buffer answer;
};

void progress_release(struct progress *progress);
void device_request_release(struct device_request *device_request);

struct app_session {
    struct job *job; /* NULL once it has ended */
    const struct application *application;
    struct display *display;
    struct channel *channel;
    struct process *process;
    bool connected;

    struct backlog input;
    bool skipping; /* the rest of a line that was too long */
    struct json *request;
    struct progress progress;
    bool key_needs_image;
    struct key key;
    bool wrote_stream;
    uint32_t unreported_refusal; /* of such a stream */

    struct timer timer; /* for connecting, a read's timeout, or the exit status */
    struct deferred release;
};

/* requests.c: carries out requests until one has to wait. */
void requests_pump(struct app_session *session);
void requests_receive(struct app_session *session, struct reader bytes);

/* Answers every request that has come with this error. */
void requests_refuse_all(struct app_session *session, const struct error *error);

/* Closes the object that `line` has open, sends it and releases it. */
void session_send(struct app_session *session, struct buffer *line);

/* operations.c: members for the reply go into `reply`. */
enum step operation_run(struct app_session *session, struct buffer *reply, struct error *error);

/* streams.c */
void streams_take_key(struct app_session *session, struct reader reply);
void streams_take_answer(struct app_session *session, const struct terminal_answer *answer);

/* records.c: between JSON and a record. */
bool target_find(const struct app_session *session, struct target *target, struct error *error);

/* The same, but without a record name it finds the record that was last written. */
bool target_find_or_last(const struct app_session *session, struct target *target,
                         struct error *error);
struct record_data *record_from_request(const struct app_session *session,
                                        const struct dds_record *format, struct error *error);
bool indicators_from_request(struct json *request, struct indicators *indicators,
                             struct error *error);
void record_to_reply(const struct display_input *input, struct buffer *reply);
void record_layout_to_reply(const struct dds_record *format, struct buffer *reply);

/* loading.c: reads a file off the loop. STEP_DONE leaves the result in `progress.loading`. */
struct loading {
    struct task task;
    struct app_session *session; /* NULL if that has ended meanwhile */
    const struct application *application;
    bool is_message_file;
    bool finished;
    struct dds_bundle bundle;
    struct message_file *messages;
    struct error error;
    char name[];
};

enum step loading_step(struct app_session *session, const char *name, bool is_message_file,
                       struct error *error);
void loading_release(struct loading *loading);

#endif
