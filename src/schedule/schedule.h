/* The scheduling policy: which numbers a rank gets when it asks for work. It uses neither MPI nor a
 * clock, so that `plan` and the tests can drive it with imaginary ranks.
 *
 *             schedule_add                    schedule_deal            schedule_step_done
 *     agenda -------------> the backlog of --------------> a lease ------------------> agenda
 *                           its next step                  |   ^
 *                                                          v   |
 *                   repeats: more attempts, checks of proofs, and work that was taken back
 *
 * To deal a batch is to give it to a rank. A rank asks for its next batch shortly before it
 * finishes the present one. So it does not wait, and does not hold work that an idle rank could do.
 * A withdrawn rank is dealt nothing, because it has failed or is handing its work back. */
#ifndef LLSWEEP_SCHEDULE_SCHEDULE_H
#define LLSWEEP_SCHEDULE_SCHEDULE_H

#include "schedule/batching.h"
#include "schedule/cost_model.h"
#include "schedule/lease.h"
#include "schedule/part_queue.h"
#include "schedule/teams.h"

struct rank_work {
    bool withdrawn;
    unsigned host; /* the lowest rank there */
    /* Kept only by the host's lowest rank: how many ranks there are not withdrawn. */
    unsigned host_working;
    struct lease *leases;
};

struct schedule {
    struct cost_model *model;
    enum order order;
    unsigned ranks;
    unsigned working; /* ranks that are not withdrawn */
    struct rank_work *by_rank;
    struct teams *teams; /* may be NULL */
    bool stuck;          /* nothing could be dealt, and nothing has changed since */
    double shortest;     /* the least seconds that a batch should take */

    /* The schedule calls `take_up` when a number's turn comes for a step that is not simply dealt.
     * For a STEP_SETTLE, the root does the step at once. For a search in parts, it asks for them
     * with schedule_parts; `parts` is their count if the search is trial factoring or P-1. Set
     * these three before the first deal. `earlier_cut` may be NULL. */
    void (*take_up)(void *context, uint32_t exponent, unsigned parts);
    earlier_cut *earlier_cut;
    void *context;

    struct backlog backlogs[STEP_KIND_COUNT];
    struct {
        size_t count;
        double later_seconds; /* the expected cost of their further steps */
    } under_way[STEP_KIND_COUNT];
    struct part_queue parts;
    bool has_cancelled; /* some rank may hold a cancelled batch */
    struct lease *repeats;

    unsigned *asking; /* a ring of ranks, in the order that they asked */
    unsigned asking_first;
    unsigned asking_count;

    double waiting; /* seconds of work not dealt yet */
    double dealt;   /* seconds of work dealt and not done yet */
};

/* Takes over `exponents`, which are ascending and came from malloc. `model` is borrowed. */
void schedule_init(struct schedule *schedule, struct cost_model *model, enum order order,
                   unsigned ranks, uint32_t *exponents, size_t count);
void schedule_clear(struct schedule *schedule);

/* Call this before the first deal. The schedule borrows the teams, and keeps them told of what each
 * rank does. */
void schedule_use_teams(struct schedule *schedule, struct teams *teams);

/* Call this before the first deal too. Without it, all ranks count as being on one host. */
void schedule_set_host(struct schedule *schedule, unsigned rank, unsigned lowest_rank_there);

/* Notes that a rank wants one batch. At first they all do. */
void schedule_request(struct schedule *schedule, unsigned rank);

/* Deals a batch to one of the ranks that want one. False if none can have any for now. */
bool schedule_deal(struct schedule *schedule, unsigned *rank, struct batch *batch);

/* To be called once for each number of a batch, when the rank has done with it. */
void schedule_ended(struct schedule *schedule, unsigned rank, uint32_t exponent);

/* To be called once when a number's step is over, with all its batches, attempts and checks. */
void schedule_step_done(struct schedule *schedule, enum step_kind kind);

/* Puts the number into the backlog of its next step. */
void schedule_add(struct schedule *schedule, uint32_t exponent);

/* Asks for some parts of a number's search. */
void schedule_parts(struct schedule *schedule, uint32_t exponent, const struct step *step,
                    struct part_range range);

/* Cancels the number's parts after `above`, and returns how many of them were still waiting. A
 * cancelled batch that a rank already has either ends as usual, or comes back through
 * schedule_take_cancelled. */
uint64_t schedule_cancel_parts(struct schedule *schedule, uint32_t exponent, uint64_t above);

/* Lists the ranks whose only batch is cancelled and too long to wait for, and returns how many they
 * are. */
unsigned schedule_choose_recalls(struct schedule *schedule, unsigned *ranks);

/* Ends a cancelled batch of a rank that is about to be withdrawn. False if it holds none. */
bool schedule_take_cancelled(struct schedule *schedule, unsigned rank, uint32_t *exponent,
                             struct step *step);

/* Asks for one more attempt at a test. `ranks` had the one or two `attempts` so far, and are
 * avoided. */
void schedule_another_attempt(struct schedule *schedule, const struct step *step,
                              const uint32_t *exponents, size_t count, const unsigned *ranks,
                              unsigned attempts);

/* The first asks for the check of a test's proof, and the second for a new attempt at that test.
 * Both go to a host other than that of `prover`, or failing that to another rank. `prover` may be
 * NO_RANK. */
void schedule_certify(struct schedule *schedule, const struct step *test, uint32_t exponent,
                      unsigned prover);
void schedule_retest(struct schedule *schedule, const struct step *test, uint32_t exponent,
                     unsigned attempt, unsigned prover);

/* Deals the rank nothing more. */
void schedule_pause(struct schedule *schedule, unsigned rank);

/* Pauses the rank, and takes back the numbers that it has not ended. The caller must give
 * schedule_credit the seconds that the rank was dealt and will never do. */
void schedule_withdraw(struct schedule *schedule, unsigned rank);

/* Splits the rank's batches into one for each number, so that different ranks can take them
 * over. */
void schedule_split(struct schedule *schedule, unsigned rank);

/* Marks the rank's batch with this number, so that whoever takes it over distrusts its
 * checkpoints. */
void schedule_distrust(struct schedule *schedule, unsigned rank, uint32_t exponent);

/* A withdrawn rank works again, and wants a batch. */
void schedule_readmit(struct schedule *schedule, unsigned rank);

/* Notes that so many seconds of the dealt batches are done. */
void schedule_credit(struct schedule *schedule, double seconds);

/* Seconds of work not done yet, dealt or not. */
double schedule_unfinished(const struct schedule *schedule);

#endif
