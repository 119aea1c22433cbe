/* Who is calling, and IBM's three questions: may they see this job, its device, and its file? */
#include "manage/request.h"

#include "base/token.h"
#include "job/table.h"

#include <fnmatch.h>
#include <openssl/crypto.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const char *everything[] = {"*"};

static const struct caller root = {
    .name = "ROOT",
    .special_authority = AUTHORITY_JOB_CONTROL,
    .devices = {everything, COUNT(everything)},
    .files = {everything, COUNT(everything)},
    .allow = ALLOW_SCREENS | ALLOW_CONTROL,
};

static const struct caller *by_token(const char *header, const struct caller *operators,
                                     struct error *error)
{
    static const char scheme[] = "Bearer ";
    char digest[TOKEN_TEXT_SIZE];

    if (header != NULL && strncasecmp(header, scheme, strlen(scheme)) == 0 &&
        token_digest(header + strlen(scheme), digest)) {
        for (const struct caller *each = operators; each != NULL; each = each->next) {
            if (each->token_sha256 != NULL &&
                CRYPTO_memcmp(each->token_sha256, digest, sizeof(digest)) == 0)
                return each;
        }
    }
    error_set(error, ERROR_NOT_AUTHENTICATED,
              header == NULL ? "Send a token, as \"Authorization: Bearer TOKEN\"."
                             : "That token belongs to no operator.");
    return NULL;
}

static const struct caller *by_credentials(int socket, const struct caller *operators,
                                           struct error *error)
{
    struct ucred peer;
    socklen_t length = sizeof(peer);

    if (getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &length) != 0) {
        error_set(error, ERROR_NOT_AUTHENTICATED, "The caller's Unix user cannot be learnt.");
        return NULL;
    }
    if (peer.uid == 0)
        return &root;
    for (const struct caller *each = operators; each != NULL; each = each->next) {
        if (each->unix_user != NULL && each->uid == peer.uid)
            return each;
    }
    error_set(error, ERROR_NOT_AUTHENTICATED,
              "No [operator] section has Unix user %u as its unix_user.", peer.uid);
    return NULL;
}

const struct caller *authority_identify(struct evhttp_request *http,
                                        const struct management *settings, int unix_socket,
                                        struct error *error)
{
    const char *header =
        evhttp_find_header(evhttp_request_get_input_headers(http), "Authorization");

    if (header == NULL && unix_socket >= 0)
        return by_credentials(unix_socket, settings->operators, error);
    return by_token(header, settings->operators, error);
}

static bool matches_any(struct words patterns, const char *name)
{
    for (size_t i = 0; i < patterns.count; i++) {
        if (fnmatch(patterns.items[i], name, FNM_CASEFOLD) == 0)
            return true;
    }
    return false;
}

bool authority_covers_job(const struct caller *caller, const struct job *job)
{
    return (caller->special_authority & AUTHORITY_JOB_CONTROL) ||
           strcmp(caller->name, job->user) == 0;
}

bool authority_covers_device(const struct caller *caller, const struct job *job)
{
    return matches_any(caller->devices, job->device);
}

/* Only a pattern for everything matches a library and file that no name could spell. */
bool authority_covers_all_files(const struct caller *caller)
{
    return matches_any(caller->files, " / ");
}

bool authority_covers_file(const struct caller *caller, const struct formats *formats)
{
    char qualified[2 * NAME_SIZE];

    snprintf(qualified, sizeof(qualified), "%s/%s", formats->library, formats->file);
    return formats->file[0] == '\0' || matches_any(caller->files, qualified);
}

struct job *authority_find_job(const struct request *request, struct formats *formats,
                               struct error *error)
{
    const struct caller *caller = request->caller;
    const char *internal_id = "";
    const char *name = "";
    struct job *job;

    if (!json_get_string(request->parameters, "job", false, &name, error) ||
        !json_get_string(request->parameters, "internal_id", false, &internal_id, error) ||
        (job = table_find(name, internal_id, error)) == NULL)
        return NULL;
    job_describe(job, formats);
    if (!authority_covers_job(caller, job))
        error_set(error, ERROR_JOB_AUTHORITY,
                  "Operator %s needs *JOBCTL for the jobs of other users.", caller->name);
    else if (!authority_covers_device(caller, job) || !authority_covers_file(caller, formats))
        error_set(error, ERROR_OBJECT_AUTHORITY,
                  "Operator %s has no authority to this job's device or display file.",
                  caller->name);
    else
        return job;
    return NULL;
}
