/* /v1/upgrade. The process that is asked answers, though it is an old one by then. */
#include "manage/request.h"

#include "base/json_text.h"
#include "base/log.h"
#include "manage/status.h"

static void answer(void *http, const struct upgrade_outcome *outcome, const struct error *error)
{
    if (error != NULL) {
        reply_error(http, error);
        return;
    }
    struct buffer out = reply_begin();
    json_text_integer(&out, "pid", outcome->pid);
    json_text_string(&out, "version", outcome->version);
    json_text_integer(&out, "old_jobs", (int64_t)outcome->old_jobs);
    if (outcome->warnings->count > 0)
        findings_write(&out, "warnings", outcome->warnings);
    reply_json(http, &out);
}

bool route_upgrade(const struct request *request, struct error *error)
{
    if (!authority_covers_all_jobs(request->caller))
        return fail(error, ERROR_JOB_AUTHORITY,
                    "An upgrade concerns all jobs, so %s needs *JOBCTL and all devices.",
                    request->caller->name);
    if (!status_daemon()->upgrade(answer, request->http, error))
        return false;
    log_info(NULL, "operator %s asks for an upgrade", request->caller->name);
    return true;
}
