#include "cli/test_options.h"

#include "base/memory.h"
#include "cluster/node/advice.h"

#include <string.h>

#define MAX_THREADS 1024
#define MAX_ITERATIONS (UINT64_C(1) << 62)

static bool choose_engine(const char *text, enum engine *engine, struct failure *failure)
{
    const char *names[ENGINE_COUNT];
    for (unsigned i = 0; i < ENGINE_COUNT; i++)
        names[i] = engine_name((enum engine)i);
    return arguments_choice("--engine", text, names, ENGINE_COUNT, engine, failure);
}

static bool choose_isa(const char *text, enum isa *isa, struct failure *failure)
{
    const char *names[ISA_COUNT];
    for (unsigned i = 0; i < ISA_COUNT; i++)
        names[i] = isa_name((enum isa)i);
    if (!arguments_choice("--isa", text, names, ISA_COUNT, isa, failure))
        return false;
    if (!isa_available(*isa)) {
        return fail(failure, STATUS_USAGE, "this processor lacks %s; its best is --isa %s",
                    isa_name(*isa), isa_name(isa_resolve(ISA_AUTO)));
    }
    return true;
}

bool test_options_all_threads(const struct test_options *options)
{
    return options->threads != NULL && strcmp(options->threads, "all") == 0;
}

bool test_options_request(const struct test_options *options, struct engine_request *request,
                          struct failure *failure)
{
    uint64_t threads = 1;
    if (test_options_all_threads(options)) {
        threads = usable_processors() < MAX_THREADS ? usable_processors() : MAX_THREADS;
    } else if (!arguments_number("--threads", options->threads, 1, MAX_THREADS, &threads,
                                 failure)) {
        return fail(failure, STATUS_USAGE, "%s; or 'all'", failure->message);
    }
    *request = (struct engine_request){.threads = (unsigned)threads};
    return choose_engine(options->engine, &request->engine, failure) &&
           choose_isa(options->isa, &request->isa, failure);
}

static bool choose_start(const char *text, struct test_spec *spec, struct failure *failure)
{
    struct start start;
    if (!start_parse(text, &start)) {
        return fail(failure, STATUS_USAGE,
                    "--start takes 2/3 or an integer of up to %d digits, not '%.40s'",
                    START_MAX_DIGITS, text);
    }
    if (spec->method != METHOD_LL && strcmp(start.text, spec->start.text) != 0) {
        return fail(failure, STATUS_USAGE, "--start is for --test ll; %s always starts from %s",
                    method_name(spec->method), spec->start.text);
    }
    spec->start = start;
    return true;
}

/* The first option that needs a whole base-3 test, or NULL. */
static const char *asks_for_base_3(const struct test_options *options)
{
    if (options->certify || options->cofactor)
        return options->certify ? "--certify" : "--cofactor";
    return options->proof || options->proof_power != NULL ? "--proof" : NULL;
}

/* A power by itself asks for a proof. */
static bool choose_proof(const struct test_options *options, struct test_spec *spec,
                         struct failure *failure)
{
    const char *option = asks_for_base_3(options);
    if (!method_has_proof(spec->method)) {
        return fail(failure, STATUS_USAGE, "%s needs the base-3 test, not --test %s", option,
                    method_name(spec->method));
    }
    if (options->iterations != NULL)
        return fail(failure, STATUS_USAGE, "%s is for whole tests, not for --iterations", option);
    uint64_t power = 0;
    bool good = arguments_number("--proof-power", options->proof_power, 1, PROOF_MAX_POWER, &power,
                                 failure);
    spec->proof = (struct proof_spec){options->proof || (power > 0 && !options->certify),
                                      options->certify, (unsigned)power};
    return good;
}

bool test_options_spec(const struct test_options *options, enum family family,
                       struct test_spec *spec, struct failure *failure)
{
    static const enum method methods[][2] = {
        [FAMILY_MERSENNE] = {METHOD_LL, METHOD_PRP},
        [FAMILY_FERMAT] = {METHOD_QUARTIC, METHOD_PEPIN},
    };
    const char *names[] = {method_name(methods[family][0]), method_name(methods[family][1])};
    bool base_3 = asks_for_base_3(options) != NULL;
    unsigned choice = base_3;
    if (!arguments_choice("--test", options->test, names, COUNT_OF(names), &choice, failure))
        return false;
    *spec = test_spec_for(methods[family][choice]);
    if ((base_3 && !choose_proof(options, spec, failure)) ||
        (options->start != NULL && !choose_start(options->start, spec, failure)))
        return false;
    return arguments_number("--iterations", options->iterations, 1, MAX_ITERATIONS,
                            &spec->iterations, failure) &&
           arguments_number("--interim", options->interim, 1, MAX_ITERATIONS, &spec->interim,
                            failure);
}
