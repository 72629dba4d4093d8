/* Arms a fault in llsweep_faulty from LLSWEEP_FAULT=KIND,AFTER[,BIT[,TIMES]], and fickle teams
 * from LLSWEEP_FICKLE_TEAMS=SEED. */
#include "faulty_ring.h"
#include "fickle_teams.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

__attribute__((constructor)) static void arm_from_environment(void)
{
    static const char *const kinds[FAULT_KIND_COUNT] = {"flip,",   "zero,", "nan,",   "roundoff,",
                                                        "memory,", "hang,", "spin,",  "greed,",
                                                        "crowd,",  "stop,", "freeze,"};
    const char *seed = getenv("LLSWEEP_FICKLE_TEAMS");
    if (seed != NULL)
        fickle_teams_arm((unsigned)strtoul(seed, NULL, 10));
    char *text = getenv("LLSWEEP_FAULT");
    if (text == NULL)
        return;
    struct fault fault = {0};
    while (fault.kind < FAULT_KIND_COUNT && strstr(text, kinds[fault.kind]) != text)
        fault.kind++;
    text += strcspn(text, ",");
    uint64_t *fields[] = {&fault.after, &fault.bit, &fault.times};
    for (size_t i = 0; i < 3 && *text == ','; i++)
        *fields[i] = strtoull(text + 1, &text, 10);
    if (fault.kind == FAULT_KIND_COUNT || *text != '\0') {
        fputs(
            "LLSWEEP_FAULT is "
            "flip|zero|nan|roundoff|memory|hang|spin|greed|crowd|stop|freeze,AFTER[,BIT[,TIMES]]\n",
            stderr);
        exit(EXIT_FAILURE);
    }
    fault_arm(fault);
}
