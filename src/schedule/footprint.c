#include "schedule/footprint.h"

#include "checkpoint/kept_residues.h"
#include "factor/ecm/budget.h"
#include "factor/factor.h"
#include "primality/test_loop.h"
#include "proof/estimate.h"

#include <math.h>

/* Of a residue, for each lane that waits while another's proof is built. */
#define COPIES_IN_A_WAITING_LANE 4

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

size_t footprint_memory(const struct cost_model *model, const struct engine_request *request,
                        const struct test_spec *usual, uint32_t exponent, size_t count)
{
    struct modulus number = {model->work_type.family, exponent};
    struct work_type work_type = cost_work_type(model, exponent);
    struct test_spec spec = work_type_test(&work_type, usual);
    size_t testing =
        work_type_runs(&work_type) > 0 ? test_memory_bytes(&spec, request, number, count) : 0;
    unsigned power = testing > 0 ? work_type_proof_power(&work_type, exponent) : 0;
    if (power > 0) {
        size_t copy = exponent / 8 + 1, lanes = engine_choose_alike(request, number, count).lanes;
        size_t proving =
            proof_memory_bytes(request, number, power) + lanes * COPIES_IN_A_WAITING_LANE * copy;
        testing = larger(testing, proving) + KEPT_RESIDUES_HELD_BYTES + 2 * copy;
    }
    if (work_type.factoring.ecm.b1 > 0)
        testing = larger(testing, ecm_bytes(&work_type.factoring.ecm, request, number));
    bool searched = !factor_spec_is_empty(&work_type.factoring);
    return larger(testing,
                  searched ? factor_bytes(&work_type.factoring, request, number, count) : 0);
}

struct proof_disk footprint_disk(struct cost_model *model, const uint32_t *exponents, size_t count,
                                 double weight, unsigned ranks)
{
    struct proof_disk disk = {0};
    double idle = ranks;
    for (size_t i = count; proof_is_wanted(&model->work_type.proof) && i-- > 0;) {
        struct modulus number = {model->work_type.family, exponents[i]};
        struct work_type work_type = cost_work_type(model, number.exponent);
        unsigned power = work_type_proof_power(&work_type, number.exponent);
        if (power == 0)
            continue;
        double tested = weight * cost_of(model, number.exponent).survival;
        if (work_type.proof.keep)
            disk.lasting += tested * proof_file_bytes(number, power);
        if (idle > 0) {
            unsigned lanes = engine_choose_alike(&model->request, number, i + 1).lanes;
            double runs = fmin(weight * work_type_runs(&work_type), ceil(idle * lanes));
            disk.passing +=
                runs * (proof_kept_bytes(number, power) + proof_file_bytes(number, power));
            idle -= runs / lanes;
        }
    }
    return disk;
}
