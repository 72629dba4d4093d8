#include "report/charts.h"

#include "base/memory.h"
#include "factor/estimate.h"
#include "report/axes.h"

#include <math.h>
#include <stdlib.h>

/* Rows whose dots would fall in the same square of this size are drawn once. */
#define DOT_PITCH 2
#define DOT_COLUMNS (PLOT_WIDTH / DOT_PITCH + 1)
#define DOT_ROWS (PLOT_HEIGHT / DOT_PITCH + 1)

/* In order of importance, for when they coincide. */
enum dot {
    DOT_NONE,
    DOT_SEARCH,
    DOT_TEST,
    DOT_SLOW,
    DOT_KINDS,
};

static struct axis exponent_axis(uint32_t least, uint32_t greatest)
{
    struct axis axis = axis_around("exponent", least, greatest);
    axis.whole = true;
    return axis;
}

/* `expected[x]` is the number of primes expected up to that pixel. */
static void draw_estimate(struct buffer *page, const struct axis *y, const double *expected)
{
    buffer_add_text(page, "<path class=\"band\" d=\"M");
    for (int x = 0; x <= PLOT_WIDTH; x++)
        buffer_print(page, "%d %.1f ", x, axis_y(y, expected[x] + sqrt(expected[x])));
    for (int x = PLOT_WIDTH; x >= 0; x--)
        buffer_print(page, "%d %.1f ", x, axis_y(y, fmax(expected[x] - sqrt(expected[x]), 0)));
    buffer_add_text(page, "Z\"/>\n<path class=\"estimate\" d=\"M");
    for (int x = 0; x <= PLOT_WIDTH; x++)
        buffer_print(page, "%d %.1f ", x, axis_y(y, expected[x]));
    buffer_add_text(page, "\"/>\n");
}

static bool is_found_mersenne_prime(const struct notable *notable)
{
    return notable->number.family == FAMILY_MERSENNE && verdict_is_positive(notable->verdict);
}

static void draw_found(struct buffer *page, const struct digest *digest, const struct axis *x,
                       const struct axis *y)
{
    buffer_print(page, "<path class=\"found\" d=\"M0 %d", PLOT_HEIGHT);
    unsigned found = 0;
    for (size_t i = 0; i < digest->notable_count; i++) {
        if (is_found_mersenne_prime(&digest->notables[i])) {
            buffer_print(page, "H%.1fV%.1f", axis_x(x, digest->notables[i].number.exponent),
                         axis_y(y, ++found));
        }
    }
    buffer_print(page, "H%d\"/>\n", PLOT_WIDTH);
}

void chart_prime_count(struct buffer *page, const struct digest *digest)
{
    struct axis x = exponent_axis(digest->least.exponent, digest->greatest.exponent);
    double expected[PLOT_WIDTH + 1] = {0};
    for (size_t i = 0; i < digest->rows; i++) {
        const struct row_point *point = &digest->points[i];
        if (point->candidate)
            expected[(size_t)ceil(axis_x(&x, point->exponent))] += prime_chance(point->exponent);
    }
    for (size_t i = 1; i <= PLOT_WIDTH; i++)
        expected[i] += expected[i - 1];
    double total = expected[PLOT_WIDTH];
    if (total == 0)
        return;
    unsigned found = 0;
    for (size_t i = 0; i < digest->notable_count; i++)
        found += is_found_mersenne_prime(&digest->notables[i]);

    struct axis y = {"primes so far", 0, 1.05 * fmax(fmax(found, 1), total + sqrt(total)),
                     .whole = true};
    buffer_add_text(page, "<section><h2>Primes against the Wagstaff estimate</h2>\n");
    axes_draw(page, "Primes found and expected, by exponent", &x, &y);
    draw_estimate(page, &y, expected);
    draw_found(page, digest, &x, &y);
    buffer_print(page,
                 "</svg>\n<p class=\"legend\"><i class=\"found\"></i>%u found "
                 "<i class=\"estimate\"></i>%.3g expected <i class=\"band\"></i>"
                 "&plusmn; its square root</p>\n"
                 "<p class=\"note\">Each prime exponent <var>p</var> with a verdict adds "
                 "e<sup>&gamma;</sup> ln(<var>ap</var>) / (<var>p</var> ln 2), where <var>a</var> "
                 "is 2 or 6 as <var>p</var> is 3 or 1 modulo 4.</p></section>\n",
                 found, total);
}

static void place_dots(uint8_t *dots, const struct digest *digest, const struct axis *x,
                       const struct axis *y)
{
    for (size_t i = 0; i < digest->rows; i++) {
        const struct row_point *point = &digest->points[i];
        if (point->seconds == 0)
            continue;
        bool slow = host_is_slow(&digest->hosts.items[point->host]);
        uint8_t kind = !point->tested ? DOT_SEARCH : slow ? DOT_SLOW : DOT_TEST;
        long column = lround(axis_x(x, point->exponent) / DOT_PITCH);
        long row = lround(axis_y(y, point->seconds) / DOT_PITCH);
        uint8_t *dot = &dots[row * DOT_COLUMNS + column];
        *dot = kind > *dot ? kind : *dot;
    }
}

/* As lines of no length with round ends. Returns whether there were any. */
static bool draw_dots(struct buffer *page, const uint8_t *dots, enum dot kind, const char *style)
{
    bool any = false;
    buffer_print(page, "<path class=\"dots %s\" d=\"", style);
    for (int i = 0; i < DOT_ROWS * DOT_COLUMNS; i++) {
        if (dots[i] == kind) {
            buffer_print(page, "M%d %dh0", i % DOT_COLUMNS * DOT_PITCH,
                         i / DOT_COLUMNS * DOT_PITCH);
            any = true;
        }
    }
    buffer_add_text(page, "\"/>\n");
    return any;
}

void chart_times(struct buffer *page, const struct digest *digest)
{
    static const struct {
        const char *style, *meaning;
    } kinds[DOT_KINDS] = {
        [DOT_SEARCH] = {"search", "settled without a test"},
        [DOT_TEST] = {"test", "tested"},
        [DOT_SLOW] = {"slow", "tested on a slow host"},
    };
    float least = INFINITY, greatest = 0;
    for (size_t i = 0; i < digest->rows; i++) {
        float seconds = digest->points[i].seconds;
        least = seconds > 0 && seconds < least ? seconds : least;
        greatest = seconds > greatest ? seconds : greatest;
    }
    if (greatest == 0)
        return;

    struct axis x = exponent_axis(digest->least.exponent, digest->greatest.exponent);
    struct axis y = axis_around("seconds", least, greatest);
    uint8_t *dots = memory_allocate((size_t)DOT_ROWS * DOT_COLUMNS, 1);
    place_dots(dots, digest, &x, &y);
    buffer_add_text(page, "<section><h2>Time against exponent</h2>\n");
    axes_draw(page, "Seconds for each number, by exponent", &x, &y);
    bool drawn[DOT_KINDS];
    for (enum dot kind = DOT_SEARCH; kind < DOT_KINDS; kind++)
        drawn[kind] = draw_dots(page, dots, kind, kinds[kind].style);
    free(dots);

    buffer_add_text(page, "</svg>\n<p class=\"legend\">");
    for (enum dot kind = DOT_SEARCH; kind < DOT_KINDS; kind++) {
        if (drawn[kind])
            buffer_print(page, "<i class=\"%s\"></i>%s ", kinds[kind].style, kinds[kind].meaning);
    }
    buffer_add_text(page,
                    "</p>\n<p class=\"note\">Numbers that are tested side by side share their "
                    "core's time equally.</p></section>\n");
}
