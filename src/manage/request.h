/* One management request, and the routes that answer it. Private to src/manage. */
#ifndef GATE5250_MANAGE_REQUEST_H
#define GATE5250_MANAGE_REQUEST_H

#include "base/json.h"
#include "job/job.h"
#include "manage/manage.h"

#include <event2/http.h>

struct request {
    struct evhttp_request *http;
    const struct caller *caller; /* NULL on a route that anyone may use */
    json_object *parameters;     /* from the query, or the body of a POST */
};

/* A route answers and returns true, now or through a callback; or returns false with an error. */
typedef bool route_handler(const struct request *request, struct error *error);

/* routes.c */
void routes_dispatch(struct evhttp_request *http, const struct management *settings,
                     int unix_socket);

/* These take over the answer. */
void reply_json(struct evhttp_request *http, json_object *answer);
void reply_bytes(struct evhttp_request *http, struct buffer *answer);
void reply_error(struct evhttp_request *http, const struct error *error);

/* authority.c. `unix_socket` is the connection's descriptor, or -1 on TCP. */
const struct caller *authority_identify(struct evhttp_request *http,
                                        const struct management *settings, int unix_socket,
                                        struct error *error);
bool authority_covers_job(const struct caller *caller, const struct job *job);
bool authority_covers_device(const struct caller *caller, const struct job *job);
bool authority_covers_all_files(const struct caller *caller);
bool authority_covers_file(const struct caller *caller, const struct formats *formats);

/* The job that the request names and what it shows, if the caller has authority to all three. */
struct job *authority_find_job(const struct request *request, struct formats *formats,
                               struct error *error);

/* query_routes.c */
route_handler route_jobs, route_qwsrtvoi, route_screen, route_health;

/* control_routes.c */
route_handler route_qwssprst, route_message, route_end;

#endif
