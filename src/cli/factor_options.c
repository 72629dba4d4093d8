#include "cli/factor_options.h"

#include "base/memory.h"
#include "cli/arguments.h"
#include "text/numeral.h"
#include "text/size.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool read_bound(const char *option, const char *name, const char *text, uint64_t least,
                       uint64_t most, uint64_t *bound, struct failure *failure)
{
    enum numeral numeral = numeral_typed(text, bound);
    if (numeral != NUMERAL_GOOD) {
        return fail(failure, STATUS_USAGE, "%s takes B1 or B1,B2, and as %s '%s' %s", option, name,
                    text, numeral_complaint(numeral));
    }
    if (*bound < least || *bound > most) {
        return fail(failure, STATUS_USAGE,
                    "%s: %s must be from %" PRIu64 " to %" PRIu64 ", not '%s'", option, name, least,
                    most, text);
    }
    return true;
}

static bool read_bounds(const char *option, const char *text, uint64_t *b1, uint64_t *b2,
                        struct failure *failure)
{
    const char *comma = strchr(text, ',');
    if (comma != NULL && (comma[1] == '0' || strchr(comma + 1, ',') != NULL)) {
        return fail(failure, STATUS_USAGE,
                    "%s '%s': the comma separates B1 from B2, so write thousands as in "
                    "50_000 or 50k",
                    option, text);
    }
    char *first = memory_copy_text(text);
    char *second = strchr(first, ',');
    if (second != NULL)
        *second++ = '\0';
    bool good =
        read_bound(option, "B1", first, 2, FACTOR_MAX_B1, b1, failure) &&
        (second == NULL || read_bound(option, "B2", second, *b1, FACTOR_MAX_B2, b2, failure));
    free(first);
    return good;
}

/* `*sigma` is 0 for 'random'. */
static bool read_sigma(const char *text, uint64_t curves, uint64_t *sigma, struct failure *failure)
{
    *sigma = text == NULL ? ECM_USUAL_SIGMA : 0;
    return text == NULL || strcmp(text, "random") == 0 ||
           arguments_number("--sigma", text, ECM_LEAST_SIGMA, UINT64_MAX - (curves - 1), sigma,
                            failure) ||
           fail(failure, STATUS_USAGE, "%s; or 'random'", failure->message);
}

static bool read_curves(const struct factor_options *options, struct search *ecm,
                        struct failure *failure)
{
    uint64_t curves = ECM_USUAL_CURVES;
    *ecm = (struct search){.method = METHOD_ECM};
    if (!read_bounds("--ecm", options->ecm, &ecm->b1, &ecm->b2, failure) ||
        (options->curves != NULL &&
         !arguments_number("--curves", options->curves, 1, ECM_MAX_CURVES, &curves, failure)) ||
        !read_sigma(options->sigma, curves, &ecm->first, failure))
        return false;
    ecm->b2 = ecm->b2 > 0 ? ecm->b2 : USUAL_B2_MULTIPLE * ecm->b1;
    ecm->last = ecm->first + (curves - 1);
    return true;
}

/* --cofactor and --no-test have nothing to go on without a search, so they imply --factor. */
static bool read_searches(const struct factor_options *options, struct goal *goal,
                          struct failure *failure)
{
    bool names_none =
        !options->factor && options->bits == NULL && options->pm1 == NULL && options->ecm == NULL;
    bool automatic = options->factor || (names_none && (goal->cofactor || goal->no_test));
    goal->searches_implied = names_none && !goal->no_test;
    struct search trial = search_of_bits(0, 0), pm1 = {.method = METHOD_PM1};
    if (!arguments_number("--factor-bits", options->bits, 1, FACTOR_MAX_BITS, &trial.last,
                          failure) ||
        (options->pm1 != NULL && !read_bounds("--pm1", options->pm1, &pm1.b1, &pm1.b2, failure)))
        return false;
    if (automatic || options->bits != NULL)
        goal->searches[goal->search_count++] = trial;
    if (automatic || options->pm1 != NULL)
        goal->searches[goal->search_count++] = pm1;
    if (options->ecm != NULL)
        return read_curves(options, &goal->searches[goal->search_count++], failure);
    return options->curves == NULL || fail(failure, STATUS_USAGE, "--curves needs --ecm B1");
}

/* What the options mean for the files of --from. `request` is NULL for a command that has none. */
static bool read_for_files(const struct factor_options *options, const struct goal *goal,
                           struct work_request *request, struct failure *failure)
{
    bool is_for_lines = options->sigma != NULL && options->ecm == NULL;
    if (request == NULL || request->path_count == 0)
        return !is_for_lines || fail(failure, STATUS_USAGE, "--sigma needs --ecm B1");
    request->with_factors = goal->cofactor || options->ecm != NULL;
    request->has_sigma = options->sigma != NULL;
    request->sigma_is_for_lines = is_for_lines;
    return read_sigma(options->sigma, is_for_lines ? ECM_MAX_CURVES : 1, &request->sigma, failure);
}

bool goal_read(enum family family, const struct test_options *test,
               const struct factor_options *factoring, struct goal *goal,
               struct work_request *request, struct failure *failure)
{
    *goal = (struct goal){family, .no_test = factoring->no_test, .double_check = test->double_check,
                          .cofactor = test->cofactor, .keep_stage_one = factoring->keep_stage_one};
    if (!test_options_spec(test, family, &goal->test, failure))
        return false;
    const char *needs_test = goal->test.proof.certify ? "--certify"
                             : goal->test.proof.keep  ? "--proof"
                             : goal->double_check     ? "--double-check"
                             : goal->test.iterations  ? "--iterations"
                                                      : NULL;
    if (goal->no_test && needs_test != NULL) {
        return fail(failure, STATUS_USAGE, "%s needs a test, so it cannot go with --no-test",
                    needs_test);
    }
    return read_searches(factoring, goal, failure) &&
           read_for_files(factoring, goal, request, failure);
}

bool engine_request_read(const struct test_options *test, const struct factor_options *factoring,
                         struct engine_request *request, struct failure *failure)
{
    return test_options_request(test, request, failure) &&
           size_parse("--memory", factoring->memory, &request->search_bytes, failure);
}
