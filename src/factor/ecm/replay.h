/* Taking apart what a curve found, when it found several factors at once. */
#ifndef LLSWEEP_FACTOR_ECM_REPLAY_H
#define LLSWEEP_FACTOR_ECM_REPLAY_H

#include "factor/split.h"

part_finder ecm_find_part;

#endif
