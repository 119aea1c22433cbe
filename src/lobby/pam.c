/* PAM: see pam.h. Without it, the configuration refuses "sign_on = pam". */
#include "lobby/pam.h"

#if HAVE_PAM

#include "base/log.h"
#include "base/text.h"
#include "net/address.h"

#include <ctype.h>
#include <libgen.h>
#include <limits.h>
#include <security/pam_appl.h>
#include <stdlib.h>
#include <string.h>

/* There is one answer to give, and nobody to show a message to. */
static int converse(int count, const struct pam_message **messages, struct pam_response **responses,
                    void *password)
{
    *responses = calloc((size_t)count, sizeof(**responses));
    if (*responses == NULL)
        return PAM_BUF_ERR;
    for (int i = 0; i < count; i++) {
        if (messages[i]->msg_style == PAM_PROMPT_ECHO_OFF)
            (*responses)[i].resp = strdup(password);
    }
    return PAM_SUCCESS;
}

/* A service with a slash is the path of its own file. */
static int start(const char *service, const char *user, const struct pam_conv *conversation,
                 pam_handle_t **handle)
{
    char folder[PATH_MAX];

    if (strchr(service, '/') == NULL)
        return pam_start(service, user, conversation, handle);
    text_copy(folder, sizeof(folder), service);
    return pam_start_confdir(strrchr(service, '/') + 1, user, conversation, dirname(folder),
                             handle);
}

bool pam_accepts(const char *service, const char *user, const char *password, const char *address)
{
    const struct pam_conv conversation = {converse, (void *)password};
    pam_handle_t *handle = NULL;
    struct endpoint client;
    char login[NAME_SIZE];
    struct error error;

    text_copy(login, sizeof(login), user[0] != '\0' ? user : "*");
    for (char *each = login; *each != '\0'; each++)
        *each = (char)tolower((unsigned char)*each);
    int status = start(service, login, &conversation, &handle);
    if (status != PAM_SUCCESS) {
        log_error(NULL, "cannot start PAM service %s: %s", service, pam_strerror(handle, status));
        return false;
    }
    if (endpoint_parse(address, NULL, &client, &error))
        pam_set_item(handle, PAM_RHOST, client.host);
    status = pam_authenticate(handle, PAM_SILENT | PAM_DISALLOW_NULL_AUTHTOK);
    if (status == PAM_SUCCESS)
        status = pam_acct_mgmt(handle, PAM_SILENT | PAM_DISALLOW_NULL_AUTHTOK);
    pam_end(handle, status);
    return status == PAM_SUCCESS && user[0] != '\0';
}

#else

bool pam_accepts(const char *service, const char *user, const char *password, const char *address)
{
    (void)service;
    (void)user;
    (void)password;
    (void)address;
    return false;
}

#endif
