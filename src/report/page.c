#include "report/page.h"

#include "base/count.h"
#include "base/duration.h"
#include "computation/number.h"
#include "provenance/version.h"
#include "report/charts.h"
#include "report/commands.h"
#include "report/html.h"
#include "report/scope.h"
#include "text/text.h"
#include "text/timestamp.h"

#include <math.h>
#include <stdlib.h>

#define MOST_HOSTS_LISTED 40
#define BAR_WIDTH 140

static const char style[] =
    ":root{--ink:#1c2430;--soft:#5b6675;--rule:#dde2e9;--tint:#f3f5f8;--main:#1f62b5;"
    "--second:#8fa3b8;--bad:#c2410c;--good:#17703c}\n"
    "body{font:15px/1.45 system-ui,sans-serif;color:var(--ink);background:#fff;max-width:1080px;"
    "margin:0 auto;padding:20px 24px}\n"
    "h1{font-size:26px;margin:0}h2{font-size:17px;margin:22px 0 8px}\n"
    ".note{color:var(--soft);font-size:13px;margin:4px 0;overflow-wrap:anywhere}\n"
    ".tiles{display:flex;flex-wrap:wrap;gap:10px;margin:16px 0 0}\n"
    ".tiles div{flex:1 1 90px;background:var(--tint);border-radius:6px;padding:9px 14px;"
    "color:var(--soft);font-size:13px}.tiles b{display:block;font-size:22px;color:var(--ink)}\n"
    ".charts{display:grid;gap:0 28px;grid-template-columns:repeat(auto-fill,minmax(min(420px,100%),"
    "1fr))}\n"
    "svg text{font-size:12px;fill:var(--soft)}svg path{fill:none}\n"
    ".grid{stroke:var(--rule)}.frame{stroke:var(--soft)}\n"
    ".found,.test{color:var(--main)}.estimate{color:var(--ink)}.search{color:var(--second)}"
    ".band{color:#e3eaf3}.slow,.bad{color:var(--bad)}.good{color:var(--good)}\n"
    "path.found{stroke:currentColor;stroke-width:2.2}path.band{fill:currentColor;opacity:.8}"
    "path.estimate{stroke:currentColor;stroke-dasharray:4 3}\n"
    ".dots{stroke:currentColor;stroke-width:3;stroke-linecap:round}rect{fill:currentColor}\n"
    ".legend{font-size:13px;margin:0}.legend i{display:inline-block;width:10px;height:10px;"
    "border-radius:2px;background:currentColor;margin:0 5px 0 12px}"
    ".legend i:first-child{margin-left:0}\n"
    ".wide{overflow-x:auto}table{border-collapse:collapse;width:100%;font-size:14px;"
    "font-variant-numeric:tabular-nums}\n"
    "th,td{padding:3px 10px;text-align:left;border-bottom:1px solid var(--rule);white-space:nowrap}"
    "th{color:var(--soft);font-weight:600}.n{text-align:right}.bad,tr.slow{font-weight:600}\n"
    "td.prose{white-space:normal;min-width:14em}.wide+.wide{margin-top:12px}\n"
    "dl{display:grid;grid-template-columns:auto minmax(0,1fr);gap:4px 20px;margin:0}"
    "dt{color:var(--soft)}dd{margin:0;overflow-wrap:anywhere}\n"
    "code,pre{font:13px/1.45 ui-monospace,monospace}pre{background:var(--tint);border-radius:6px;"
    "padding:6px 12px;margin:8px 0 0;white-space:pre-wrap;overflow-wrap:anywhere}\n";

static void add_title(struct buffer *page, const struct digest *digest)
{
    if (digest->rows == 0) {
        buffer_add_text(page, "A table with no rows");
        return;
    }
    bool fermat = digest->greatest.family == FAMILY_FERMAT;
    buffer_print(page, "%s number%s %s", fermat ? "Fermat" : "Mersenne", count_plural(digest->rows),
                 number_name(digest->least).text);
    if (digest->least.exponent < digest->greatest.exponent)
        buffer_print(page, " to %s", number_name(digest->greatest).text);
}

static void add_head(struct buffer *page, const struct digest *digest, const char *source)
{
    buffer_add_text(page, PAGE_OPENING
                    "\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
                    "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
                    "<title>");
    add_title(page, digest);
    buffer_print(page, "</title>\n<style>\n%s</style></head><body>\n<h1>", style);
    add_title(page, digest);
    buffer_add_text(page, "</h1>\n<p class=\"note\">From ");
    html_add_text(page, source);
    if (digest->last_finished > 0) {
        buffer_print(page, ", last added to on %.10s",
                     timestamp_format(digest->last_finished).text);
    }
    buffer_print(page, ". Drawn by llsweep %s.</p>\n", version_in_full);
}

static void add_tile(struct buffer *page, uint64_t count, const char *meaning)
{
    buffer_print(page, "<div><b>%s</b>%s</div>\n", count_format(count).text, meaning);
}

static void add_tiles(struct buffer *page, const struct digest *digest)
{
    const uint64_t *verdicts = digest->verdicts;
    buffer_add_text(page, "<div class=\"tiles\">\n");
    add_tile(page, digest->rows, "rows");
    add_tile(page, verdicts[VERDICT_PRIME], "proved prime");
    if (verdicts[VERDICT_PROBABLE_PRIME] > 0)
        add_tile(page, verdicts[VERDICT_PROBABLE_PRIME], "probably prime");
    add_tile(page, verdicts[VERDICT_COMPOSITE] - digest->factored, "composite by a test");
    if (digest->factored > 0)
        add_tile(page, digest->factored, "factored");
    if (digest->by_curves > 0)
        add_tile(page, digest->by_curves, "of them by ECM");
    if (digest->prime_cofactors > 0)
        add_tile(page, digest->prime_cofactors, "cofactors probably prime");
    if (verdicts[VERDICT_UNDECIDED] > 0)
        add_tile(page, verdicts[VERDICT_UNDECIDED], "undecided");
    if (digest->proofs > 0) {
        add_tile(page, digest->proofs, "with a proof");
        add_tile(page, digest->certified, "certified");
    }
    if (digest->seconds < 3600) {
        buffer_print(page, "<div><b>%s</b>of core time</div>\n",
                     duration_format(digest->seconds).text);
    } else if (digest->seconds < 100 * 3600) {
        buffer_print(page, "<div><b>%.1f</b>core-hours</div>\n", digest->seconds / 3600);
    } else {
        add_tile(page, (uint64_t)(digest->seconds / 3600 + 0.5), "core-hours");
    }
    add_tile(page, digest->errors, "errors caught");
    buffer_add_text(page, "</div>\n");
}

/* `row` is NULL for a known prime that the table lacks. */
static void add_prime(struct buffer *page, struct modulus number, const struct notable *row)
{
    buffer_print(page, "<tr><td>%s<td class=\"n\">%s<td>", number_name(number).text,
                 count_format(number_digits(number)).text);
    enum verdict known = known_verdict(number);
    unsigned rank = number.family == FAMILY_MERSENNE ? known_mersenne_rank(number.exponent) : 0;
    buffer_add_text(page, known == VERDICT_UNDECIDED ? "not known" : verdict_name(known));
    if (rank > 0)
        buffer_print(page, ", no. %u", rank);
    if (row == NULL) {
        buffer_add_text(page, "<td>no row<td><td><td>not covered\n");
        return;
    }
    buffer_print(page, "<td>%s<td>%s<td class=\"n\">%s", verdict_name(row->verdict),
                 method_name(row->method),
                 row->lehmer > 0   ? "+1"
                 : row->lehmer < 0 ? "&minus;1"
                                   : "");
    if (row->verdict == VERDICT_UNDECIDED) {
        buffer_add_text(page, "<td>not covered\n");
    } else if (known == VERDICT_UNDECIDED) {
        buffer_add_text(page, "<td class=\"bad\">new: test it again elsewhere\n");
    } else if (verdict_is_positive(row->verdict) == (known == VERDICT_PRIME)) {
        buffer_add_text(page, "<td class=\"good\">agrees\n");
    } else {
        buffer_add_text(page, "<td class=\"bad\">disagrees\n");
    }
}

/* The known Mersenne primes strictly between two exponents. */
static void add_missing_primes(struct buffer *page, uint32_t after, uint32_t before)
{
    for (size_t i = 0; i < KNOWN_MERSENNE_COUNT; i++) {
        uint32_t exponent = known_mersenne_exponents[i];
        if (exponent > after && exponent < before)
            add_prime(page, modulus_mersenne(exponent), NULL);
    }
}

static void add_primes(struct buffer *page, const struct digest *digest)
{
    bool mersenne = digest->greatest.family == FAMILY_MERSENNE;
    struct buffer rows = {0};
    uint32_t after = digest->least.exponent;
    for (size_t i = 0; i <= digest->notable_count; i++) {
        const struct notable *notable = i < digest->notable_count ? &digest->notables[i] : NULL;
        uint32_t before = notable != NULL ? notable->number.exponent : digest->greatest.exponent;
        if (mersenne)
            add_missing_primes(&rows, after, before);
        if (notable != NULL)
            add_prime(&rows, notable->number, notable);
        after = before;
    }
    buffer_add_text(page, "<h2>Primes found, beside those known</h2>\n");
    if (rows.length == 0) {
        buffer_add_text(page, "<p>None was found, and none is known in this range.</p>\n");
        return;
    }
    buffer_print(page,
                 "<div class=\"wide\"><table><tr><th>Number<th class=\"n\">Digits<th>Known as"
                 "<th>This table<th>Test<th class=\"n\">Lehmer symbol<th>Comparison\n%s"
                 "</table></div>\n",
                 rows.text);
    buffer_clear(&rows);
    if (digest->surprises > DIGEST_MAX_SURPRISES) {
        buffer_print(page, "<p class=\"bad\">%s more rows claim a prime that is not known.</p>\n",
                     count_format(digest->surprises - DIGEST_MAX_SURPRISES).text);
    }
    if (mersenne) {
        buffer_add_text(page, "<p class=\"note\">The known primes are those listed by the Great "
                              "Internet Mersenne Prime Search.</p>\n");
    }
}

static void add_bar(struct buffer *page, double share, const char *style_name)
{
    buffer_print(page,
                 "<td><svg class=\"%s\" width=\"%d\" height=\"10\" aria-hidden=\"true\">"
                 "<rect width=\"%.1f\" height=\"10\" rx=\"2\"/></svg>",
                 style_name, BAR_WIDTH, BAR_WIDTH * share);
}

static void add_host(struct buffer *page, const struct host *host, const struct host *most)
{
    bool slow = host_is_slow(host);
    buffer_print(page, "<tr%s><td>", slow ? " class=\"slow\"" : "");
    html_add_text(page, text_shown(host->name[0] != '\0' ? host->name : "(unnamed)").text);
    buffer_print(page, "<td class=\"n\">%s<td class=\"n\">%s", count_format(host->rows).text,
                 duration_format(host->seconds).text);
    add_bar(page, host->seconds / most->seconds, "search");
    buffer_add_text(page, "<td class=\"n\">");
    if (host->slowness > 0)
        buffer_print(page, "%s%.2f&times;", slow ? "slow: " : "", host->slowness);
    add_bar(page, host->slowness / most->slowness, slow ? "slow" : "test");
    buffer_print(page, "<td class=\"n%s\">%s\n", host->errors > 0 ? " bad" : "",
                 count_format(host->errors).text);
}

static void add_hosts(struct buffer *page, const struct hosts *hosts)
{
    struct host *sorted = hosts_worst_first(hosts);
    size_t listed = hosts->count < MOST_HOSTS_LISTED ? hosts->count : MOST_HOSTS_LISTED;
    struct host most = {.seconds = 1e-9, .slowness = 1};
    for (size_t i = 0; i < listed; i++) {
        most.seconds = fmax(most.seconds, sorted[i].seconds);
        most.slowness = fmax(most.slowness, sorted[i].slowness);
    }
    buffer_add_text(page,
                    "<h2>Work and errors by host</h2>\n<div class=\"wide\"><table><tr><th>Host"
                    "<th class=\"n\">Rows<th class=\"n\">Core time<th><th class=\"n\">"
                    "Time for a test<th><th class=\"n\">Errors\n");
    for (size_t i = 0; i < listed; i++)
        add_host(page, &sorted[i], &most);
    buffer_add_text(page,
                    "</table></div>\n<p class=\"note\">The time for a test is relative to the "
                    "median host's, on exponents of the same size.");
    size_t troubled = 0;
    for (size_t i = listed; i < hosts->count; i++)
        troubled += host_is_slow(&sorted[i]) || sorted[i].errors > 0;
    if (listed < hosts->count) {
        buffer_print(page, " Not listed: %s more, of which %s slow or with errors.",
                     count_format(hosts->count - listed).text, count_format(troubled).text);
    }
    buffer_add_text(page, "</p>\n");
    free(sorted);
}

void page_write(struct buffer *page, const struct digest *digest, const struct overview *overview,
                const char *source)
{
    struct run_log runs = {0};
    run_log_gather(&runs, (const char *const *)overview->tables.paths, overview->tables.count);
    add_head(page, digest, source);
    if (digest->rows > 0) {
        add_tiles(page, digest);
        scope_describe(page, digest, overview, &runs);
        methods_describe(page, &digest->methods);
        commands_describe(page, &runs, digest->unnamed_rows);
        buffer_add_text(page, "<div class=\"charts\">\n");
        chart_prime_count(page, digest);
        chart_times(page, digest);
        buffer_add_text(page, "</div>\n");
        add_hosts(page, &digest->hosts);
        add_primes(page, digest);
    }
    buffer_add_text(page, "</body></html>\n");
    run_log_clear(&runs);
}
