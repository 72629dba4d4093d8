#include "arith/fft/speed_model.h"
#include "base/memory.h"
#include "cli/account.h"
#include "cli/command.h"
#include "cli/factor_options.h"
#include "cli/sweep_options.h"
#include "cli/test_options.h"
#include "cli/watch.h"
#include "cluster/node/advice.h"
#include "cluster/node/binding.h"
#include "input/set.h"
#include "primality/test_loop.h"
#include "record/steps.h"
#include "row/row.h"
#include "schedule/footprint.h"
#include "search/search.h"

struct job {
    struct modulus number;
    struct goal goal;
    struct engine_request request;
    enum progress_style progress;
    bool trace, no_pin, threads_given;
};

static bool read_number(const struct word_list *operands, struct modulus *number,
                        struct failure *failure)
{
    if (operands->count != 1) {
        return fail(
            failure, STATUS_USAGE,
            "test takes one exponent, as in 'llsweep test 127'; 'llsweep sweep' takes many");
    }
    number->family = FAMILY_MERSENNE;
    return set_parse_member(FAMILY_MERSENNE, operands->items[0], &number->exponent, failure);
}

static bool read_job(struct arguments *arguments, struct job *job, struct failure *failure)
{
    struct test_options options = {0};
    struct factor_options factoring = {0};
    const char *progress = NULL;
    const struct option_rule rules[] = {
        TEST_OPTION_RULES(options),
        ENGINE_OPTION_RULES(options),
        FACTOR_OPTION_RULES(&factoring),
        {.name = "--trace", .flag = &job->trace},
        {.name = "--no-pin", .flag = &job->no_pin},
        {.name = "--progress", .value = &progress},
    };
    bool good = arguments_parse(arguments, rules, COUNT_OF(rules), failure) &&
                read_number(&arguments->operands, &job->number, failure) &&
                goal_read(FAMILY_MERSENNE, &options, &factoring, &job->goal, NULL, failure) &&
                engine_request_read(&options, &factoring, &job->request, failure) &&
                progress_option_read(progress, &job->progress, failure);
    job->threads_given = options.threads != NULL;
    return good;
}

static bool search_fits(const struct job *job, const struct search *search, struct failure *failure)
{
    if (!footprint_admits_search(&job->request, search, job->number, failure))
        return false;
    if (single_test_fits(job->number, factor_bytes(search, &job->request, job->number, 1), failure))
        return true;
    struct failure ignored;
    size_t least = factor_least_bytes(search, &job->request, job->number);
    return single_test_fits(job->number, least, &ignored) &&
           fail(failure, STATUS_USAGE, "%s; " ADVICE_ON_MEMORY, failure->message);
}

static bool can_begin(const struct job *job, const struct record *record, struct failure *failure)
{
    struct steps steps;
    steps_needed(&(struct request){&job->goal, .number = job->number}, record, &steps);
    for (const struct step *step = steps.at; step < steps.at + steps.count; step++) {
        struct test_spec spec = step_test_spec(step, &job->goal);
        spec.attempt = step->twice;
        if (!test_check_start(&spec, job->number, failure) ||
            !(step_is_search(step)
                  ? search_fits(job, &step->searching.search, failure)
                  : single_test_fits(job->number,
                                     test_memory_bytes(&spec, &job->request, job->number, 1),
                                     failure)))
            return false;
    }
    return true;
}

/* Leaves the outcome in the watch. */
static bool take_step(const struct job *job, struct step *step, struct watch *watch,
                      struct failure *failure)
{
    struct single_test *single = &watch->single;
    struct search *search = &step->searching.search;
    watch->activity = step_is_search(step) ? "factoring" : "testing";
    if (step_is_search(step)) {
        if (step->kind == STEP_CURVES && search->first == 0)
            search_begin_at(search, search_random_sigma());
        single->finished = false;
        factor_run(&step->searching, &job->request, &job->number, 1, &single->supervisor);
        *failure = single->abandonment;
        return single->finished;
    }
    struct test_spec spec = step_test_spec(step, &job->goal);
    if (job->trace) {
        progress_erase(&watch->progress);
        account_trace(&spec, job->number);
    }
    return step->twice
               ? single_test_double_check(single, &spec, &job->request, job->number, failure)
               : single_test_run(single, &spec, &job->request, job->number, failure);
}

static bool take_steps(const struct job *job, struct record *record, struct watch *watch,
                       struct failure *failure)
{
    const struct request request = {&job->goal, .number = job->number};
    const struct outcome *outcome = &watch->single.outcome;
    struct steps steps;
    for (steps_needed(&request, record, &steps); steps.count > 0;
         steps_needed(&request, record, &steps)) {
        watch->single.known_factors = record->factors;
        if (!take_step(job, steps.at, watch, failure))
            return false;
        if (!steps_learn(&request, record, steps.at, outcome))
            return fail(failure, STATUS_FAILED, "the test calls a number prime that has a factor");
        effort_add(&record->effort, outcome);
        effort_take_engine(&record->effort, outcome);
    }
    return true;
}

static void advise_on_threads(const struct job *job, struct progress *progress)
{
    struct engine_plan plan = engine_choose(&job->request, &job->number, 1);
    if (speed_model_useful_threads(plan.shape, 2) > 1) {
        advise_on_cores(progress,
                        plan.seconds * (double)test_squarings(&job->goal.test, job->number), false);
    }
}

static bool carry_out(struct job *job, struct failure *failure)
{
    /* One thread is left unpinned, so that several single tests never crowd one core. */
    unsigned threads = job->request.threads;
    struct binding binding;
    binding_choose(&binding, &(struct world){.size = 1}, threads > 1 && !job->no_pin,
                   &job->request);
    struct watch watch;
    watch_init(&watch, job->progress);

    struct record record = record_blank(job->number);
    bool found = can_begin(job, &record, failure);
    if (found) {
        binding_warn(&binding.info, 1, threads);
        if (!job->threads_given)
            advise_on_threads(job, &watch.progress);
        binding_apply(&binding, 0);
        found = take_steps(job, &record, &watch, failure);
    }
    progress_erase(&watch.progress);
    if (found)
        account_record(&record);
    record_clear(&record);
    single_test_clear(&watch.single);
    binding_clear(&binding);
    return found;
}

static bool run(struct arguments *arguments, struct failure *failure)
{
    struct job job = {0};
    return read_job(arguments, &job, failure) && carry_out(&job, failure);
}

const struct command test_command = {
    .name = "test",
    .summary = "test one Mersenne number, and describe the result in words",
    // clang-format off
    .help =
        "Usage: llsweep test P [OPTION]...\n"
        "Tests whether 2^P-1 is prime, and describes the result in words. It saves no\n"
        "checkpoint, so for a test that takes hours, use 'llsweep sweep P -o CSV'.\n"
        "\n"
        "Options:\n"
        "  --trace                 print every term of the sequence; long terms are\n"
        "                          abbreviated\n"
        MERSENNE_OPTIONS_HELP
        COFACTOR_OPTION_HELP
        FACTOR_OPTIONS_HELP
        "  --double-check          run the test twice, with the residue shifted by\n"
        "                          different amounts, and compare the results\n"
        ENGINE_OPTIONS_HELP
        PINNING_AND_PROGRESS_HELP
        "\n"
        "Examples:\n"
        "  llsweep test 11 --trace\n"
        "  llsweep test 2^86243-1 --start 2/3\n"
        "  llsweep test 113 --cofactor --ecm 500\n"
        "  llsweep test 136279841 --iterations 100 --threads 4\n",
    // clang-format on
    .run = run,
};
