#include "cluster/protocol/message.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

/* Generous, since the root's main thread also waits for the disk, and a mistake ends the job. */
double root_silence_limit(double rank_timeout)
{
    return fmax(2 * rank_timeout, 15);
}

/* In a message, the exponents or cores come after the order, and any factors after those. */
static uint32_t *read_numbers(const struct buffer *message)
{
    size_t bytes = message->length - sizeof(struct root_order);
    return memcpy(memory_allocate(bytes + 1, 1), message->text + sizeof(struct root_order), bytes);
}

void order_send(struct world *world, unsigned rank, struct root_order order)
{
    struct buffer message = {0};
    buffer_add(&message, &order, sizeof order);
    if (order.verb == VERB_BATCH)
        buffer_add(&message, order.batch.exponents, order.batch.count * sizeof(uint32_t));
    if (order.verb == VERB_BATCH && order.batch.factors != NULL)
        buffer_add(&message, order.batch.factors, order.batch.factor_bytes);
    if (order.verb == VERB_TEAM)
        buffer_add(&message, order.cpus, order.cpu_count * sizeof(uint32_t));
    world_send(world, rank, CHANNEL_ORDERS, &message);
}

void order_send_to_all(struct world *world, struct root_order order)
{
    for (unsigned rank = 0; rank < world->size; rank++)
        order_send(world, rank, order);
}

struct root_order order_read(const struct buffer *message)
{
    struct root_order order;
    memcpy(&order, message->text, sizeof order);
    if (order.verb == VERB_BATCH)
        order.batch.exponents = read_numbers(message);
    if (order.verb == VERB_BATCH && order.batch.factors != NULL)
        order.batch.factors = (const char *)(order.batch.exponents + order.batch.count);
    if (order.verb == VERB_TEAM)
        order.cpus = read_numbers(message);
    return order;
}

/* In a message, an event's texts come after it. Its pointers are sent too, but only to show which
 * texts were NULL. */
static void write_text(const char *text, struct buffer *message)
{
    if (text != NULL)
        buffer_add(message, text, strlen(text) + 1);
}

static void read_text(const struct buffer *message, size_t *offset, const char **text)
{
    if (*text != NULL) {
        *text = message->text + *offset;
        *offset += strlen(*text) + 1;
    }
}

void event_write(const struct event *event, struct buffer *message)
{
    buffer_add(message, event, sizeof *event);
    write_text(event->outcome.start, message);
    write_text(event->outcome.factor, message);
    write_text(event->outcome.factors, message);
    write_text(event->text, message);
}

bool event_read(const struct buffer *message, size_t *offset, struct event *event)
{
    if (*offset + sizeof(struct report) >= message->length)
        return false;
    memcpy(event, message->text + *offset, sizeof *event);
    *offset += sizeof *event;
    read_text(message, offset, &event->outcome.start);
    read_text(message, offset, &event->outcome.factor);
    read_text(message, offset, &event->outcome.factors);
    read_text(message, offset, &event->text);
    return true;
}

void report_write(const struct report *report, struct buffer *message)
{
    buffer_add(message, report, sizeof *report);
}

struct report report_read(const struct buffer *message)
{
    struct report report;
    memcpy(&report, message->text + message->length - sizeof report, sizeof report);
    return report;
}
