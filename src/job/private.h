/* What the parts of src/job share. */
#ifndef GATE5250_JOB_PRIVATE_H
#define GATE5250_JOB_PRIVATE_H

#include "base/log.h"
#include "job/job.h"

enum {
    COMPLAINTS_MAX = 20 /* log lines that one terminal can cause */
};

#define complain(job, ...) \
    do { \
        if ((job)->complaints < COMPLAINTS_MAX && ++(job)->complaints > 0) \
            log_warning((job)->name, __VA_ARGS__); \
    } while (0)

/* job.c */
struct job *job_new(struct connection *connection, const struct service *service,
                    const char *device, struct error *error);

/* Lets whatever is next have the terminal: an interruption, or else the service. */
void job_carry_on(struct job *job);

/* dialogue.c */
extern const struct connection_owner job_as_owner;

void dialogue_init(struct job *job);
void dialogue_query(struct job *job, void (*done)(struct job *job));

/* Cancels the read if `cancels`, locks the keyboard, and asks for a saved screen if `image`. */
void dialogue_take_terminal(struct job *job, bool cancels, struct screen_image *image,
                            void (*done)(struct job *job));

/* Sends a command that is answered at once. */
void dialogue_ask(struct job *job, enum opcode opcode, struct reader data,
                  void (*done)(struct job *job));

/* Gives `before`'s keyboard and read back, or answers that read with the held key. */
void dialogue_hand_back(struct job *job, const struct screen *before, struct held_key *held);

/* Ends the pending read with a key that came earlier. Takes over `reply`. */
void dialogue_answer_read(struct job *job, struct buffer *reply);
void dialogue_send_built(struct job *job, enum opcode opcode, struct buffer *stream);

/* interrupt.c */
enum panel {
    PANEL_NONE,
    PANEL_MESSAGE,
    PANEL_MENU,
    PANEL_JOB
};

/* A spell in which the terminal is not the service's: a suspension, or a panel of ours. */
struct interruption {
    enum panel panel;
    int handle; /* of a suspension */
    void (*errand)(struct job *job,
                   int argument); /* a word with the terminal, which draws nothing */
    int argument;
    bool with_image;            /* ask the terminal for one */
    bool established;           /* the terminal has been taken */
    bool released;              /* over, but a newer one still lies on top */
    struct screen_image *image; /* what was there before */
    struct held_key held;
    job_done *done;
    void *context;
    struct interruption *next;
    char from[NAME_SIZE];
    char text[]; /* of a message */
};

void interrupt_for_menu(struct job *job, struct reader request_line);
void interrupt_for_errand(struct job *job, void (*errand)(struct job *job, int argument),
                          int argument, job_done *done, void *context);
void interrupt_end_errand(struct job *job, int value, const struct error *error);

/* The newest that is no errand, or NULL. */
const struct interruption *interruption_showing(const struct job *job);
void interruptions_advance(struct job *job);
void interruption_release(struct job *job, struct interruption *interruption);
void interruptions_abandon(struct job *job); /* tells those who wait that the job has ended */
void interruptions_free(struct job *job);

/* panel.c */
void panel_show(struct job *job, const char *complaint);
void panel_key(struct job *job, struct key key);

/* Acts on an option of the system request menu. False if there is no such option. */
bool panel_choose(struct job *job, const char *option);
void panel_describe(const struct interruption *interruption, struct formats *formats);

/* The last screen that a connection shows. */
void panel_farewell(struct connection *connection, const struct codepage *page, const char *system,
                    enum ending ending, const char *notice);

/* buffering.c. Whether it has taken a key, or with an empty reply Attn, that came too early. */
bool buffering_holds(struct job *job, struct reader reply);
void buffering_advance(struct job *job);
void buffering_forget(struct job *job);

/* saves.c. `data` is the terminal's answer to a save, and what a restore sends back. */
void saves_remember(struct job *job, struct reader data);
const struct screen_image *saves_find(struct job *job, struct reader data);
void saves_free(struct job *job);

/* keyboard.c: says what a terminal's operator error code means. */
void keyboard_explain_error(struct job *job, struct reader code);

#endif
