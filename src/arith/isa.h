/* The instruction sets that the fast engine is compiled for. */
#ifndef LLSWEEP_ARITH_ISA_H
#define LLSWEEP_ARITH_ISA_H

#include <stdbool.h>

enum isa {
    ISA_AUTO, /* the best that this processor has */
    ISA_AVX512,
    ISA_AVX2,
    ISA_GENERIC,
    ISA_COUNT,
};

/* As `--isa` spells it. */
const char *isa_name(enum isa isa);
bool isa_available(enum isa isa);

/* Replaces ISA_AUTO with what it stands for here. */
enum isa isa_resolve(enum isa isa);

#endif
