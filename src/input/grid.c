#include "input/grid.h"

#include "base/primes.h"
#include "computation/known.h"
#include "input/cells.h"
#include "input/set.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define NONE SIZE_MAX

/* Up to this exponent, a neighbouring number often equals its rank or its digit count by chance. */
#define SMALL_EXPONENT 100

/* The range of a column that says to how many bits GIMPS has factored each number. */
#define LEAST_BIT_LEVEL 40
#define MOST_BIT_LEVEL 99

/* The range of a column that gives the years in which Mersenne primes were found. */
#define FIRST_YEAR 1400
#define LAST_YEAR 2100

/* A pattern that holds over this many rows is unlikely to be an accident. */
#define MANY_ROWS ((size_t)4)

struct column_stats {
    size_t numbers, primes;
    size_t words;   /* cells that no plain list has */
    size_t steps;   /* how often it goes up by one, or else down by one, from row to row */
    size_t repeats; /* cells that repeat the number of an earlier row */
    uint64_t least, most;
};

struct grid_stats {
    const struct grid *grid;
    size_t rows;
    size_t width; /* of the narrowest row */
    bool even;
    bool along_rows, down_columns; /* whether the numbers are sorted when read that way */
    struct column_stats columns[GRID_COLUMNS];
};

static bool joins_range(const char *cell)
{
    return strcmp(cell, "-") == 0 || strcmp(cell, "..") == 0 || strcasecmp(cell, "to") == 0 ||
           strcasecmp(cell, "through") == 0;
}

void grid_add(struct grid *grid, struct csv_record *record, bool plain)
{
    struct grid_row *row = &grid->rows[grid->count++];
    size_t filled = csv_filled(record);
    *row = (struct grid_row){.width = filled < GRID_COLUMNS ? filled : GRID_COLUMNS};
    bool in_range = false;
    for (size_t i = 0; i < row->width; i++) {
        const char *cell = cells_bare(record->cells[i]);
        uint64_t value = 0;
        row->kinds[i] = plain || set_is_cell(FAMILY_MERSENNE, cell) ? GRID_LISTED : GRID_TEXT;
        if (cells_number(cell, &value)) {
            row->kinds[i] = GRID_NUMBER;
            row->values[i] = value;
            if (in_range)
                row->kinds[i - 1] = GRID_LISTED;
        }
        in_range = i > 0 && row->kinds[i - 1] == GRID_NUMBER && joins_range(cell);
    }
}

static bool is_prime_exponent(uint64_t value)
{
    return value <= UINT32_MAX && is_prime(value);
}

static struct column_stats count_column(const struct grid *grid, size_t index)
{
    struct column_stats column = {.least = UINT64_MAX};
    size_t up = 0, down = 0;
    for (const struct grid_row *row = grid->rows; row < grid->rows + grid->count; row++) {
        if (index >= row->width)
            continue;
        uint64_t value = row->values[index];
        column.words += row->kinds[index] == GRID_TEXT || value > UINT32_MAX;
        if (row->kinds[index] != GRID_NUMBER)
            continue;
        column.numbers++;
        column.primes += is_prime_exponent(value);
        column.least = value < column.least ? value : column.least;
        column.most = value > column.most ? value : column.most;
        const struct grid_row *first = grid->rows;
        while (first->values[index] != value)
            first++;
        column.repeats += first < row;
        if (row > grid->rows && row[-1].kinds[index] == GRID_NUMBER) {
            up += value == row[-1].values[index] + 1;
            down += value + 1 == row[-1].values[index];
        }
    }
    column.steps = up > down ? up : down;
    return column;
}

size_t grid_numbers(const struct grid *grid, size_t column)
{
    return count_column(grid, column).numbers;
}

size_t grid_primes(const struct grid *grid, size_t column)
{
    return count_column(grid, column).primes;
}

static bool is_in_order(const struct grid *grid, bool along_rows)
{
    bool rises = true, falls = true;
    uint64_t last = 0;
    for (size_t i = 0; i < grid->count * GRID_COLUMNS; i++) {
        const struct grid_row *row = &grid->rows[along_rows ? i / GRID_COLUMNS : i % grid->count];
        uint64_t value = row->values[along_rows ? i % GRID_COLUMNS : i / grid->count];
        if (value == 0)
            continue;
        rises &= value > last;
        falls &= value < last || last == 0;
        last = value;
    }
    return rises || falls;
}

static struct grid_stats gather_stats(const struct grid *grid)
{
    struct grid_stats stats = {
        .grid = grid,
        .rows = grid->count,
        .width = grid->rows[0].width,
        .even = !grid->has_lone_cells,
        .along_rows = is_in_order(grid, true),
        .down_columns = is_in_order(grid, false),
    };
    for (size_t i = 1; i < grid->count; i++) {
        size_t width = grid->rows[i].width;
        stats.even &= width == stats.width;
        stats.width = width < stats.width ? width : stats.width;
    }
    for (size_t i = 0; i < stats.width; i++)
        stats.columns[i] = count_column(grid, i);
    return stats;
}

/* Facts about 2^p-1 that a table may list beside p, and that are cheap to check. The rank is its
 * place among the known Mersenne primes. */
enum fact {
    FACT_RANK,
    FACT_DIGITS,
    FACT_FACTOR,
    FACT_COUNT,
};

static bool holds(enum fact fact, uint32_t exponent, uint64_t value)
{
    if (fact == FACT_RANK)
        return value == known_mersenne_rank(exponent);
    if (fact == FACT_DIGITS)
        return value == (uint64_t)(exponent * log10l(2)) + 1;
    return value > 1 && value % exponent == 1 && power_modulo(2, exponent, value) == 1;
}

/* Counts the rows in which column `other` holds that fact about the number in column
 * `exponents`. */
static size_t count_facts(const struct grid *grid, enum fact fact, size_t exponents, size_t other)
{
    size_t count = 0;
    for (const struct grid_row *row = grid->rows; row < grid->rows + grid->count; row++) {
        uint64_t exponent = row->values[exponents], value = row->values[other];
        count += value > 0 && exponent >= 2 && exponent <= UINT32_MAX &&
                 holds(fact, (uint32_t)exponent, value);
    }
    return count;
}

/* Whether `count` matching rows are too many to be chance. Small numbers need more evidence: a
 * plain list may well begin with "2 3" and "5 13", which look like ranks, or with "2 5" and "3
 * 7". */
static bool is_beyond_chance(const struct grid_stats *stats, enum fact fact, size_t count,
                             size_t exponents, size_t other)
{
    bool all_prime = stats->columns[other].primes == stats->rows;
    if (count < 2 || 2 * count <= stats->rows)
        return false;
    if (count > 2 && stats->columns[exponents].most > SMALL_EXPONENT)
        return true;
    if (stats->columns[exponents].least > SMALL_EXPONENT)
        return fact != FACT_RANK || !all_prime;
    return count >= MANY_ROWS ||
           (count == stats->rows && stats->width == 2 && stats->even && (count > 2 || !all_prime));
}

/* Looks for a column of exponents that has their ranks, digit counts or factors beside it. */
static enum grid_shape judge_by_facts(const struct grid_stats *stats, size_t *column)
{
    enum grid_shape shape = GRID_PLAIN;
    for (size_t exponents = 0; exponents < stats->width; exponents++) {
        if (2 * stats->columns[exponents].primes <= stats->rows)
            continue;
        for (size_t other = 0; other < stats->width; other++) {
            for (enum fact fact = 0; other != exponents && fact < FACT_COUNT; fact++) {
                size_t count = count_facts(stats->grid, fact, exponents, other);
                if (!is_beyond_chance(stats, fact, count, exponents, other))
                    continue;
                *column = exponents;
                if (count == stats->rows)
                    return GRID_TABLE;
                shape = GRID_UNCLEAR;
            }
        }
    }
    return shape;
}

/* A single row is weak evidence. "13 521" is taken as two exponents, but "13 521 157" as the rank,
 * the exponent and the digit count of M521. */
static enum grid_shape judge_one_row(const struct grid_stats *stats, bool has_words, size_t *column)
{
    const struct column_stats *columns = stats->columns;
    enum grid_shape shape = GRID_PLAIN;
    for (size_t i = 0; i < stats->width && (stats->width <= 4 || has_words); i++) {
        bool ranked = false, sized = false, composite = false;
        for (size_t other = 0; columns[i].most > SMALL_EXPONENT && other < stats->width; other++) {
            bool rank = count_facts(stats->grid, FACT_RANK, i, other) > 0;
            bool digits = count_facts(stats->grid, FACT_DIGITS, i, other) > 0;
            ranked |= rank;
            sized |= digits;
            composite |= (rank || digits) && columns[other].primes == 0;
        }
        *column = i;
        if (ranked && sized)
            return GRID_TABLE;
        if (composite && columns[i].primes > 0 && stats->width <= 3)
            shape = GRID_UNCLEAR;
    }
    return shape;
}

/* Whether the column looks like an index, which numbers the rows. */
static bool is_index(const struct grid_stats *stats, const struct column_stats *column)
{
    return column->steps + 1 == stats->rows && column->primes < stats->rows;
}

static bool holds_words(const struct grid_stats *stats, const struct column_stats *column)
{
    return 2 * column->words > stats->rows;
}

static bool holds_distinct_primes(const struct grid_stats *stats, const struct column_stats *column)
{
    return column->primes == stats->rows && column->repeats == 0;
}

static bool are_equal(const struct grid *grid, size_t one, size_t other)
{
    bool equal = true;
    for (size_t i = 0; i < grid->count; i++)
        equal &= grid->rows[i].values[one] == grid->rows[i].values[other];
    return equal;
}

/* Returns the column of distinct primes, or NONE if another column could also hold the
 * exponents. */
static size_t find_only_candidate(const struct grid_stats *stats)
{
    size_t found = NONE;
    for (size_t i = 0; i < stats->width; i++) {
        const struct column_stats *column = &stats->columns[i];
        if (is_index(stats, column) || holds_words(stats, column) ||
            (found != NONE && are_equal(stats->grid, found, i)))
            continue;
        if (found == NONE && holds_distinct_primes(stats, column)) {
            found = i;
        } else if (2 * column->primes >= stats->rows || 2 * column->numbers < stats->rows) {
            return NONE;
        }
    }
    return found;
}

/* Whether all numbers of one column are less than half of those of the other. */
static bool differ_in_size(const struct column_stats *one, const struct column_stats *other)
{
    return one->most < other->least / 2 || other->most < one->least / 2;
}

/* Whether the second column continues where the first ends, as when column(1) prints a list. */
static bool second_column_continues(const struct grid_stats *stats)
{
    return stats->down_columns && !differ_in_size(&stats->columns[0], &stats->columns[1]);
}

/* Looks for an index beside the `candidate` column of exponents, as in an OEIS b-file. */
static enum grid_shape judge_by_index(const struct grid_stats *stats, size_t candidate)
{
    const struct column_stats *index = &stats->columns[0];
    if (stats->width == 2 && stats->columns[1].steps > index->steps)
        index++;
    bool indexed = is_index(stats, index);
    if (indexed && candidate != NONE) {
        bool pair = stats->width == 2 && stats->even;
        if (index->least < 2)
            return GRID_TABLE;
        if (second_column_continues(stats))
            return pair && stats->rows > 2 ? GRID_UNCLEAR : GRID_PLAIN;
        if (stats->rows > 2 && stats->columns[candidate].least > index->least)
            return GRID_TABLE;
        if (stats->even && stats->width <= 3 && differ_in_size(index, &stats->columns[candidate]))
            return GRID_UNCLEAR;
    }
    /* If the first two columns both count by ones, this is a list of consecutive numbers. It is
     * printed in columns too long for the grid to show one continuing the other. */
    if (2 * stats->columns[0].steps >= stats->rows && 2 * stats->columns[1].steps >= stats->rows)
        return GRID_PLAIN;
    bool mostly = stats->rows >= MANY_ROWS && index->numbers + index->words == stats->rows &&
                  2 * index->steps > stats->rows;
    return (mostly || (indexed && stats->rows > 2 && stats->even)) &&
                   !second_column_continues(stats)
               ? GRID_UNCLEAR
               : GRID_PLAIN;
}

bool grid_differs_in_size(const struct grid *grid, size_t column)
{
    struct grid_stats stats = gather_stats(grid);
    bool apart = stats.rows > 1 && column < stats.width && stats.even && !stats.along_rows &&
                 !stats.down_columns;
    for (size_t i = 0; apart && i < stats.width; i++)
        apart = i == column || differ_in_size(&stats.columns[i], &stats.columns[column]);
    return apart;
}

static bool lies_within(const struct column_stats *column, uint64_t least, uint64_t most)
{
    return column->least >= least && column->most <= most;
}

/* Whether `other` holds a different kind of number from the column `primes`, such as bit levels,
 * years, a constant or an index. */
static bool is_unlike(const struct grid_stats *stats, const struct column_stats *other,
                      const struct column_stats *primes)
{
    size_t rows = stats->rows;
    if (other->numbers < rows || (!stats->even && rows < MANY_ROWS))
        return false;
    bool apart = differ_in_size(other, primes);
    bool composite = 2 * other->primes < rows;
    if (lies_within(other, LEAST_BIT_LEVEL, MOST_BIT_LEVEL) && primes->most / 2 > MOST_BIT_LEVEL &&
        (other->primes < rows || (apart && !stats->down_columns)))
        return true;
    if (lies_within(other, FIRST_YEAR, LAST_YEAR) && other->primes < rows &&
        !lies_within(primes, FIRST_YEAR / 2, LAST_YEAR + FIRST_YEAR / 2))
        return true;
    if (2 * other->repeats >= rows && (rows > 2 || composite))
        return true;
    if (apart && is_index(stats, other))
        return true;
    bool compact = other->most / 2 < other->least;
    return composite && (rows >= 2 * MANY_ROWS || (apart && (rows >= MANY_ROWS || compact)));
}

static bool has_unlike_columns(const struct grid_stats *stats)
{
    if (second_column_continues(stats))
        return false;
    for (const struct column_stats *primes = stats->columns; primes < stats->columns + stats->width;
         primes++) {
        /* A long column of exponents may have a few composites. */
        if (primes->primes < stats->rows - stats->rows / 10 || 2 * primes->repeats >= stats->rows)
            continue;
        size_t unlike = 0;
        for (size_t i = 0; i < stats->width; i++) {
            unlike += &stats->columns[i] != primes && is_unlike(stats, &stats->columns[i], primes);
        }
        if (unlike + 1 == stats->width ||
            (unlike > 0 && stats->rows >= 4 * MANY_ROWS && !stats->down_columns))
            return true;
    }
    return false;
}

static enum grid_shape judge_rows(const struct grid_stats *stats, bool has_words, size_t *column)
{
    enum grid_shape shape = judge_by_facts(stats, column);
    if (shape == GRID_TABLE)
        return shape;
    *column = find_only_candidate(stats);
    if (has_words)
        return *column != NONE ? GRID_TABLE : GRID_UNCLEAR;
    if (shape == GRID_UNCLEAR || stats->along_rows)
        return shape;
    shape = judge_by_index(stats, *column);
    return shape == GRID_PLAIN && has_unlike_columns(stats) ? GRID_UNCLEAR : shape;
}

struct grid_guess grid_judge(const struct grid *grid)
{
    struct grid_stats stats = gather_stats(grid);
    struct grid_guess guess = {.all_prime = true};
    bool has_numbers = false, has_primes = false, has_composites = false;
    for (const struct column_stats *column = stats.columns; column < stats.columns + stats.width;
         column++) {
        guess.all_prime &= column->primes == stats.rows;
        guess.has_words |= holds_words(&stats, column);
        has_numbers |= 2 * column->numbers > stats.rows;
        has_primes |= column->primes == stats.rows;
        has_composites |= column->numbers == stats.rows && 2 * column->primes <= stats.rows;
    }
    guess.has_mixed_columns =
        stats.rows > 1 && stats.even && !stats.along_rows && has_primes && has_composites;
    if (stats.width > 1 && has_numbers) {
        guess.shape =
            (stats.rows == 1 ? judge_one_row : judge_rows)(&stats, guess.has_words, &guess.column);
    }
    return guess;
}
