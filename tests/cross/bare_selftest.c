/* `llsweep selftest` without the rest of the program, for targets where we have no MPI. */
#include "selftest/selftest.h"

#include <stdio.h>
#include <stdlib.h>

int main(void)
{
    return selftest_run(stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
}
