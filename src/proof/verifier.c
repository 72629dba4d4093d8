/* The statement "x squared s times is y" starts as x = 3, y = B, s = p. A middle M cuts it in two
 * halves, x to M and M to y, and its multiplier h joins those into one statement of half the span:
 *
 *     x <- x^h M,    y <- M^h y
 *
 * The last statement is short enough to compute. docs/mathematics.md explains the other guards. */
#include "proof/verifier.h"

#include "computation/number.h"
#include "primality/cofactor.h"
#include "proof/estimate.h"
#include "proof/powering.h"
#include "proof/small_order.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* The most that a stop loses. Going into and out of the ring so often costs under 1%. */
#define SQUARINGS_AT_A_TIME 4096

#define MAX_ATTEMPTS 3
#define SETTINGS_KEY "proof="

struct verifier {
    const struct proof *proof;
    const struct supervisor *supervisor;
    struct powering powering;
    char settings[48]; /* of its snapshots */
};

struct squaring_statement {
    mpz_t x, y;
    uint64_t span;
};

static void label_snapshot(const struct verifier *verifier, struct snapshot *snapshot)
{
    struct modulus number = verifier->proof->number;
    snapshot_begin(snapshot, number, method_of_proofs(number.family), 0, verifier->settings);
}

bool verifier_owns(const struct snapshot *snapshot)
{
    return strncmp(snapshot->settings, SETTINGS_KEY, strlen(SETTINGS_KEY)) == 0;
}

static void save(struct verifier *verifier, const struct squaring_statement *statement)
{
    struct snapshot snapshot;
    label_snapshot(verifier, &snapshot);
    snapshot.total = proof_span(snapshot.number, verifier->proof->power);
    snapshot.done = snapshot.total - statement->span;
    snapshot.residue_count = 1;
    mpz_set(snapshot.residues[0], statement->x);
    supervisor_save(verifier->supervisor, &snapshot);
    snapshot_clear(&snapshot);
    verifier->powering.save_due = false;
}

/* Only x is taken on trust: y is always worked out from the proof. */
static void restore(const struct verifier *verifier, struct squaring_statement *statement)
{
    struct snapshot snapshot;
    label_snapshot(verifier, &snapshot);
    if (supervisor_restore(verifier->supervisor, &snapshot, 0) && snapshot.done < statement->span) {
        statement->span -= snapshot.done;
        mpz_swap(statement->x, snapshot.residues[0]);
        modulus_reduce(statement->x, snapshot.number);
    }
    snapshot_clear(&snapshot);
}

static void shorten(struct verifier *verifier, struct squaring_statement *statement)
{
    const struct proof *proof = verifier->proof;
    struct powering *powering = &verifier->powering;
    struct hash_chain chain = hash_chain_begin(proof);
    mpz_t multiplier;
    mpz_init(multiplier);
    mpz_set_ui(statement->x, 3);
    modulus_reduce(statement->x, proof->number);
    mpz_set(statement->y, proof->final);
    for (unsigned level = 0; level < proof->power && powering->state == POWERING_GOING; level++) {
        hash_chain_next(&chain, multiplier);
        if (proof_span(proof->number, level) % 2 == 1)
            powering_square(powering, statement->y, 1);
        powering_raise(powering, statement->x, statement->x, multiplier, proof->middles[level]);
        powering_raise(powering, statement->y, proof->middles[level], multiplier, statement->y);
    }
    statement->span = proof_span(proof->number, proof->power);
    mpz_clear(multiplier);
}

/* Leaves in x what y should be. */
static void compute(struct verifier *verifier, struct squaring_statement *statement,
                    bool may_resume)
{
    struct powering *powering = &verifier->powering;
    shorten(verifier, statement);
    if (may_resume && statement->span > SQUARINGS_AT_A_TIME && powering->state == POWERING_GOING)
        restore(verifier, statement);
    for (bool has_advanced = false; statement->span > 0 && powering->state == POWERING_GOING;) {
        uint64_t steps =
            statement->span < SQUARINGS_AT_A_TIME ? statement->span : SQUARINGS_AT_A_TIME;
        if (powering_square(powering, statement->x, steps)) {
            statement->span -= steps;
            has_advanced = true;
        }
        if (powering->save_due && has_advanced && statement->span > 0)
            save(verifier, statement);
    }
}

static enum judgement interruption(const struct powering *powering, struct failure *cause)
{
    fail(cause, STATUS_FAILED, "the arithmetic kept failing in the check of its proof");
    return powering->state == POWERING_STOPPED ? JUDGEMENT_STOPPED : JUDGEMENT_UNRELIABLE;
}

/* A fault cannot make the equation hold, but it can break it. So a proof is blamed only when two
 * transforms reach the same wrong ends. */
static enum judgement check_equation(struct verifier *verifier, mpz_t y, struct failure *cause)
{
    struct powering *powering = &verifier->powering;
    struct squaring_statement statement, earlier;
    mpz_inits(statement.x, statement.y, earlier.x, earlier.y, NULL);
    bool holds = false, repeats = false;
    for (unsigned attempt = 0; attempt < MAX_ATTEMPTS && !holds && !repeats; attempt++) {
        mpz_swap(statement.x, earlier.x);
        mpz_swap(statement.y, earlier.y);
        if (attempt > 0)
            powering_lengthen(powering);
        compute(verifier, &statement, attempt == 0);
        if (powering->state != POWERING_GOING)
            break;
        holds = mpz_cmp(statement.x, statement.y) == 0 && mpz_sgn(statement.y) != 0;
        repeats = attempt > 0 && mpz_cmp(statement.x, earlier.x) == 0 &&
                  mpz_cmp(statement.y, earlier.y) == 0;
        if (attempt > 0 && !repeats) {
            powering->outcome->errors++;
            supervisor_warn(verifier->supervisor, verifier->proof->number,
                            "two checks of its proof came out differently");
        }
    }
    mpz_swap(y, statement.y);
    mpz_clears(statement.x, statement.y, earlier.x, earlier.y, NULL);
    if (!holds && !repeats)
        return interruption(powering, cause);
    fail(cause, STATUS_FAILED, "its residues do not follow from each other");
    return holds ? JUDGEMENT_VALID : JUDGEMENT_INVALID;
}

/* B is a square, which -B is not, and y must share no factor with N. One symbol tells both. */
static enum judgement check_symbol(const struct proof *proof, mpz_t y, struct failure *cause)
{
    mpz_t modulus;
    mpz_init(modulus);
    modulus_value(modulus, proof->number);
    mpz_mul(y, y, y);
    modulus_reduce(y, proof->number);
    mpz_mul(y, y, proof->final);
    modulus_reduce(y, proof->number);
    int symbol = mpz_jacobi(y, modulus);
    mpz_clear(modulus);
    fail(cause, STATUS_FAILED, "%s",
         symbol == 0 ? "its residues share a factor with the number"
                     : "its final residue is not a square");
    return symbol == 1 ? JUDGEMENT_VALID : JUDGEMENT_INVALID;
}

/* What A is modulo a prime cofactor: 3^(K-1). By GMP, since no later check would see a fault. */
static void residue_of_prime(struct verifier *verifier, mpz_t residue)
{
    struct powering exact = {&(struct engine_request){.engine = ENGINE_GMP}, verifier->supervisor,
                             &(struct outcome){.number = verifier->proof->number},
                             .expected_steps = 1};
    mpz_t exponent;
    mpz_init(exponent);
    mpz_sub_ui(exponent, verifier->proof->divisor, 1);
    mpz_set_ui(residue, 3);
    powering_open(&exact);
    powering_raise(&exact, residue, residue, exponent, NULL);
    powering_close(&exact);
    verifier->powering.state = exact.state;
    mpz_clear(exponent);
}

static enum judgement find_verdict(struct verifier *verifier, struct failure *cause)
{
    const struct proof *proof = verifier->proof;
    struct powering *powering = &verifier->powering;
    bool has_factors = mpz_cmp_ui(proof->divisor, 1) > 0;
    mpz_t tested, of_prime, orders;
    mpz_inits(tested, orders, NULL);
    mpz_init_set_ui(of_prime, 1);
    proof_tested_residue(proof, tested);
    powering->outcome->res64 = residue_low_bits(tested);
    if (has_factors)
        residue_of_prime(verifier, of_prime);
    bool prime = cofactor_agree(proof->number, proof->divisor, tested, of_prime), disguised = false;
    powering->outcome->verdict = prime ? VERDICT_PROBABLE_PRIME : VERDICT_COMPOSITE;
    if (has_factors)
        powering->outcome->cofactor = prime ? COFACTOR_PROBABLE_PRIME : COFACTOR_COMPOSITE;
    if (!prime) {
        small_orders_multiple(orders, proof->number, proof->divisor);
        powering_raise(powering, tested, tested, orders, NULL);
        if (has_factors)
            powering_raise(powering, of_prime, of_prime, orders, NULL);
        disguised = cofactor_agree(proof->number, proof->divisor, tested, of_prime);
    }
    mpz_clears(tested, of_prime, orders, NULL);
    if (powering->state != POWERING_GOING)
        return interruption(powering, cause);
    fail(cause, STATUS_FAILED, "its residue is that of a probable prime times a root of unity");
    return disguised ? JUDGEMENT_INVALID : JUDGEMENT_VALID;
}

enum judgement verifier_run(const struct proof *proof, const struct proof_mark *mark,
                            const struct engine_request *request,
                            const struct supervisor *supervisor, struct outcome *outcome,
                            struct failure *cause)
{
    *outcome = (struct outcome){.number = proof->number, .proof = *mark};
    struct verifier verifier = {
        .proof = proof,
        .supervisor = supervisor,
        .powering = {request, supervisor, outcome,
                     .expected_steps = proof_checking_steps(proof->number, proof->power)},
    };
    snprintf(verifier.settings, sizeof verifier.settings, SETTINGS_KEY "%s", mark->md5);
    mpz_t y;
    mpz_init(y);
    powering_open(&verifier.powering);
    enum judgement judgement = check_equation(&verifier, y, cause);
    if (judgement == JUDGEMENT_VALID)
        judgement = check_symbol(proof, y, cause);
    if (judgement == JUDGEMENT_VALID)
        judgement = find_verdict(&verifier, cause);
    powering_close(&verifier.powering);
    mpz_clear(y);
    return judgement;
}

bool verifier_agrees(const struct outcome *row, const struct outcome *shown, struct failure *cause)
{
    if (row->number.family == FAMILY_MERSENNE && row->res64 != shown->res64) {
        return fail(cause, STATUS_FAILED,
                    "it has the residue %016" PRIX64 ", and the row has %016" PRIX64, shown->res64,
                    row->res64);
    }
    bool has_factors = shown->cofactor != COFACTOR_UNTESTED;
    if (has_factors && cofactor_is_judged(row->cofactor) && row->cofactor != shown->cofactor) {
        return fail(cause, STATUS_FAILED, "its cofactor is %s, and the row's is %s",
                    cofactor_name(shown->cofactor), cofactor_name(row->cofactor));
    }
    return (row->verdict != VERDICT_UNDECIDED &&
            (row->verdict == VERDICT_COMPOSITE) ==
                (has_factors || shown->verdict == VERDICT_COMPOSITE)) ||
           fail(cause, STATUS_FAILED, "its verdict is %s, and the row's is %s",
                verdict_name(shown->verdict), verdict_name(row->verdict));
}
