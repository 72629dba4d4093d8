/* s(n+1) - 2 = (s(n) - 2)(s(n) + 2), and s(n) + 2 = s(n-1)^2. So from the first step on, the Jacobi
 * symbol of s - 2 stays that of S^2 - 4. A corruption changes it half of the time.
 * Without the subtraction every term is a square, whose own symbol is 1. */
#include "primality/term_check.h"

/* A start can be made to reach 0 early modulo numbers up to this size, so their terms are worked
 * out again before one is called wrong. */
#define MAX_REPLAY_EXPONENT 8192

/* A state that was zeroed goes on 0, -2, 2, 2, with no round-off to show for it. */
static bool has_collapsed(const mpz_t term, struct modulus number)
{
    mpz_t sum;
    mpz_init(sum);
    mpz_add_ui(sum, term, 2);
    modulus_reduce(sum, number);
    bool collapsed = mpz_cmp_ui(sum, 4) <= 0 && mpz_even_p(sum);
    mpz_clear(sum);
    return collapsed;
}

static bool replay_agrees(const struct term_statement *statement)
{
    struct modulus number = statement->number;
    mpz_t term;
    mpz_init(term);
    start_value(term, statement->start, number);
    /* A sequence that ever comes to 2 is there within `exponent` steps, and stays. */
    for (uint64_t i = 0; i < statement->position && i <= number.exponent; i++)
        recurrence_step(statement->recurrence, term, term, number);
    bool agrees = mpz_cmp(term, statement->term) == 0;
    mpz_clear(term);
    return agrees;
}

/* With --iterations, the true sequence can pass the zero of a prime, or begin anywhere. */
static bool collapse_is_true(const struct term_statement *statement)
{
    struct modulus number = statement->number;
    if (number.exponent <= MAX_REPLAY_EXPONENT)
        return replay_agrees(statement);
    return statement->position >= recurrence_length(statement->recurrence, number) ||
           (number.family == FAMILY_MERSENNE && !start_is_valid(statement->start, number));
}

static int symbol_of(const struct term_statement *statement)
{
    mpz_t difference, modulus;
    mpz_inits(difference, modulus, NULL);
    mpz_sub_ui(difference, statement->term, statement->recurrence->subtrahend);
    modulus_value(modulus, statement->number);
    int symbol = mpz_jacobi(difference, modulus);
    mpz_clears(difference, modulus, NULL);
    return symbol;
}

/* For a term that has not collapsed. A symbol of 0 then means that gcd(s - 2, number) is a proper
 * factor, which true terms of a composite number can have. */
static bool symbol_fits(const struct term_statement *statement)
{
    int symbol = symbol_of(statement);
    if (statement->recurrence->subtrahend == 0)
        return symbol == 1;
    return symbol == 0 || symbol == start_symbol(statement->start, -2, statement->number) *
                                        start_symbol(statement->start, 2, statement->number);
}

enum term_finding term_check(const struct term_statement *statement, bool thorough)
{
    if (statement->recurrence->subtrahend > 0 && has_collapsed(statement->term, statement->number))
        return collapse_is_true(statement) ? TERM_PLAUSIBLE : TERM_ZEROED;
    if (mpz_sgn(statement->term) == 0)
        return TERM_ZEROED;
    return !thorough || symbol_fits(statement) ? TERM_PLAUSIBLE : TERM_WRONG_SYMBOL;
}
