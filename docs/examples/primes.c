/* Finds the Mersenne primes below 2^128 and their perfect numbers, then tests F5 and 209.
 *
 *     cc primes.c $(pkg-config --cflags --libs llsweep) */
#include <inttypes.h>
#include <llsweep.h>
#include <stdio.h>
#include <stdlib.h>

int main(void)
{
    struct llsweep_result result;
    for (uint32_t p = 2; p < 128; p++) {
        if (llsweep_lucas_lehmer(p, NULL, &result) != LLSWEEP_OK)
            return EXIT_FAILURE;
        char *perfect = NULL;
        if (result.verdict == LLSWEEP_PRIME && llsweep_perfect(p, &perfect) == LLSWEEP_OK)
            printf("M%" PRIu32 " is prime, so %s is perfect\n", p, perfect);
        free(perfect);
    }

    if (llsweep_pepin(5, &result) != LLSWEEP_OK)
        return EXIT_FAILURE;
    printf("F5 is %s, with residue %016" PRIX64 "\n",
           result.verdict == LLSWEEP_PRIME ? "prime" : "composite", result.res64);

    enum llsweep_verdict verdict;
    if (llsweep_lucas("209", &verdict, NULL) != LLSWEEP_OK)
        return EXIT_FAILURE;
    printf("209 = 11 * 19 %s the Lucas test\n", verdict == LLSWEEP_COMPOSITE ? "fails" : "passes");
    return EXIT_SUCCESS;
}
