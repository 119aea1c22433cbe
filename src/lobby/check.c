/* Checking passwords: see check.h. */
#include "lobby/check.h"

#include "base/log.h"
#include "lobby/pam.h"
#include "lobby/throttle.h"
#include "loop/worker.h"
#include "users/users.h"

#include <stdlib.h>
#include <string.h>

struct check {
    struct task task;
    const struct sign_on_settings *settings;
    int *holds;
    struct origin origin;
    enum sign_on method;
    char user[NAME_SIZE];
    char password[PASSWORD_SIZE];
    enum verdict verdict;
    void (*done)(void *context, enum verdict verdict); /* NULL once cancelled */
    void *context;
    bool is_waiting;
    TAILQ_ENTRY(check) link;
};

static TAILQ_HEAD(, check) waiting = TAILQ_HEAD_INITIALIZER(waiting);
static int running;

/* A change to the file counts at once. While it is faulty, the last that was loaded stands. */
static bool file_accepts(const struct check *check)
{
    struct buffer current = buffer_with_limit((size_t)2 * USERS_FILE_MAX);
    struct error error;
    struct user user;
    bool is_valid = users_read(check->settings->users_file, &current, &error);

    if (!is_valid)
        log_warning(NULL, "%s; using the users that were loaded before", error.text);
    bool is_known = users_find(buffer_reader(is_valid ? &current : &check->settings->users),
                               check->user, &user);
    buffer_release(&current);
    return password_matches(check->password, is_known ? user.hash : NULL);
}

static void run(struct task *task)
{
    struct check *check = CONTAINER_OF(task, struct check, task);

    if (check->verdict != VERDICT_THROTTLED &&
        (check->method == SIGN_ON_PAM ? pam_accepts(check->settings->pam_service, check->user,
                                                    check->password, check->origin.address)
                                      : file_accepts(check)))
        check->verdict = VERDICT_ACCEPTED;
    explicit_bzero(check->password, sizeof(check->password));
}

static void release(struct check *check)
{
    --*check->holds;
    explicit_bzero(check, sizeof(*check));
    free(check);
}

static void start_next(void)
{
    struct check *check = TAILQ_FIRST(&waiting);

    if (check == NULL || running == PASSWORD_THREADS)
        return;
    TAILQ_REMOVE(&waiting, check, link);
    check->is_waiting = false;
    check->verdict = throttle_blocks(check->settings, check->user, &check->origin.host)
                         ? VERDICT_THROTTLED
                         : VERDICT_REFUSED;
    running++;
    worker_submit(&check->task);
}

/* The name is left out of the log, since people type their password in its place. */
static void finish(struct task *task)
{
    struct check *check = CONTAINER_OF(task, struct check, task);

    running--;
    if (check->verdict == VERDICT_ACCEPTED) {
        throttle_forgive(check->user);
    } else if (check->verdict == VERDICT_REFUSED) {
        throttle_note_failure(check->user, &check->origin.host);
        log_warning(check->origin.address, "sign-on failed");
    } else {
        log_warning(check->origin.address, "sign-on refused unchecked, after too many failures");
    }
    if (check->done != NULL)
        check->done(check->context, check->verdict);
    release(check);
    start_next();
}

struct check *check_start(const struct job *job, const struct sign_on_settings *settings,
                          struct credentials credentials,
                          void (*done)(void *context, enum verdict verdict), void *context)
{
    struct check *check = malloc(sizeof(*check));

    if (check == NULL)
        return NULL;
    *check = (struct check){{run, finish, LANE_PASSWORDS, NULL},
                            settings,
                            job->service->gateway->holds,
                            job->origin,
                            credentials.method,
                            .done = done,
                            .context = context,
                            .is_waiting = true};
    ++*check->holds;
    text_copy(check->user, sizeof(check->user), credentials.user);
    text_copy(check->password, sizeof(check->password), credentials.password);
    TAILQ_INSERT_TAIL(&waiting, check, link);
    start_next();
    return check;
}

void check_cancel(struct check *check)
{
    if (check == NULL)
        return;
    check->done = NULL;
    if (check->is_waiting) {
        TAILQ_REMOVE(&waiting, check, link);
        release(check);
    }
}
