/* P-1 again, modulo something that it has found (split.h). */
#ifndef LLSWEEP_FACTOR_PM1_REPLAY_H
#define LLSWEEP_FACTOR_PM1_REPLAY_H

#include "factor/split.h"

part_finder pm1_find_part;

bool pm1_stage_one_finds(const mpz_t factor, struct modulus number, const struct search *bounds);

#endif
