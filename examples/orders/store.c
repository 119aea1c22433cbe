/* Made-up customers and orders. Each job has its own, and nothing is kept. */
#include "orders.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum {
    ORDERS_MAX = 200,
    FIRST_ORDERS = 20,
    DAY = 24 * 60 * 60
};

static const struct customer customers[] = {
    {110, "Harbour Chandlery"}, {120, "Northside Bakery"},   {130, "Valley Cycle Works"},
    {140, "Old Mill Joinery"},  {150, "Market Street Deli"}, {160, "Riverside Nursery"},
    {170, "Summit Outfitters"}, {180, "Corner Hardware"},
};

static const struct {
    const char *name;
    long price;
} items[] = {
    {"Shipping cartons", 145}, {"Pallet wrap", 1890}, {"Barcode labels", 725},
    {"Hand truck", 12900},     {"Packing tape", 310}, {"Steel shelving", 24950},
    {"Work gloves", 680},
};

static struct order orders[ORDERS_MAX];
static size_t order_count;
static long last_number = 1000;

const struct customer *customer_at(size_t index)
{
    return index < COUNT(customers) ? &customers[index] : NULL;
}

const char *customer_name(long number)
{
    for (size_t i = 0; i < COUNT(customers); i++) {
        if (customers[i].number == number)
            return customers[i].name;
    }
    return NULL;
}

struct order *order_at(size_t index)
{
    return index < order_count ? &orders[index] : NULL;
}

struct order *order_numbered(long number)
{
    for (size_t i = 0; i < order_count; i++) {
        if (orders[i].number == number)
            return &orders[i];
    }
    return NULL;
}

struct order order_blank(void)
{
    struct order order = {.number = last_number + 1, .quantity = 1, .price = 100, .status = 'O'};
    time_t next_week = time(NULL) + 7L * DAY;

    strftime(order.due, sizeof(order.due), "%Y-%m-%d", localtime(&next_week));
    return order;
}

bool order_add(const struct order *order)
{
    if (order_count == ORDERS_MAX)
        return false;
    orders[order_count++] = *order;
    last_number = order->number;
    return true;
}

void order_delete(struct order *order)
{
    order_count--;
    memmove(order, order + 1, (size_t)(orders + order_count - order) * sizeof(*order));
}

void store_fill(void)
{
    for (size_t i = 0; i < FIRST_ORDERS; i++) {
        struct order order = order_blank();

        order.customer = customers[i * 3 % COUNT(customers)].number;
        snprintf(order.item, sizeof(order.item), "%s", items[i % COUNT(items)].name);
        order.price = items[i % COUNT(items)].price;
        order.quantity = (long)(i * 7 % 40 + 4);
        order.status = "SSPOPOO"[i < 7 ? i : 3 + i % 4];
        order_add(&order);
    }
}
