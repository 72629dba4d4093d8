#include "arith/isa.h"

const char *isa_name(enum isa isa)
{
    static const char *const names[ISA_COUNT] = {"auto", "avx512", "avx2", "generic"};
    return names[isa];
}

bool isa_available(enum isa isa)
{
#ifdef __x86_64__
    if (isa == ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (isa == ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
    return isa == ISA_AUTO || isa == ISA_GENERIC;
}

enum isa isa_resolve(enum isa isa)
{
    while (isa == ISA_AUTO || !isa_available(isa))
        isa++;
    return isa;
}
