/* Decides whether a negotiated connection gets a job, and under which device name. */
#include "job/private.h"

#include "base/log.h"
#include "job/table.h"

#include <stdio.h>
#include <string.h>

enum {
    DEVICE_REQUESTS_MAX = 200
};

static void turn_away(struct connection *connection, const struct gateway *gateway,
                      const char *code, enum ending ending, const char *notice)
{
    const struct peer *peer = connection_peer(connection);

    log_warning(peer->address, "no session for this %s: %s", peer->negotiation.type->name, notice);
    connection_send_startup(connection, code, gateway->system_name,
                            peer->negotiation.environment.device);
    if (peer->negotiation.type->printer)
        connection_dismiss(connection, 0);
    else
        panel_farewell(connection, codepage_find(CCSID_US), gateway->system_name, ending, notice);
}

/* As an IBM i does, ask for another name until the client repeats itself. */
static void device_in_use(struct connection *connection, const struct gateway *gateway,
                          const char *device)
{
    const struct peer *peer = connection_peer(connection);
    char notice[ERROR_TEXT_SIZE];

    if (peer->device_requests < DEVICE_REQUESTS_MAX &&
        strcmp(peer->refused_device, peer->negotiation.environment.device) != 0) {
        connection_send_startup(connection, STARTUP_DEVICE_IN_USE, gateway->system_name, device);
        connection_ask_for_device(connection);
        return;
    }
    snprintf(notice, sizeof(notice), "Device %s is in use by another session.", device);
    turn_away(connection, gateway, STARTUP_DEVICE_IN_USE, ENDING_NOTICE, notice);
}

void job_admit(struct connection *connection, void *context)
{
    const struct service *service = context;
    const struct gateway *gateway = service->gateway;
    const struct peer *peer = connection_peer(connection);
    const char *wanted = peer->negotiation.environment.device;
    char device[NAME_SIZE];
    struct error error;

    if (peer->negotiation.type->printer) {
        turn_away(connection, gateway, STARTUP_WRONG_DEVICE, ENDING_NORMAL,
                  "It is a printer, and this service is for displays.");
    } else if (peer->lacks_tls) {
        turn_away(connection, gateway, STARTUP_FAILED, ENDING_FAILURE,
                  "This port needs TLS. Turn on TLS (or SSL) in your emulator's settings.");
    } else if (!text_is_blank(wanted) && !name_parse(reader_of_string(wanted), device)) {
        error_set(&error, ERROR_PARAMETER_VALUE,
                  "\"%s\" is no device name. Use a letter and up to nine more letters or digits.",
                  wanted);
        turn_away(connection, gateway, STARTUP_NO_SUCH_DEVICE, ENDING_NOTICE, error.text);
    } else if (text_is_blank(wanted) && !table_free_device(device)) {
        turn_away(connection, gateway, STARTUP_FAILED, ENDING_NOTICE,
                  "All automatic device names are in use.");
    } else if (table_find_device(device) != NULL) {
        device_in_use(connection, gateway, device);
    } else if (job_new(connection, service, device, &error) == NULL) {
        turn_away(connection, gateway, STARTUP_FAILED, ENDING_NOTICE, error.text);
    }
}
