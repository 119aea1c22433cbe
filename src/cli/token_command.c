/* gate5250 token new. */
#include "cli/cli.h"

#include "base/token.h"

#include <stdio.h>

enum exit_code command_token_new(const struct invocation *invocation)
{
    const char *name =
        invocation->arguments.count > 0 ? invocation->arguments.items[0] : "monitoring";
    char token[TOKEN_TEXT_SIZE];
    char digest[TOKEN_TEXT_SIZE];
    char profile[NAME_SIZE];

    if (!name_parse(reader_of_string(name), profile))
        return complain(EXIT_USAGE,
                        "an operator's name is a letter and up to nine more letters or digits");
    token_new(token);
    if (!token_digest(token, digest))
        return complain(EXIT_REFUSED, "OpenSSL has no SHA-256");
    if (invocation->options[OPTION_JSON] != NULL) {
        printf("{\"token\":\"%s\",\"token_sha256\":\"%s\"}\n", token, digest);
        return EXIT_OK;
    }
    printf(
        "Token: %s\n\n"
        "Give the token to its user; it cannot be shown again. Add this to the configuration:\n\n"
        "[operator %s]\n"
        "token_sha256 = %s\n"
        "special_authority = *JOBCTL\n",
        token, name, digest);
    return EXIT_OK;
}
