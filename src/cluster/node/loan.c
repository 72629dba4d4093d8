#include "cluster/node/loan.h"

#include <stdlib.h>

static struct thread_offer offer_threads(void *context)
{
    struct loan *loan = context;
    pthread_mutex_lock(&loan->mutex);
    struct thread_offer offer = loan->offer;
    pthread_mutex_unlock(&loan->mutex);
    return offer;
}

/* The loan may have shrunk since this thread was asked for. The thread then stays unpinned, and
 * ends after one operation. */
static void enter_thread(void *context, unsigned index)
{
    struct loan *loan = context;
    pthread_mutex_lock(&loan->mutex);
    bool is_lent = index < loan->offer.threads;
    unsigned cpu = is_lent ? loan->cpus[index - 1] : 0;
    pthread_mutex_unlock(&loan->mutex);
    if (is_lent)
        binding_borrow(loan->binding, cpu);
}

void loan_init(struct loan *loan, const struct binding *binding, struct engine_request *request)
{
    *loan = (struct loan){.binding = binding};
    pthread_mutex_init(&loan->mutex, NULL);
    if (binding->info.lent_cpu < 0)
        return;
    request->enter_thread = enter_thread;
    request->offer_threads = offer_threads;
    request->thread_context = loan;
}

void loan_clear(struct loan *loan)
{
    pthread_mutex_destroy(&loan->mutex);
    free(loan->cpus);
}

void loan_set(struct loan *loan, uint32_t *cpus, size_t count)
{
    pthread_mutex_lock(&loan->mutex);
    free(loan->cpus);
    loan->cpus = cpus;
    loan->offer = (struct thread_offer){1 + (unsigned)count, loan->offer.edition + 1};
    pthread_mutex_unlock(&loan->mutex);
}
