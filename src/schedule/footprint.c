#include "schedule/footprint.h"

#include "checkpoint/kept_residues.h"
#include "computation/number.h"
#include "primality/test_loop.h"
#include "proof/estimate.h"
#include "search/search.h"
#include "text/size.h"

#include <inttypes.h>
#include <math.h>

/* While one lane's proof is built, each other lane keeps this many copies of a residue. */
#define COPIES_IN_A_WAITING_LANE 4

/* An attempt has its number's folder, two checkpoints, its residues and the draft of a file. When
 * it ends, its proof replaces the last two, and the files stay until the proof is checked and the
 * row is written. */
#define FILES_OF_AN_ATTEMPT 5
#define FILES_OF_AN_ENDED_ATTEMPT 4

/* A short test leaves only its folder and its proof. They stay until the root next syncs the table,
 * which is within SECONDS_UNTIL_REMOVAL. */
#define FILES_OF_A_SHORT_TEST 2
#define SECONDS_UNTIL_REMOVAL 3.0

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static size_t memory_of_step(const struct goal *goal, const struct step *step,
                             const struct engine_request *request, struct modulus number,
                             size_t count)
{
    if (step->kind < STEP_TEST) {
        return step_is_search(step) ? factor_bytes(&step->searching.search, request, number, count)
                                    : 0;
    }
    struct test_spec spec = step_test_spec(step, goal);
    size_t testing = step->kind == STEP_TEST ? test_memory_bytes(&spec, request, number, count) : 0;
    unsigned power = proof_power_for(&step->proof, number);
    if (power == 0)
        return testing;
    size_t copy = number.exponent / 8 + 1,
           lanes = engine_choose_alike(request, number, count).lanes;
    size_t proving =
        proof_memory_bytes(request, number, power) + lanes * COPIES_IN_A_WAITING_LANE * copy;
    return larger(testing, proving) + KEPT_RESIDUES_HELD_BYTES + 2 * copy;
}

size_t footprint_memory(struct cost_model *model, const struct engine_request *request,
                        uint32_t exponent, size_t count)
{
    struct steps steps;
    agenda_steps(&model->agenda, exponent, &steps);
    size_t most = 0;
    for (size_t i = 0; i < steps.count; i++) {
        most = larger(most, memory_of_step(&model->agenda.goal, &steps.at[i], request,
                                           cost_number(model, exponent), count));
    }
    return most;
}

/* Searches within --memory */

bool footprint_admits_search(const struct engine_request *request, const struct search *search,
                             struct modulus number, struct failure *failure)
{
    if (request->search_bytes == 0 || search->method == METHOD_TRIAL)
        return true;
    size_t least = factor_least_bytes(search, request, number);
    return least <= request->search_bytes ||
           fail(failure, STATUS_USAGE,
                "%s on %s with B1 = %" PRIu64 " and B2 = %" PRIu64
                " needs --memory %s or more, and has %s",
                search->method == METHOD_PM1 ? "P-1" : "ECM", number_name(number).text, search->b1,
                search->b2, size_format(least).text, size_format(request->search_bytes).text);
}

static void measure_search(struct search_audit *audit, const struct audited_search *audited)
{
    if (audited->exponent == 0)
        return;
    size_t bytes = factor_least_bytes(&audited->search, &audit->model->request,
                                      cost_number(audit->model, audited->exponent));
    if (bytes > audit->most_bytes) {
        audit->most_bytes = bytes;
        audit->neediest = *audited;
    }
}

/* Among consecutive numbers with the same bounds, the last is the largest and needs most memory. So
 * a search is measured only when the bounds change. */
static void audit_steps(struct search_audit *audit, uint32_t exponent)
{
    struct steps steps;
    agenda_steps(&audit->model->agenda, exponent, &steps);
    for (const struct step *step = steps.at; step < steps.at + steps.count; step++) {
        if (step->kind != STEP_PM1 && step->kind != STEP_CURVES)
            continue;
        const struct search *search = &step->searching.search;
        struct audited_search *latest = &audit->latest[step->kind == STEP_CURVES];
        if (latest->search.b1 != search->b1 || latest->search.b2 != search->b2 ||
            latest->exponent > exponent)
            measure_search(audit, latest);
        *latest = (struct audited_search){*search, exponent};
    }
}

void search_audit_add(struct search_audit *audit, uint32_t exponent)
{
    if (audit->model->request.search_bytes == 0)
        return;
    if (agenda_is_plain(&audit->model->agenda, exponent)) {
        audit->last_plain = exponent;
    } else {
        audit_steps(audit, exponent);
    }
}

bool search_audit_conclude(struct search_audit *audit, struct failure *failure)
{
    if (audit->last_plain > 0)
        audit_steps(audit, audit->last_plain);
    measure_search(audit, &audit->latest[0]);
    measure_search(audit, &audit->latest[1]);
    return audit->neediest.exponent == 0 ||
           footprint_admits_search(&audit->model->request, &audit->neediest.search,
                                   cost_number(audit->model, audit->neediest.exponent), failure);
}

/* The disk */

double footprint_stage_one_chance(struct cost_model *model, uint32_t exponent)
{
    if (!model->agenda.goal.keep_stage_one)
        return 0;
    struct steps steps;
    agenda_steps(&model->agenda, exponent, &steps);
    double chance = 1;
    for (const struct step *step = steps.at; step < steps.at + steps.count; step++) {
        if (step->kind == STEP_PM1)
            return chance;
        chance *= cost_of_step(model, exponent, step).survival;
    }
    return 0;
}

/* Returns the number's last step if that is a test, and otherwise a step that wants no proof. */
static struct step step_with_proof(struct cost_model *model, uint32_t exponent)
{
    struct steps steps;
    agenda_steps(&model->agenda, exponent, &steps);
    bool is_tested = steps.count > 0 && steps.at[steps.count - 1].kind == STEP_TEST;
    return is_tested ? steps.at[steps.count - 1] : (struct step){.kind = STEP_SETTLE};
}

/* How many of the shortest tests all the ranks can end before the files of the first are gone. */
static double count_short_tests(struct cost_model *model, const uint32_t *exponents, size_t count,
                                double weight, unsigned ranks)
{
    double tests = 0, seconds = SECONDS_UNTIL_REMOVAL * ranks;
    for (size_t i = 0; i < count && seconds > 0; i++) {
        struct step test = step_with_proof(model, exponents[i]);
        if (proof_power_for(&test.proof, cost_number(model, exponents[i])) == 0)
            continue;
        struct outlook outlook = cost_of(model, exponents[i]);
        tests += fmin(weight, seconds / outlook.seconds) * outlook.test_chance;
        seconds -= weight * outlook.seconds;
    }
    return tests;
}

struct proof_disk footprint_disk(struct cost_model *model, const uint32_t *exponents, size_t count,
                                 double weight, unsigned ranks)
{
    struct proof_disk disk = {0};
    if (!proof_is_wanted(&model->agenda.goal.test.proof))
        return disk;
    double idle = ranks, all_attempts = 0;
    for (size_t i = count; i-- > 0;) {
        struct modulus number = cost_number(model, exponents[i]);
        struct step test = step_with_proof(model, number.exponent);
        unsigned power = proof_power_for(&test.proof, number);
        if (power == 0)
            continue;
        double tested = weight * cost_of(model, number.exponent).test_chance;
        all_attempts += weight * (1 + test.twice);
        if (test.proof.keep) {
            disk.lasting += tested * proof_file_bytes(number, power);
            disk.lasting_files += tested;
        }
        if (idle > 0) {
            unsigned lanes = engine_choose_alike(&model->request, number, i + 1).lanes;
            double attempts = fmin(weight * (1 + test.twice), ceil(idle * lanes));
            disk.passing +=
                attempts * (proof_kept_bytes(number, power) + proof_file_bytes(number, power));
            idle -= attempts / lanes;
        }
    }
    /* A small test has as many files as a large one, so the count peaks when every lane is in
     * use. */
    unsigned lanes = model->request.engine == ENGINE_GMP ? 1 : ENGINE_MAX_LANES;
    double running = fmin(all_attempts, (double)ranks * lanes);
    double of_long_tests = FILES_OF_AN_ATTEMPT * running +
                           FILES_OF_AN_ENDED_ATTEMPT * fmin(all_attempts - running, running);
    double of_short_tests =
        FILES_OF_A_SHORT_TEST * count_short_tests(model, exponents, count, weight, ranks);
    disk.passing_files = fmax(of_long_tests, of_short_tests);
    return disk;
}
