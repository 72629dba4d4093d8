#include "arith/fft/team.h"

#include "base/memory.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

struct member {
    struct team *team;
    unsigned index;
    pthread_t thread;
};

struct team {
    struct engine_request request;
    struct member *members;
    unsigned size;

    pthread_mutex_t lock;
    pthread_cond_t wake;
    uint64_t tasks_given;
    void (*task)(void *context, unsigned member); /* NULL dismisses the members */
    void *context;

    atomic_uint arrived;
    atomic_uint barriers_passed;
};

static void *serve(void *argument)
{
    const struct member *member = argument;
    struct team *team = member->team;
    if (team->request.enter_thread != NULL)
        team->request.enter_thread(team->request.thread_context, member->index);

    for (uint64_t tasks_taken = 0;; tasks_taken++) {
        pthread_mutex_lock(&team->lock);
        while (team->tasks_given == tasks_taken)
            pthread_cond_wait(&team->wake, &team->lock);
        pthread_mutex_unlock(&team->lock);
        if (team->task == NULL)
            return NULL;
        team->task(team->context, member->index);
        team_barrier(team);
    }
}

struct team *team_start(const struct engine_request *request)
{
    struct team *team = memory_allocate(1, sizeof *team);
    team->request = *request;
    team->members = memory_allocate(request->threads, sizeof *team->members);
    pthread_mutex_init(&team->lock, NULL);
    pthread_cond_init(&team->wake, NULL);
    for (team->size = 1; team->size < request->threads; team->size++) {
        struct member *member = &team->members[team->size];
        *member = (struct member){.team = team, .index = team->size};
        if (pthread_create(&member->thread, NULL, serve, member) != 0)
            break;
    }
    return team;
}

static void give_task(struct team *team, void (*task)(void *, unsigned), void *context)
{
    pthread_mutex_lock(&team->lock);
    team->task = task;
    team->context = context;
    team->tasks_given++;
    pthread_cond_broadcast(&team->wake);
    pthread_mutex_unlock(&team->lock);
}

void team_stop(struct team *team)
{
    give_task(team, NULL, NULL);
    for (unsigned i = 1; i < team->size; i++)
        pthread_join(team->members[i].thread, NULL);
    pthread_cond_destroy(&team->wake);
    pthread_mutex_destroy(&team->lock);
    free(team->members);
    free(team);
}

unsigned team_size(const struct team *team)
{
    return team->size;
}

void team_run(struct team *team, void (*task)(void *context, unsigned member), void *context)
{
    if (team->size > 1)
        give_task(team, task, context);
    task(context, 0);
    team_barrier(team);
}

/* The waits are microseconds, too short to sleep. Yielding keeps members that share a core going.
 */
void team_barrier(struct team *team)
{
    if (team->size == 1)
        return;
    unsigned passed = atomic_load(&team->barriers_passed);
    if (atomic_fetch_add(&team->arrived, 1) + 1 == team->size) {
        atomic_store(&team->arrived, 0);
        atomic_store(&team->barriers_passed, passed + 1);
    }
    while (atomic_load(&team->barriers_passed) == passed)
        sched_yield();
}
