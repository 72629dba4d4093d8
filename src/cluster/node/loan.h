/* A loan is the set of cores that idle ranks have lent to this one, to form its team. The engine
 * starts a thread on each. */
#ifndef LLSWEEP_CLUSTER_NODE_LOAN_H
#define LLSWEEP_CLUSTER_NODE_LOAN_H

#include "cluster/node/binding.h"

#include <pthread.h>

struct loan {
    const struct binding *binding;
    pthread_mutex_t mutex; /* guards what follows */
    struct thread_offer offer;
    uint32_t *cpus;
};

/* Makes `request` borrow from the loan, which must outlive it. */
void loan_init(struct loan *loan, const struct binding *binding, struct engine_request *request);
void loan_clear(struct loan *loan);

/* Replaces the cores, and takes over `cpus`. Any thread may call it. */
void loan_set(struct loan *loan, uint32_t *cpus, size_t count);

#endif
