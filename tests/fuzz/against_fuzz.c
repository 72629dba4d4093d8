/* Any bytes, as the file that a table is verified against. The counts must be consistent, and the
 * verification may pass only if something was compared. */
#include "fuzz.h"

#include "verification/verification.h"

#include <string.h>
#include <unistd.h>

static const char rows[] =
    "number,exponent,verdict,res64,test,start,iterations,lehmer,factor,digits,engine,fft_length,"
    "max_roundoff,errors,seconds,host,rank,cpu,finished,bits_from,bits_to,b1,b2,double_checked,"
    "threads,aid,factors,cofactor\n"
    "M7,7,prime,0000000000000000,ll,4,5,-1,,3,,,,,,,,,,,,,,,,,,\n"
    "M11,11,composite,00000000000006C8,ll,4,9,,,4,,,,,,,,,,,,,,,,,,\n"
    "M23,23,composite,,trial,,,,47,7,,,,,,,,,,0,10,,,,,,,\n"
    "M29,29,composite,0000000003E258D9,prp,3,29,,,9,,,,,,,,,,,,,,,,,,\n"
    "M67,67,undecided,,pm1,,,,,21,,,,,,,,,,0,20,100,1000,,,,,\n"
    "M1277,1277,composite,5613A480590E78BA,ll,4,1275,,,385,,,,,,,,,,,,,,,,,,\n"
    "M1279,1279,probable-prime,0000000000000001,prp,3,1279,,,386,,,,,,,,,,,,,,,,,,\n"
    "M3359,3359,composite,33149235B5E64984,prp,3,3359,,6719,1012,,,,,,,,,,,,,,,,,6719,probable-"
    "prime\n"
    "F5,32,composite,00000000CF8FBB54,quartic,8,30,,,10,,,,,,,,,,,,,,,,,,\n";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct memory_file table = memory_file_with(rows, sizeof rows - 1);
    struct memory_file input = memory_file_with(data, size);
    const char *against = input.path.text;
    struct verification verification = {.table = table.path.text, &against, .against_count = 1};
    if (memmem(data, size, "final", 5) != NULL)
        verification.names.of[COLUMN_RES64] = "final";
    if (memmem(data, size, "outcome", 7) != NULL)
        verification.names.of[COLUMN_VERDICT] = "outcome";
    struct failure failure;
    if (verification_run(&verification, &failure)) {
        const struct comparison_counts *counts = &verification.comparison;
        require(counts->partial_residues <= counts->residues &&
                counts->residues <= counts->compared);
        require(counts->residues + counts->searches <= counts->compared);
        require(counts->compared > 0 || verification.problems > 0);
        for (enum skip_reason reason = 0; reason < SKIP_COUNT; reason++)
            require(counts->skipped[reason] <= (reason == SKIP_NONE ? 0 : size));
    } else {
        require(failure.status == STATUS_USAGE);
    }
    close(input.descriptor);
    close(table.descriptor);
    return 0;
}
