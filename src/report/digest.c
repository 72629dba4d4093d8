#include "report/digest.h"

#include "base/memory.h"
#include "computation/number.h"
#include "record/facts.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Hosts are compared within bands of exponents, this many to a doubling. */
#define BANDS_PER_OCTAVE 8
#define BANDS (32 * BANDS_PER_OCTAVE + 1)

static void hash_line(struct digest *digest, char ending)
{
    buffer_add_char(&digest->line, ending);
    sha256_add(&digest->ten_columns, digest->line.text, digest->line.length);
    buffer_reset(&digest->line);
}

void digest_init(struct digest *digest)
{
    *digest = (struct digest){0};
    sha256_init(&digest->ten_columns);
    for (enum column column = 0; column <= COLUMN_DIGITS; column++) {
        buffer_add_text(&digest->line, columns[column].name);
        hash_line(digest, column < COLUMN_DIGITS ? ',' : '\n');
    }
}

void digest_forget(void *context)
{
    digest_clear(context);
    digest_init(context);
}

static void note_notable(struct digest *digest, const struct outcome *outcome)
{
    bool known = known_verdict(outcome->number) == VERDICT_PRIME;
    if (!known && !verdict_is_positive(outcome->verdict))
        return;
    struct notable notable = {outcome->number, outcome->verdict, outcome->method, outcome->lehmer};
    if ((known || digest->surprises++ < DIGEST_MAX_SURPRISES) &&
        digest->notable_count < COUNT_OF(digest->notables))
        digest->notables[digest->notable_count++] = notable;
}

void digest_add(void *context, const struct record *record)
{
    struct digest *digest = context;
    const struct outcome shown = row_finding(record), *outcome = &shown;
    const struct effort *effort = &record->effort;
    struct modulus number = outcome->number;
    if (digest->rows == 0 || number.exponent < digest->least.exponent)
        digest->least = number;
    if (number.exponent > digest->greatest.exponent)
        digest->greatest = number;
    if (effort->finished > digest->last_finished)
        digest->last_finished = effort->finished;
    double seconds = effort->seconds > 0 && effort->seconds < 1e12 ? effort->seconds : 0;
    digest->verdicts[outcome->verdict]++;
    digest->factored += outcome->verdict == VERDICT_COMPOSITE && outcome->factor != NULL;
    bool by_curves = false;
    for (size_t i = 0; i < record->search_count; i++) {
        by_curves |=
            record->searches[i].search.method == METHOD_ECM && record->searches[i].found != NULL;
    }
    digest->by_curves += by_curves;
    digest->prime_cofactors += outcome->cofactor == COFACTOR_PROBABLE_PRIME;
    digest->proofs += record_proof(record) != NULL;
    digest->certified += record_is_certified(record);
    digest->errors += effort->errors;
    digest->seconds += seconds;
    digest->unnamed_rows += effort->run == NULL;
    note_notable(digest, outcome);
    methods_add(&digest->methods, record);
    row_format_finding(outcome, &digest->line);
    buffer_print(&digest->line, ",%" PRIu32, number_digits(number));
    hash_line(digest, '\n');

    uint32_t index = hosts_find(&digest->hosts, effort->host != NULL ? effort->host : "");
    struct host *host = &digest->hosts.items[index];
    host->rows++;
    host->seconds += seconds;
    host->errors += effort->errors;

    digest->points =
        memory_grow(digest->points, digest->rows, &digest->capacity, sizeof *digest->points);
    digest->points[digest->rows++] = (struct row_point){
        .exponent = number.exponent,
        .host = index,
        .seconds = (float)seconds,
        .decided = outcome->verdict != VERDICT_UNDECIDED,
        .tested = outcome->has_residue,
        .comparable = outcome->has_residue && (float)seconds > 0 && effort->threads <= 1 &&
                      record->test_count == 1,
        .candidate = number.family == FAMILY_MERSENNE && outcome->method != METHOD_ALGEBRAIC &&
                     outcome->verdict != VERDICT_UNDECIDED,
    };
}

/* A test's time without the growth that its size explains, as a logarithm. */
static double slowness(const struct row_point *point, size_t *band)
{
    double octave = log2(point->exponent);
    *band = (size_t)(octave * BANDS_PER_OCTAVE);
    return log2((double)point->seconds) - 2 * octave;
}

/* Compares each test with all the tests of its band. Long tests count for more, since they say more
 * about the host and cost more. */
static void compare_hosts(struct digest *digest)
{
    struct mean bands[BANDS] = {{0}};
    size_t band = 0;
    const struct row_point *end = digest->points + digest->rows;
    for (const struct row_point *point = digest->points; point < end; point++) {
        if (point->comparable) {
            double value = slowness(point, &band);
            mean_add(&bands[band], value, 1);
        }
    }
    for (const struct row_point *point = digest->points; point < end; point++) {
        if (point->comparable) {
            double value = slowness(point, &band);
            mean_add(&digest->hosts.items[point->host].lag, value - mean_value(bands[band]),
                     (double)point->exponent * point->exponent);
        }
    }
    hosts_set_slowness(&digest->hosts);
}

void digest_finish(struct digest *digest)
{
    sha256_finish(&digest->ten_columns, digest->ten_columns_sum);
    if (digest->rows > 0)
        compare_hosts(digest);
}

void digest_clear(struct digest *digest)
{
    free(digest->points);
    hosts_clear(&digest->hosts);
    buffer_clear(&digest->line);
}
