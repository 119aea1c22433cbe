/*
 * One order, with an F4 prompt for its customer. The ranges, the date and the status are
 * checked by the display file; only what needs the data is checked here.
 */
#include "orders.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void show_customer(struct gate5250_record *record, long number)
{
    gate5250_set_integer(record, "CUSTOMER", number);
    gate5250_set(record, "NAME", customer_name(number));
}

static void prompt_for_customer(struct gate5250_record *detail)
{
    struct gate5250_record *control = record_new("PROMPTCTL");
    struct gate5250_record *row = record_new("PROMPT");
    const struct customer *customer;

    gate5250_set_indicator(control, IN_CLEAR_SUBFILE, true);
    must(gate5250_write(control));
    for (int i = 0; (customer = customer_at((size_t)i)) != NULL; i++) {
        show_customer(row, customer->number);
        must(gate5250_write_row(row, i + 1));
    }
    gate5250_set_indicator(control, IN_CLEAR_SUBFILE, false);
    must(gate5250_exfmt(control));
    while (strcmp(gate5250_key(control), "ENTER") == 0 && gate5250_readc(row)) {
        if (strcmp(gate5250_get(row, "PICK"), "1") == 0)
            show_customer(detail, gate5250_get_integer(row, "CUSTOMER"));
    }
    gate5250_record_free(control);
    gate5250_record_free(row);
}

static void show_order(struct gate5250_record *detail, const struct order *order)
{
    gate5250_set_integer(detail, "NUMBER", order->number);
    show_customer(detail, order->customer);
    gate5250_set(detail, "ITEM", order->item);
    gate5250_set_integer(detail, "QUANTITY", order->quantity);
    set_money(detail, "PRICE", order->price);
    gate5250_set(detail, "DUE", order->due);
    gate5250_set(detail, "STATUS", (char[]){order->status, '\0'});
    gate5250_set(detail, "NOTE", order->note);
}

static void take_order(const struct gate5250_record *detail, struct order *order)
{
    char *cents;
    long whole = strtol(gate5250_get(detail, "PRICE"), &cents, 10);

    order->customer = gate5250_get_integer(detail, "CUSTOMER");
    snprintf(order->item, sizeof(order->item), "%s", gate5250_get(detail, "ITEM"));
    order->quantity = gate5250_get_integer(detail, "QUANTITY");
    order->price = whole * 100 + strtol(cents + 1, NULL, 10);
    snprintf(order->due, sizeof(order->due), "%s", gate5250_get(detail, "DUE"));
    order->status = gate5250_get(detail, "STATUS")[0];
    snprintf(order->note, sizeof(order->note), "%s", gate5250_get(detail, "NOTE"));
}

/* Turns on the indicator of each ERRMSG that applies. The next read turns them off. */
static bool is_valid(struct gate5250_record *detail)
{
    bool bad_customer = customer_name(gate5250_get_integer(detail, "CUSTOMER")) == NULL;
    bool no_item = gate5250_get(detail, "ITEM")[0] == '\0';

    gate5250_set_indicator(detail, IN_BAD_CUSTOMER, bad_customer);
    gate5250_set_indicator(detail, IN_NO_ITEM, no_item);
    return !bad_customer && !no_item;
}

static enum outcome converse(struct gate5250_record *detail)
{
    for (;;) {
        must(gate5250_exfmt(detail));
        if (gate5250_indicator(detail, IN_EXIT))
            return EXITED;
        if (gate5250_indicator(detail, IN_CANCEL))
            return CANCELLED;
        if (gate5250_indicator(detail, IN_PROMPT))
            prompt_for_customer(detail);
        else if (is_valid(detail))
            return SAVED;
    }
}

enum outcome edit_order(struct order *order, const char *title)
{
    struct gate5250_record *detail = record_new("DETAIL");

    gate5250_set(detail, "TITLE", title);
    show_order(detail, order);
    write_once("DETAILKEYS");
    enum outcome outcome = converse(detail);
    if (outcome == SAVED)
        take_order(detail, order);
    gate5250_record_free(detail);
    return outcome;
}
