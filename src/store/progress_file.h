/* TABLE.progress, which tells `llsweep status` what the table cannot: how much is left. */
#ifndef LLSWEEP_STORE_PROGRESS_FILE_H
#define LLSWEEP_STORE_PROGRESS_FILE_H

#include <stdbool.h>
#include <stdint.h>

struct sweep_progress {
    uint64_t total;      /* numbers asked for, with those of earlier runs */
    uint64_t left;       /* of them, those without a row */
    double fraction;     /* of the total's cost that is done */
    double seconds_left; /* at this run's pace; negative if unknown */
    unsigned ranks;
};

#endif
