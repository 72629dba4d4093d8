#include "factor/room.h"

#define BYTES_WITHOUT_A_SHARE ((size_t)1 << 30)
#define RESIDUES_OF_AN_INVERSION 20
#define SECONDS_PER_NEW_BYTE 0.15e-9

/* A third of the share is left to MPI, the root and the file system. A sixteenth of the rest goes
 * on the rounding of blocks to huge pages. */
size_t room_for_search(const struct engine_request *request)
{
    const size_t bytes = request->search_bytes > 0   ? request->search_bytes
                         : request->memory_bytes > 0 ? request->memory_bytes / 3 * 2
                                                     : BYTES_WITHOUT_A_SHARE;
    return bytes - bytes / 16;
}

size_t room_overhead(const struct engine_plan *plan, struct modulus number, unsigned integers)
{
    return SIEVE_BYTES + plan->fixed_bytes +
           ((size_t)integers * plan->lanes + RESIDUES_OF_AN_INVERSION) * (number.exponent / 8);
}

size_t room_in_registers(size_t room, size_t overhead, const struct engine_plan *plan)
{
    return room > overhead ? (room - overhead) / plan->register_bytes : 0;
}

double room_seconds(size_t bytes)
{
    return SECONDS_PER_NEW_BYTE * (double)bytes;
}

struct engine_request room_request_for_polynomials(const struct engine_request *request)
{
    struct engine_request fast = *request;
    fast.engine = request->engine == ENGINE_AUTO ? ENGINE_FFT : request->engine;
    return fast;
}
