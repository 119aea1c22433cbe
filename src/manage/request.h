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

/* callers.c. `unix_socket` is the connection's descriptor, or -1 on TCP. */
const struct caller *callers_identify(struct evhttp_request *http,
                                      const struct management *settings, int unix_socket,
                                      struct error *error);

/* query_routes.c */
route_handler route_jobs, route_qwsrtvoi, route_qsnqry5250, route_screen, route_health;

/* control_routes.c */
route_handler route_qwssprst, route_qwssetws, route_qwsqryws, route_message, route_end;

#endif
