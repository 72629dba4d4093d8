/* With Q = 1, D = P^2 - 4 and (D | n) = -1, a prime n divides u(n+1). */
#include "primality/lucas.h"

#include <string.h>

bool lucas_parse(const char *text, mpz_t n)
{
    return text[strspn(text, "0123456789")] == '\0' && mpz_set_str(n, text, 10) == 0;
}

/* The first P from 3 with (D | n) = -1, or 0 if a D on the way shows a proper factor of n. The
 * search ends for any odd n that is not a square. */
static unsigned long choose_p(const mpz_t n)
{
    for (unsigned long p = 3;; p++) {
        unsigned long d = p * p - 4;
        int symbol = mpz_ui_kronecker(d, n);
        if (symbol == -1)
            return p;
        if (symbol == 0 && mpz_cmp_ui(n, mpz_gcd_ui(NULL, n, d)) != 0)
            return 0;
    }
}

/* result <- a b - c modulo n */
static void combine(mpz_t result, const mpz_t a, const mpz_t b, unsigned long c, const mpz_t n)
{
    mpz_mul(result, a, b);
    mpz_sub_ui(result, result, c);
    mpz_mod(result, result, n);
}

/* Climbs the bits of n + 1 with the pair v(k), v(k+1), by
 *     v(2k) = v(k)^2 - 2   and   v(2k+1) = v(k) v(k+1) - P. */
static bool divides_u(const mpz_t n, unsigned long p)
{
    mpz_t index, low, high;
    mpz_init(index);
    mpz_add_ui(index, n, 1);
    mpz_init_set_ui(low, 2);
    mpz_init_set_ui(high, p);
    for (size_t bit = mpz_sizeinbase(index, 2); bit-- > 0;) {
        bool set = mpz_tstbit(index, bit) != 0;
        mpz_ptr odd = set ? low : high;
        mpz_ptr even = set ? high : low;
        combine(odd, low, high, p, n);
        combine(even, even, even, 2, n);
    }
    /* D u(k) = 2 v(k+1) - P v(k), and D is prime to n. */
    mpz_mul_2exp(high, high, 1);
    mpz_submul_ui(high, low, p);
    bool divides = mpz_divisible_p(high, n) != 0;
    mpz_clears(index, low, high, NULL);
    return divides;
}

struct lucas_result lucas_test(const mpz_t n)
{
    if (mpz_cmp_ui(n, 2) == 0)
        return (struct lucas_result){VERDICT_PROBABLE_PRIME, 0};
    if (mpz_even_p(n) || mpz_perfect_square_p(n))
        return (struct lucas_result){VERDICT_COMPOSITE, 0};
    unsigned long p = choose_p(n);
    bool passes = p != 0 && divides_u(n, p);
    return (struct lucas_result){passes ? VERDICT_PROBABLE_PRIME : VERDICT_COMPOSITE, p};
}
