/* A password and an account, as PAM judges them. This waits, for seconds after a failure. */
#ifndef GATE5250_LOBBY_PAM_H
#define GATE5250_LOBBY_PAM_H
#include <stdbool.h>

/* The Unix user is the profile's name in small letters. */
bool pam_accepts(const char *service, const char *user, const char *password, const char *address);

#endif
