/* The configuration's sections and keys, and the rules between them. docs/configuration.md lists
 * them. */
#include "daemon/schema.h"

#include "net/tls.h"

#include <errno.h>
#include <pwd.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const struct setting gateway_keys[] = {
#define AT(member) offsetof(struct gateway, member)
    {"system_name", parse_system_name, AT(system_name), "GATE5250", false},
    {"ccsid", parse_ccsid, AT(ccsid), "37", false},
    {"library_path", parse_paths, AT(library_path), "libraries", false},
    {"decimal_format", parse_decimal_format, AT(conventions.decimal_format), "point", false},
    {"date_format", parse_date_format, AT(conventions.date_order), "MDY", false},
    {"date_separator", parse_separator, AT(conventions.date_separator), "/", false},
    {"time_separator", parse_separator, AT(conventions.time_separator), ":", false},
    {"print_directory", parse_path, AT(print_directory), NULL, false},
    {"reply_timeout", parse_duration, AT(reply_timeout), "3s", false},
    {"emulate_type_ahead", parse_yes_or_no, AT(buffers_keys), "yes", false},
    {0},
#undef AT
};

static const struct setting device_keys[] = {
    {"ccsid", parse_ccsid, offsetof(struct device_rule, ccsid), NULL, false},
    {"query", parse_yes_or_no, offsetof(struct device_rule, query), "yes", false},
    {0},
};

static const struct setting application_keys[] = {
#define AT(member) offsetof(struct application, member)
    {"command", parse_command, AT(command), NULL, false},
    {"connect", parse_endpoint, AT(connect), NULL, false},
    {"library_list", parse_libraries, AT(library_list), NULL, false},
    {"sign_on", parse_sign_on, AT(sign_on), NULL, true},
    {0},
#undef AT
};

static const struct setting listener_keys[] = {
#define AT(member) offsetof(struct terminal_port, member)
    {"address", parse_address, AT(address), NULL, true},
    {"service", parse_text, AT(service_name), NULL, true},
    {"certificate", parse_path, AT(certificate), NULL, false},
    {"private_key", parse_path, AT(private_key), NULL, false},
    {"negotiation_timeout", parse_duration, AT(negotiation_timeout), "15s", false},
    {0},
#undef AT
};

static const struct setting management_keys[] = {
#define AT(member) offsetof(struct management, member)
    {"address", parse_address, AT(address), NULL, false},
    {"socket", parse_socket, AT(socket), NULL, false},
    {"certificate", parse_path, AT(certificate), NULL, false},
    {"private_key", parse_path, AT(private_key), NULL, false},
    {0},
#undef AT
};

static const struct setting operator_keys[] = {
#define AT(member) offsetof(struct caller, member)
    {"token_sha256", parse_digest, AT(token_sha256), NULL, false},
    {"unix_user", parse_text, AT(unix_user), NULL, false},
    {"special_authority", parse_special_authority, AT(special_authority), NULL, false},
    {"devices", parse_words, AT(devices), "*", false},
    {"files", parse_file_patterns, AT(files), "*", false},
    {"allow", parse_allow, AT(allow), NULL, false},
    {0},
#undef AT
};

static void finish_gateway(struct config *config, struct section *section)
{
    struct gateway *gateway = section->settings;

    config->gateway = gateway;
    config->catalog = catalog_new(gateway->library_path, codepage_find(gateway->ccsid));
    config->arena.failed |= config->catalog == NULL;
    if (gateway->print_directory != NULL && access(gateway->print_directory, W_OK) != 0)
        config_warn(config, section_line(section, "print_directory"), "cannot write to %s: %s",
                    gateway->print_directory, strerror(errno));
}

static void finish_device(struct config *config, struct section *section)
{
    struct device_rule **tail = &config->gateway->device_rules;

    while (*tail != NULL)
        tail = &(*tail)->next;
    *tail = section->settings;
}

/* A program or library may be installed after the daemon has started, so these only warn. */
static void finish_application(struct config *config, struct section *section)
{
    struct application *application = section->settings;
    const char *program = application->command.count > 0 ? application->command.items[0] : "";

    application->service.type = &application_service;
    application->service.gateway = config->gateway;
    application->directory = config->directory;
    application->catalog = config->catalog;
    if (section_has(section, "command") == section_has(section, "connect"))
        config_fault(config, section->line, "[application %s] needs either command or connect",
                     section->name);
    if (program[0] == '/' && access(program, X_OK) != 0)
        config_warn(config, section_line(section, "command"), "cannot run %s: %s", program,
                    strerror(errno));
    for (size_t i = 0; i < application->library_list.count && config->catalog != NULL; i++) {
        if (!catalog_has_library(config->catalog, application->library_list.items[i]))
            config_warn(config, section_line(section, "library_list"),
                        "library_path has no folder %s", application->library_list.items[i]);
    }
}

static SSL_CTX *load_tls(struct config *config, const struct section *section,
                         const char *certificate, const char *private_key)
{
    struct error error;

    if ((certificate == NULL) != (private_key == NULL))
        config_fault(config,
                     section_line(section, certificate != NULL ? "certificate" : "private_key"),
                     "TLS needs both certificate and private_key");
    if (certificate == NULL || private_key == NULL)
        return NULL;
    SSL_CTX *tls = tls_server_context(certificate, private_key, &error);
    if (tls == NULL)
        config_fault(config, section_line(section, "certificate"), "%s", error.text);
    return tls;
}

static void finish_listener(struct config *config, struct section *section)
{
    struct terminal_port *port = section->settings;
    struct nearest nearest = {.wanted = port->service_name};

    port->tls = load_tls(config, section, port->certificate, port->private_key);
    port->admit = job_admit;
    for (const struct section *each = config->sections; each != NULL && port->service_name != NULL;
         each = each->next) {
        if (each->kind->keys != application_keys)
            continue;
        nearest_offer(&nearest, each->name);
        if (strcasecmp(each->name, port->service_name) == 0)
            port->service = &((struct application *)each->settings)->service;
    }
    if (port->service == NULL && port->service_name != NULL)
        config_fault(config, section_line(section, "service"), "there is no [application %s]%s%s",
                     port->service_name, nearest.best != NULL ? "; the nearest is " : "",
                     nearest.best != NULL ? nearest.best : "");
}

static void finish_management(struct config *config, struct section *section)
{
    struct management *management = section->settings;

    config->management = management;
    management->gateway = config->gateway;
    management->tls = load_tls(config, section, management->certificate, management->private_key);
    if (management->address.length > 0 && management->certificate == NULL &&
        !address_is_loopback(&management->address))
        config_fault(config, section_line(section, "address"),
                     "beyond loopback, the management port needs certificate and private_key");
}

static bool same_text(const char *a, const char *b)
{
    return a != NULL && b != NULL && strcmp(a, b) == 0;
}

static void finish_operator(struct config *config, struct section *section)
{
    struct caller *caller = section->settings;
    const struct passwd *account = caller->unix_user != NULL ? getpwnam(caller->unix_user) : NULL;
    char profile[NAME_SIZE];

    if (name_parse(reader_of_string(section->name), profile))
        caller->name = arena_string(&config->arena, profile);
    else
        config_fault(
            config, section->line,
            "an operator's name is a user profile: a letter and up to nine more letters or digits");
    if (!section_has(section, "token_sha256") && !section_has(section, "unix_user"))
        config_fault(config, section->line, "[operator %s] needs token_sha256 or unix_user",
                     section->name);
    if (account != NULL)
        caller->uid = account->pw_uid;
    else if (caller->unix_user != NULL)
        config_fault(config, section_line(section, "unix_user"), "there is no Unix user %s",
                     caller->unix_user);
    for (const struct caller *other = config->gateway->operators; other != NULL;
         other = other->next) {
        if (same_text(other->token_sha256, caller->token_sha256) ||
            same_text(other->unix_user, caller->unix_user))
            config_fault(config, section->line, "operator %s has the same token or Unix user",
                         other->name);
    }
    caller->next = config->gateway->operators;
    config->gateway->operators = caller;
}

const struct section_kind section_kinds[] = {
    {"gateway", false, sizeof(struct gateway), gateway_keys, finish_gateway},
    {"device", true, sizeof(struct device_rule), device_keys, finish_device},
    {"application", true, sizeof(struct application), application_keys, finish_application},
    {"listener", true, sizeof(struct terminal_port), listener_keys, finish_listener},
    {"management", false, sizeof(struct management), management_keys, finish_management},
    {"operator", true, sizeof(struct caller), operator_keys, finish_operator},
    {0},
};

struct terminal_port *config_next_port(const struct config *config, const struct section **section)
{
    *section = *section != NULL ? (*section)->next : config->sections;
    while (*section != NULL && (*section)->kind->keys != listener_keys)
        *section = (*section)->next;
    return *section != NULL ? (*section)->settings : NULL;
}
