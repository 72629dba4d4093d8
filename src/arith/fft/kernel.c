#include "arith/fft/kernel.h"

const struct kernel *kernel_for(enum isa isa)
{
    static const struct kernel kernels[ISA_COUNT] = {
#ifdef __x86_64__
        [ISA_AVX512] = {8, &pass_kernel_avx512, &leaf_kernel_avx512, &carry_kernel_avx512,
                        &spectrum_kernel_avx512, &column_kernel_avx512},
        [ISA_AVX2] = {4, &pass_kernel_avx2, &leaf_kernel_avx2, &carry_kernel_avx2,
                      &spectrum_kernel_avx2, &column_kernel_avx2},
#endif
        [ISA_GENERIC] = {2, &pass_kernel_generic, &leaf_kernel_generic, &carry_kernel_generic,
                         &spectrum_kernel_generic, &column_kernel_generic},
    };
    return &kernels[isa];
}
