/* What the parts of src/job share. */
#ifndef GATE5250_JOB_PRIVATE_H
#define GATE5250_JOB_PRIVATE_H

#include "job/job.h"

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

/* Puts a screen back with its keyboard and read, or answers that read with the held key. */
void dialogue_hand_back(struct job *job, const struct screen_image *image, struct held_key *held);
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
    int handle;                 /* of a suspension */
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

/* keyboard.c: says what a terminal's operator error code means. */
void keyboard_explain_error(struct job *job, struct reader code);

#endif
