#include "computation/supervisor.h"

#include "base/note.h"

#define MESSAGE_SIZE 512

void snapshot_begin(struct snapshot *snapshot, struct modulus number, enum method method,
                    unsigned attempt, const char *settings)
{
    *snapshot = (struct snapshot){number, method, attempt, .settings = settings};
    for (unsigned i = 0; i < SNAPSHOT_MAX_RESIDUES; i++)
        mpz_init(snapshot->residues[i]);
}

void snapshot_init(struct snapshot *snapshot)
{
    snapshot_begin(snapshot, (struct modulus){0}, 0, 0, NULL);
}

void snapshot_clear(struct snapshot *snapshot)
{
    for (unsigned i = 0; i < SNAPSHOT_MAX_RESIDUES; i++)
        mpz_clear(snapshot->residues[i]);
}

enum directive supervisor_poll(const struct supervisor *supervisor, const struct modulus *numbers,
                               size_t count, double fraction)
{
    if (supervisor->poll == NULL)
        return DIRECTIVE_CONTINUE;
    return supervisor->poll(supervisor->context, numbers, count, fraction);
}

bool supervisor_restore(const struct supervisor *supervisor, struct snapshot *snapshot,
                        unsigned age)
{
    return supervisor->restore != NULL && supervisor->restore(supervisor->context, snapshot, age);
}

bool supervisor_reject(const struct supervisor *supervisor, const struct snapshot *snapshot,
                       unsigned age)
{
    return supervisor->reject != NULL && supervisor->reject(supervisor->context, snapshot, age);
}

void supervisor_save(const struct supervisor *supervisor, const struct snapshot *snapshot)
{
    if (supervisor->save != NULL)
        supervisor->save(supervisor->context, snapshot);
}

void supervisor_discard(const struct supervisor *supervisor, const struct snapshot *snapshot)
{
    if (supervisor->discard != NULL)
        supervisor->discard(supervisor->context, snapshot);
}

const char *supervisor_known_factors(const struct supervisor *supervisor, struct modulus number)
{
    return supervisor->known_factors != NULL
               ? supervisor->known_factors(supervisor->context, number)
               : NULL;
}

void supervisor_abandon(const struct supervisor *supervisor, struct modulus number,
                        const char *format, ...)
{
    char reason[MESSAGE_SIZE];
    PRINT_ARGUMENTS(reason, format);
    if (supervisor->abandon != NULL)
        supervisor->abandon(supervisor->context, number, reason);
}

void supervisor_warn(const struct supervisor *supervisor, struct modulus number, const char *format,
                     ...)
{
    char message[MESSAGE_SIZE];
    PRINT_ARGUMENTS(message, format);
    if (supervisor->warn != NULL)
        supervisor->warn(supervisor->context, number, message);
}

struct planning {
    const struct supervisor *supervisor;
    const struct modulus *first;
    bool stopped;
};

/* Nothing is in hand yet, so there is nothing to save. */
static bool planning_goes_on(void *context)
{
    struct planning *planning = context;
    planning->stopped =
        supervisor_poll(planning->supervisor, planning->first, 1, 0) == DIRECTIVE_STOP;
    return !planning->stopped;
}

bool supervisor_plan(const struct supervisor *supervisor, const struct engine_request *request,
                     const struct modulus *numbers, size_t count, double squarings,
                     struct engine_plan *plan)
{
    struct planning planning = {supervisor, numbers, false};
    const struct engine_work work = {squarings, planning_goes_on, &planning};
    *plan = engine_measure(request, numbers, count, &work);
    return !planning.stopped;
}
