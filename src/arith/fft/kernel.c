#include "arith/fft/kernel.h"

const struct kernel *kernel_for(enum isa isa)
{
    static const struct kernel kernels[ISA_COUNT] = {
#ifdef __x86_64__
        [ISA_AVX512] = {8, &block_kernel_avx512, &carry_kernel_avx512},
        [ISA_AVX2] = {4, &block_kernel_avx2, &carry_kernel_avx2},
#endif
        [ISA_GENERIC] = {2, &block_kernel_generic, &carry_kernel_generic},
    };
    return &kernels[isa];
}
