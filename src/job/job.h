/*
 * A job: one user's session, with its name, device and screen.
 *
 * The job is the only writer to its terminal, and keeps a screen that follows all it sends.
 * A service draws on it through the functions below, whenever the job is available. An
 * operator or the user's Attn key can take the terminal away for a while; the service then
 * just waits. A job that has ended is out of the table at once, and freed on a later turn.
 */
#ifndef GATE5250_JOB_JOB_H
#define GATE5250_JOB_JOB_H

#include "base/codepage.h"
#include "base/json.h"
#include "dds/conventions.h"
#include "loop/loop.h"
#include "net/connection.h"
#include "screen/formats.h"
#include "screen/screen.h"
#include "stream/query.h"
#include "stream/reply.h"

#include <sys/queue.h>
#include <time.h>

enum {
    JOB_NAME_SIZE = sizeof("000001/QUSER67890/QPADEV0001"),
    JOB_ID_SIZE = 17,
    JOB_NUMBER_DIGITS = 6,
    JOB_MESSAGE_MAX = 1000, /* characters */
    INTERRUPTIONS_MAX = 16, /* an operator's handles and messages, for one job */
    SERVICE_SAVES_MAX = 16, /* screens that a service can have saved and still be followed */
};

/* The values of QWSSETWS. */
enum buffering {
    BUFFERING_OFF,
    BUFFERING_ALL,
    BUFFERING_TYPE_AHEAD_ONLY,
    BUFFERING_ASK,
};

/* A [device] section. */
struct device_rule {
    const char *pattern;
    int ccsid; /* or 0 */
    bool query;
    struct device_rule *next;
};

/* The [gateway] section. */
struct gateway {
    const char *name; /* of the section, which has none */
    const char *system_name;
    int ccsid;
    struct words library_path;
    struct conventions conventions;
    long reply_timeout; /* milliseconds */
    const char *print_directory;
    bool buffers_keys;
    struct device_rule *device_rules;
    struct caller *operators;
};

struct job;

/* What a job asks of whatever serves it. None is called after `stop`. */
struct service_type {
    /* Sets `job->session`. On failure the job ends, with the error in the log. */
    bool (*start)(struct job *job, struct error *error);
    /* The answer to its read. The job's screen has already taken it. */
    void (*key)(struct job *job, struct key key, struct reader reply);
    /* The answer to job_save_screen, which it takes over. */
    void (*saved)(struct job *job, struct screen_image *image);
    void (*answered)(struct job *job);               /* job_ask is over: see `job->exchange` */
    void (*refused)(struct job *job, uint32_t code); /* a negative response */
    void (*resume)(struct job *job);                 /* the job may be available again */
    void (*describe)(const struct job *job, struct formats *formats);
    void (*stop)(struct job *job, const char *reason);
};

struct service {
    const char *name;
    const struct service_type *type;
    const struct gateway *gateway;
};

/* A question to the terminal that is waiting for its answer. */
struct exchange {
    enum {
        EXCHANGE_NONE,
        EXCHANGE_QUERY,
        EXCHANGE_CANCEL,
        EXCHANGE_SAVE,
        EXCHANGE_OTHER
    } awaited;
    bool overdue; /* an answer was given up on, and may yet come */
    /* How EXCHANGE_OTHER went, for `done`. */
    bool answered;
    struct reader answer;
    uint32_t refusal;
    struct screen_image *image; /* takes the answer to Save Screen; NULL to ask for none */
    void (*done)(struct job *job);
    struct timer timer;
};

/* A key that arrived after its read was cancelled. */
struct held_key {
    uint8_t read;
    struct buffer reply;
};

struct job {
    char name[JOB_NAME_SIZE];
    char id[JOB_ID_SIZE];
    int number;
    char user[NAME_SIZE];
    char device[NAME_SIZE];
    time_t started;
    const struct terminal_type *terminal;
    const struct codepage *page;
    bool wide; /* whether the terminal can show 27x132 */
    struct query_data query;

    const struct service *service;
    void *session; /* the service's; NULL until it has started */
    struct connection *connection;
    struct screen screen;

    /* The rest is private to src/job. */
    struct exchange exchange;
    struct held_key held;
    struct screen_image *saving;        /* for the service */
    struct interruption *interruptions; /* the newest first */
    struct interruption *waiting;       /* the oldest first */
    struct save *saved_by_service;      /* the newest first */
    struct key_queue *queue;
    enum buffering buffering;
    unsigned saves;
    int prints;
    int complaints;
    bool restored; /* from the terminal's own image, which it may yet refuse */
    bool ended;
    struct later release;
    TAILQ_ENTRY(job) link;
};

/* A terminal port's `admit`. */
void job_admit(struct connection *connection, void *service);

enum ending {
    ENDING_NORMAL,  /* the connection closes */
    ENDING_NOTICE,  /* the user sees why for a moment */
    ENDING_FAILURE, /* the user sees why until Enter */
};

/* `reason` is for the log and the service; `notice` for the user. */
void job_end(struct job *job, enum ending ending, const char *reason, const char *notice);

/* As IBM i has them: RUN, DSPW, HLD, MSGW or SRQ. */
const char *job_status(const struct job *job);

/* QWSRTVOI. */
void job_describe(const struct job *job, struct formats *formats);

/* A number for QWSSPRST that no job has had lately. */
int job_new_handle(void);

/* For the service, and only while this is true. */
bool job_is_available(const struct job *job);
void job_send(struct job *job, enum opcode opcode, struct reader data);
void job_restore_screen(struct job *job, const struct screen_image *image);

/* These make the job unavailable until the terminal has answered. */
void job_cancel_read(struct job *job);
void job_save_screen(struct job *job);
void job_ask(struct job *job, enum opcode opcode, struct reader data);

/* Writes the screen's text to the print directory. False if there is none, or it had too many. */
bool job_print(struct job *job);

/* An operator's requests. `done` is called once, perhaps at once; `error` is NULL on success. */
typedef void job_done(void *context, int value, const struct error *error);

void job_suspend(struct job *job, bool with_image, job_done *done, void *context);
void job_message(struct job *job, const char *from, const char *text, job_done *done,
                 void *context);
bool job_restore(struct job *job, int handle, bool with_image, struct error *error);

/* Reads and checks QWSSPRST's `function`, and for a restore that there is a `handle`. */
bool suspension_from_request(json_object *parameters, bool *restores, struct error *error);

/* QWSSETWS, or with BUFFERING_ASK, QWSQRYWS. The value for `done` is the setting. */
void job_buffering(struct job *job, enum buffering wanted, job_done *done, void *context);
bool buffering_from_request(json_object *parameters, enum buffering *wanted, struct error *error);
void buffering_to_answer(int value, json_object *answer);

/* The handles that operators hold, the newest first. Returns how many. */
size_t job_handles(const struct job *job, int handles[INTERRUPTIONS_MAX]);

#endif
