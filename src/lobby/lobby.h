/*
 * The lobby, which a terminal passes before it has a job: the menu of a listener with several
 * services, and then the chosen service's sign-on.
 */
#ifndef GATE5250_LOBBY_LOBBY_H
#define GATE5250_LOBBY_LOBBY_H
#include "dds/catalog.h"
#include "job/job.h"

/* The [sign_on] section. Times are in milliseconds. */
struct sign_on_settings {
    const char *name; /* of the section, which has none */
    const char *users_file;
    const char *pam_service;
    const char *screen_path;
    long attempts;
    long attempts_for_an_address;
    long lockout;
    long timeout;

    struct buffer users; /* as they were when the configuration was read */
    struct dds_bundle screen;
};

struct lobby {
    struct service service;
    const struct sign_on_settings *sign_on;
};

enum {
    MENU_SERVICES_MAX = 14
};

extern const struct service_type lobby_service;

#define SIGN_ON_RECORD "SIGNON"
#define SIGN_ON_USER_FIELD "USERID"
#define SIGN_ON_PASSWORD_FIELD "PASSWD"

/* Since the daemon started. */
uint64_t sign_on_failure_count(void);
void sign_on_forget_failures(void);

#endif
