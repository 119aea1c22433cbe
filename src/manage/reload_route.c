/* /v1/reload, and what /v1/status says of the last reload. */
#include "manage/request.h"

#include "base/json_text.h"
#include "base/log.h"
#include "manage/status.h"

static void reply_with_warnings(struct evhttp_request *http, const struct findings *warnings)
{
    struct buffer out = reply_begin();

    if (warnings->count > 0)
        findings_write(&out, "warnings", warnings);
    reply_json(http, &out);
}

static void answer(void *context, const struct reload_outcome *outcome)
{
    struct reader faults = buffer_reader(&outcome->faults.lines);
    struct reader first = reader_take_other_than(&faults, '\n');
    struct error error;

    if (outcome->worked) {
        reply_with_warnings(context, &outcome->warnings);
        return;
    }
    if (outcome->faults.count > 1)
        error_set(&error, ERROR_RELOAD_FAILED,
                  "The old settings stay in force. The log has all %d faults; the first is: %.*s",
                  outcome->faults.count, (int)first.left, first.next);
    else
        error_set(&error, ERROR_RELOAD_FAILED, "The old settings stay in force: %.*s",
                  (int)first.left, first.next);
    reply_error(context, &error);
}

bool route_reload(const struct request *request, struct error *error)
{
    if (!authority_covers_all_jobs(request->caller))
        return fail(error, ERROR_JOB_AUTHORITY,
                    "A reload concerns all jobs, so %s needs *JOBCTL and all devices.",
                    request->caller->name);
    if (!status_daemon()->reload(answer, request->http, error))
        return false;
    log_info(NULL, "operator %s asks for a reload", request->caller->name);
    return true;
}

void write_last_reload(struct buffer *out)
{
    const struct reload_outcome *outcome = status_daemon()->last_reload;

    if (outcome->time == 0) {
        json_text_name(out, "last_reload");
        buffer_text(out, "null");
        return;
    }
    json_text_open(out, "last_reload", '{');
    json_text_time(out, "time", outcome->time);
    json_text_flag(out, "ok", outcome->worked);
    findings_write(out, "faults", &outcome->faults);
    findings_write(out, "warnings", &outcome->warnings);
    json_text_close(out, '}');
}
