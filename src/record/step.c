#include "record/step.h"

#include "base/compare.h"

int step_compare(const struct step *a, const struct step *b)
{
    int order = search_compare(&a->searching.search, &b->searching.search);
    if (order != 0)
        return order;
    return COMPARE_IN_TURN(
        {a->kind, b->kind}, {a->searching.exhaustive, b->searching.exhaustive},
        {a->searching.by_stages, b->searching.by_stages},
        {a->searching.bits_done, b->searching.bits_done},
        {a->searching.b2_done, b->searching.b2_done}, {a->searching.parts, b->searching.parts},
        {a->searching.part, b->searching.part}, {a->line, b->line}, {a->shifted, b->shifted},
        {a->method, b->method}, {a->iterations, b->iterations}, {a->twice, b->twice},
        {a->repeats, b->repeats}, {a->of_cofactor, b->of_cofactor}, {a->proof.keep, b->proof.keep},
        {a->proof.certify, b->proof.certify}, {a->proof.power, b->proof.power});
}

struct test_spec step_test_spec(const struct step *step, const struct goal *goal)
{
    struct test_spec spec =
        step->method == goal->test.method ? goal->test : test_spec_for(step->method);
    spec.iterations = step->iterations;
    spec.interim = goal->test.interim;
    spec.shifted = step->shifted;
    spec.proof = step->proof;
    return spec;
}
