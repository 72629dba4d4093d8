#include "arith/fft/lengths.h"

/* Measured on AVX-512 by tests/bench/limits.c; a change to the arithmetic calls for a new table.
 * At these exponents about one test in a hundred passes RING_ROUNDOFF_LIMIT and has to go back. */
static const uint32_t limits[LENGTH_COUNT] = {
    // clang-format off
    /*  128 */ 2935, 3297, 3667, 4020, 4376, 4745, 5106,
    /*  256 */ 5803, 6530, 7242, 7940, 8666, 9363, 10092,
    /*  512 */ 11464, 12914, 14258, 15729, 17119, 18510, 19876,
    /*   1K */ 22513, 25446, 28134, 30970, 33600, 36336, 39084,
    /*   2K */ 44630, 50214, 55590, 61087, 66550, 71957, 77177,
    /*   4K */ 87711, 98876, 109285, 120383, 131223, 141893, 152113,
    /*   8K */ 172913, 195459, 216083, 237879, 258695, 279221, 301047,
    /*  16K */ 340619, 385344, 425326, 468506, 510001, 552526, 592860,
    /*  32K */ 673032, 759554, 839220, 925107, 1005717, 1087702, 1166588,
    /*  64K */ 1325996, 1491656, 1654238, 1822422, 1983146, 2141627, 2305081,
    /* 128K */ 2618686, 2952574, 3257875, 3595266, 3909372, 4228364, 4535837,
    /* 256K */ 5145548, 5802718, 6428266, 7087788, 7695655, 8324227, 8938658,
    /* 512K */ 10151361, 11465775, 12659173, 13926388, 15151257, 16389652, 17642264,
    /*   1M */ 20063204, 22606227, 25006851, 27469568, 29875295, 32355214, 34696614,
    /*   2M */ 39461678, 44437482, 49095880, 54251761, 58845408, 63642334, 68284135,
    /*   4M */ 77771993, 87659922, 96993293, 106645084, 115917033, 125175114, 134656590,
    /*   8M */ 152399201, 172160598, 190364918, 210138407, 228503102, 246781123, 265268728,
    /*  16M */ 300607441, 339335453, 374797893, 414183914, 449112142, 486029496, 520923295,
    /*  32M */ 591784369, 667833580, 737447843, 810603362, 883291934, 956890282, 1027955551,
    /*  64M */ 1166736029, 1317127599, 1452493160, 1601541357, 1739687599, 1880556963, 2014895761,
    /* 128M */ 2290169342, 2575670811, 2851500727, 3153935669, 3419665406, 3695318290, 3971548239,
    /* 256M */ 4294967295,
    // clang-format on
};

uint32_t length_limit(unsigned index, enum isa isa)
{
    /* Narrower vectors take more passes or round twice, which costs up to 1/16 bit a word. */
    bool narrower = isa != ISA_AVX512 && limits[index] < UINT32_MAX;
    return limits[index] - (narrower ? length_at(index) / 16 : 0);
}

unsigned length_first_for(uint32_t exponent, uint32_t longer_than, enum isa isa)
{
    unsigned low = 0, high = LENGTH_COUNT;
    while (low < high) {
        unsigned middle = (low + high) / 2;
        if (length_at(middle) > longer_than && length_limit(middle, isa) >= exponent)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}
