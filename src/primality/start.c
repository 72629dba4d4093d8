#include "primality/start.h"

#include <stdio.h>
#include <string.h>

static const char two_thirds[] = "2/3";

bool start_parse(const char *text, struct start *start)
{
    bool negative = false;
    if (strcmp(text, two_thirds) != 0) {
        negative = text[0] == '-';
        if (negative || text[0] == '+')
            text++;
        while (text[0] == '0' && text[1] != '\0')
            text++;
        size_t digits = strspn(text, "0123456789");
        if (digits == 0 || digits > START_MAX_DIGITS || text[digits] != '\0')
            return false;
    }
    snprintf(start->text, sizeof start->text, "%s%s", negative && text[0] != '0' ? "-" : "", text);
    return true;
}

void start_value(mpz_t value, const struct start *start, struct modulus number)
{
    if (strcmp(start->text, two_thirds) == 0) {
        /* 2 = 2^p + 1, which 3 divides when p is odd. */
        modulus_value(value, number);
        mpz_add_ui(value, value, 2);
        mpz_divexact_ui(value, value, 3);
        return;
    }
    mpz_set_str(value, start->text, 10);
    modulus_reduce(value, number);
}

/* By reciprocity, (a | n) depends only on n modulo 4a, so the number is never built. */
static int jacobi_of_small(const mpz_t a, struct modulus number)
{
    if (mpz_sgn(a) == 0)
        return 0;
    mpz_t period, n;
    mpz_init(period);
    mpz_mul_2exp(period, a, 2);
    mpz_abs(period, period);
    mpz_init_set_ui(n, 2);
    mpz_powm_ui(n, n, number.exponent, period);
    mpz_add(n, n, period);
    if (number.family == FAMILY_FERMAT)
        mpz_add_ui(n, n, 1);
    else
        mpz_sub_ui(n, n, 1);
    int symbol = mpz_jacobi(a, n);
    mpz_clears(period, n, NULL);
    return symbol;
}

int start_symbol(const struct start *start, int offset, struct modulus number)
{
    mpq_t sum, addend;
    mpq_inits(sum, addend, NULL);
    mpq_set_str(sum, start->text, 10);
    mpq_set_si(addend, offset, 1);
    mpq_add(sum, sum, addend);
    int symbol =
        jacobi_of_small(mpq_numref(sum), number) * jacobi_of_small(mpq_denref(sum), number);
    mpq_clears(sum, addend, NULL);
    return symbol;
}

bool start_is_valid(const struct start *start, struct modulus number)
{
    return start_symbol(start, -2, number) == 1 && start_symbol(start, 2, number) == -1;
}
