#include "cluster/workload/summary.h"

#include "base/buffer.h"
#include "base/count.h"
#include "base/duration.h"
#include "base/memory.h"
#include "base/note.h"
#include "computation/number.h"

#include <inttypes.h>
#include <stdlib.h>

void summary_clear(struct summary *summary)
{
    free(summary->primes);
}

static void add_prime(struct summary *summary, struct modulus number)
{
    summary->primes = memory_resize(summary->primes, summary->prime_count + 1, sizeof number);
    size_t hole = summary->prime_count++;
    for (; hole > 0 && summary->primes[hole - 1].exponent > number.exponent; hole--)
        summary->primes[hole] = summary->primes[hole - 1];
    summary->primes[hole] = number;
}

void summary_add(struct summary *summary, const struct outcome *outcome)
{
    bool searched = method_is_search(outcome->method);
    summary->prime_cofactors += outcome->cofactor == COFACTOR_PROBABLE_PRIME;
    if (outcome->verdict == VERDICT_PRIME) {
        add_prime(summary, outcome->number);
    } else if (searched && outcome->verdict == VERDICT_COMPOSITE) {
        summary->factored++;
    } else if (outcome->method == METHOD_LL && !outcome->has_residue) {
        summary->invalid_starts++;
    }
}

uint64_t summary_left(const struct summary *summary)
{
    return summary->total - summary->earlier - summary->written - summary->abandoned;
}

static void describe_work(const struct summary *summary, const struct sweep_settings *settings,
                          unsigned ranks, double seconds)
{
    if (summary->total == 0) {
        note("nothing to do: %s", settings->shard.parts > 1 ? "this shard is empty"
                                                            : "the range holds no prime exponent");
    } else if (summary->earlier == summary->total) {
        note("nothing to do: every row is already in %s",
             settings->in_array ? "the array's tables" : settings->output);
    } else {
        struct buffer line = {0};
        buffer_print(&line, "%" PRIu64 " row%s in %s on %u rank%s", summary->written,
                     count_plural(summary->written), duration_format(seconds).text, ranks,
                     count_plural(ranks));
        if (settings->output != NULL)
            buffer_print(&line, ", written to %s", settings->output);
        if (summary->earlier > 0) {
            buffer_print(&line, ", %s already had %" PRIu64 " that needed no work",
                         settings->in_array ? "and the array" : "which", summary->earlier);
        }
        note("%s", line.text);
        buffer_clear(&line);
    }
}

static void list_primes(const struct summary *summary)
{
    struct buffer line = {0};
    buffer_print(&line, "%zu prime%s", summary->prime_count, count_plural(summary->prime_count));
    for (size_t i = 0; i < summary->prime_count; i++)
        buffer_print(&line, "%s%s", i == 0 ? ": " : " ", number_name(summary->primes[i]).text);
    note("%s", line.text);
    buffer_clear(&line);
}

static void describe_findings(const struct summary *summary, const struct sweep_settings *settings)
{
    if (summary->earlier + summary->written > 0 && settings->goal.test.iterations == 0 &&
        !settings->goal.no_test)
        list_primes(summary);
    if (summary->prime_cofactors > 0) {
        note("%" PRIu64 " cofactor%s", summary->prime_cofactors,
             summary->prime_cofactors == 1 ? " is a probable prime" : "s are probable primes");
    }
    if (summary->proofs > 0) {
        const struct proof_spec *proof = &settings->goal.test.proof;
        note("%" PRIu64 " proof%s %s%s%s%s", summary->proofs, count_plural(summary->proofs),
             proof->certify ? "certified"
             : proof->keep  ? "made"
                            : "checked",
             proof->keep ? ", and kept in " : "", proof->keep ? settings->output : "",
             proof->keep ? ".proofs/" : "");
    }
    if (summary->factored > 0) {
        note("%" PRIu64 " row%s a factor and no residue", summary->factored,
             summary->factored == 1 ? " has" : "s have");
    }
    /* In a new table the count above usually says this already. */
    if (summary->new_factors > 0 && summary->new_factors != summary->factored) {
        note("%" PRIu64 " number%s got a new factor in this run", summary->new_factors,
             count_plural(summary->new_factors));
    }
    if (summary->invalid_starts > 0) {
        note("%" PRIu64 " row%s undecided because the start %.40s is not valid there: a start S "
             "needs Jacobi(S-2 | M) = 1 and Jacobi(S+2 | M) = -1",
             summary->invalid_starts, summary->invalid_starts == 1 ? " is" : "s are",
             settings->goal.test.start.text);
    }
    if (summary->errors > 0) {
        note("%" PRIu64 " error%s caught and mended; see the column 'errors'", summary->errors,
             count_plural(summary->errors));
    }
    if (summary->abandoned > 0) {
        note("%" PRIu64 " number%s got no row, because the computation could not be trusted",
             summary->abandoned, count_plural(summary->abandoned));
    }
}

void summary_print(const struct summary *summary, const struct sweep_settings *settings,
                   unsigned ranks, double seconds, const char *stopped)
{
    describe_work(summary, settings, ranks, seconds);
    describe_findings(summary, settings);
    if (stopped != NULL) {
        uint64_t left = summary_left(summary) + summary->abandoned;
        note("stopped %s with %" PRIu64 " number%s left; %s", stopped, left, count_plural(left),
             settings->output != NULL ? "the same command goes on from here"
                                      : "only a run with -o can be resumed");
    }
}
