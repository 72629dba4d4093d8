#include "record/steps.h"

#include "base/memory.h"
#include "record/facts.h"
#include "record/result_text.h"

#include <criterion/criterion.h>

/* The residues are PARI/GP's. M113 is 3391 * 23279 * 65993 * 1868569 * 1066818132868207. */
#define LL_113 "ll start=4 iterations=111 res64=780EA2B2E6916CF9"
#define PRP_113 "prp start=3 iterations=113 res64=89FAE476105876E5"
#define PROOF " power=1 md5=67daa2adeea065777492982fd88182c1"
#define COMPOSITE " verdict=composite"

#define BITS(from, to)                                                                             \
    {                                                                                              \
        METHOD_TRIAL, .first = (from) + 1, .last = (to)                                            \
    }
#define PM1(low, high)                                                                             \
    {                                                                                              \
        METHOD_PM1, (low), .b2 = (high)                                                            \
    }
#define CURVES(low, from, to)                                                                      \
    {                                                                                              \
        METHOD_ECM, (low), 100UL * (low), (from), (to)                                             \
    }
#define ASKS(...) .searches = {__VA_ARGS__}

struct example {
    const char *results; /* as a cell lists them */
    const char *steps;
    struct goal goal;  /* its test needs only the method and the proof */
    uint32_t exponent; /* 0 for 113 */
    enum proof_file_state proof_file;
    const char *given;
    struct assignment lines[2];
};

struct scene {
    struct goal goal;
    struct request request;
    struct record record;
};

static void scene_init(struct scene *scene, const struct example *example)
{
    struct goal *goal = &scene->goal;
    *goal = example->goal;
    goal->test.start = test_spec_for(goal->test.method).start;
    while (goal->search_count < GOAL_MOST_SEARCHES &&
           method_is_search(goal->searches[goal->search_count].method))
        goal->search_count++;
    struct modulus number = {goal->family, example->exponent > 0 ? example->exponent : 113};
    scene->request =
        (struct request){goal, number, .lines = example->lines, .given = example->given};
    for (size_t i = 0; i < COUNT_OF(example->lines); i++)
        scene->request.line_count += example->lines[i].exponent > 0;
    scene->record = record_blank(number);
    scene->record.proof_file = example->proof_file;
    record_add_factors(&scene->record, example->given);
    cr_assert(results_read(example->results, &scene->record), "%s", example->results);
}

static void describe(const struct step *step, struct buffer *text)
{
    if (step_is_search(step)) {
        search_result_write(&(struct search_result){.search = step->searching.search}, 0, text);
        buffer_add_text(text, step->searching.exhaustive ? " all" : "");
        return;
    }
    buffer_print(text, "%s%s%s%s%s%s%s", text->length > 0 ? "; " : "",
                 step->kind == STEP_SETTLE    ? "settle"
                 : step->kind == STEP_CERTIFY ? "check"
                                              : method_name(step->method),
                 step->twice ? " twice" : "", step->repeats ? " again" : "",
                 step->of_cofactor ? " cofactor" : "", step->proof.keep ? " keep" : "",
                 step->proof.certify ? " certify" : "");
}

static void assert_steps(const struct scene *scene, const char *expected, size_t index)
{
    struct steps steps;
    struct buffer text = {0};
    buffer_reset(&text);
    steps_needed(&scene->request, &scene->record, &steps);
    for (size_t i = 0; i < steps.count; i++)
        describe(&steps.at[i], &text);
    cr_expect_str_eq(text.text, expected, "case %zu needs '%s', not '%s'", index, text.text,
                     expected);
    buffer_clear(&text);
}

/* As if the step had found no factor. A test that the record has gives the same result again. */
static struct outcome outcome_of(const struct scene *scene, const struct step *step)
{
    struct modulus number = scene->record.number;
    if (step_is_search(step))
        return (struct outcome){number, .method = step->searching.search.method};
    if (step->kind == STEP_SETTLE && number.exponent == 2)
        return (struct outcome){number, VERDICT_PRIME, .method = METHOD_DIRECT};
    if (step->kind == STEP_SETTLE)
        return (struct outcome){number, VERDICT_COMPOSITE, METHOD_ALGEBRAIC, .factor = "7"};
    const struct test_result *earlier = record_test(&scene->record, step->method);
    struct outcome test = {number,     VERDICT_COMPOSITE, step->method, .has_residue = true,
                           .res64 = 1, .iterations = 1,   .start = "4"};
    test = earlier != NULL ? earlier->outcome : test;
    test.factors = step->of_cofactor ? scene->record.factors : NULL;
    test.cofactor = test.factors != NULL ? COFACTOR_COMPOSITE : COFACTOR_UNTESTED;
    if (proof_is_wanted(&step->proof)) {
        test.proof =
            (struct proof_mark){1, step->proof.certify, "67daa2adeea065777492982fd88182c1"};
    }
    return test;
}

/* Each example must need its steps, one fewer after each of them, and so none at the end. */
static void check(const struct example *examples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct scene scene;
        struct steps steps;
        scene_init(&scene, &examples[i]);
        assert_steps(&scene, examples[i].steps, i);
        steps_needed(&scene.request, &scene.record, &steps);
        for (size_t left = steps.count; left-- > 0;) {
            struct outcome outcome = outcome_of(&scene, steps.at);
            cr_assert(steps_learn(&scene.request, &scene.record, steps.at, &outcome));
            steps_needed(&scene.request, &scene.record, &steps);
            cr_assert_eq(steps.count, left, "case %zu", i);
        }
        record_clear(&scene.record);
    }
}

Test(steps, a_deeper_search_does_only_what_is_missing)
{
    static const struct example examples[] = {
        {"", "trial bits=0-10; pm1 b1=2 b2=40; ll", .goal = {ASKS(BITS(0, 10), PM1(2, 0))}},
        {"trial bits=0-8", "trial bits=8-10; ll", .goal = {ASKS(BITS(0, 10))}},
        {"trial bits=0-11", "ll", .goal = {ASKS(BITS(0, 10))}},
        {"trial bits=2-4; trial bits=6-9", "trial bits=0-2; trial bits=4-6; trial bits=9-10",
         .goal = {.no_test = true, ASKS(BITS(0, 10))}},
        {"trial bits=0-8; " LL_113 COMPOSITE, "trial bits=8-10", .goal = {ASKS(BITS(0, 10))}},
        {"pm1 b1=10 b2=100", "", .goal = {.no_test = true, ASKS(PM1(10, 99))}},
        {"pm1 b1=10 b2=100", "pm1 b1=10 b2=101", .goal = {.no_test = true, ASKS(PM1(10, 101))}},
        {"pm1 b1=10 b2=100", "pm1 b1=11 b2=50", .goal = {.no_test = true, ASKS(PM1(11, 50))}},
        {"ecm b1=200 b2=20000 sigma=10-19", "ecm b1=200 b2=20000 sigma=20-29",
         .goal = {.no_test = true, ASKS(CURVES(200, 10, 29))}},
        {"ecm b1=300 b2=30000 sigma=15-40", "ecm b1=200 b2=20000 sigma=10-14",
         .goal = {.no_test = true, ASKS(CURVES(200, 10, 29))}},
        {"ecm b1=199 b2=30000 sigma=10-29", "ecm b1=200 b2=20000 sigma=10-29",
         .goal = {.no_test = true, ASKS(CURVES(200, 10, 29))}},
        {"ecm b1=200 b2=20000 sigma=2000000000000-2000000000003",
         "ecm b1=200 b2=20000 sigma=2000000000004-2000000000009",
         .goal = {.no_test = true, ASKS(CURVES(200, 0, 9))}},
    };
    check(examples, COUNT_OF(examples));
}

Test(steps, a_kept_stage_one_spares_the_primes_that_were_covered)
{
    static const struct {
        const char *results;
        uint64_t b2_done;
    } cases[] = {
        {"", 0},
        {"pm1 b1=10 b2=100", 100},
        {"pm1 b1=20 b2=100", 100},
        {"pm1 b1=9 b2=100", 0},
        {"pm1 b1=10 b2=10", 0},
        {"pm1 b1=9 b2=900; pm1 b1=10 b2=300; pm1 b1=50 b2=200", 300},
        {"ecm b1=10 b2=100 sigma=6-6", 0},
        {"pm1 b1=10 b2=100 found=3391", 100},
        {"pm1 b1=10 b2=100 found=3391 stage=1 stopped", 0},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        bool keeps = i % 2 == 0;
        const struct example example = {cases[i / 2].results, .goal = {.no_test = true,
                                                                       .cofactor = true,
                                                                       .keep_stage_one = keeps,
                                                                       ASKS(PM1(10, 1000))}};
        struct scene scene;
        struct steps steps;
        scene_init(&scene, &example);
        assert_steps(&scene, "pm1 b1=10 b2=1000 all", i / 2);
        steps_needed(&scene.request, &scene.record, &steps);
        cr_expect_eq(steps.at->searching.b2_done, keeps ? cases[i / 2].b2_done : 0, "%s",
                     example.results);
        record_clear(&scene.record);
    }
}

Test(steps, automatic_searches_are_only_to_spare_a_test)
{
    static const struct example examples[] = {
        {"", "trial bits=0-31; ll", {ASKS(BITS(0, 0), PM1(0, 0))}, .exponent = 10007},
        {"",
         "trial bits=0-41; pm1 b1=768 b2=15360; ll",
         {ASKS(BITS(0, 0), PM1(0, 0))},
         .exponent = 100003},
        {LL_113 COMPOSITE, "", .goal = {ASKS(BITS(0, 0), PM1(0, 0))}},
    };
    check(examples, COUNT_OF(examples));
}

Test(steps, some_numbers_need_no_search)
{
    static const struct example examples[] = {
        {"", "settle", {ASKS(BITS(0, 20))}, .exponent = 2},
        {"", "settle", {ASKS(BITS(0, 20))}, .exponent = 15},
        {"", "settle", {.no_test = true, ASKS(BITS(0, 20))}, .exponent = 15},
        {"ll start=4 iterations=11 res64=0000000000000000 lehmer=1 verdict=prime",
         "",
         {ASKS(BITS(0, 20))},
         .exponent = 13},
        {"trial bits=0-12 found=3391 stopped", "", .goal = {ASKS(BITS(0, 20))}},
        {"", "", {.no_test = true, ASKS(BITS(0, 20))}, 11, .given = "23*89"},
    };
    check(examples, COUNT_OF(examples));
}

Test(steps, a_test_is_done_only_for_what_the_record_lacks)
{
    static const struct example examples[] = {
        {"", "ll twice", .goal.double_check = true},
        {LL_113 COMPOSITE, "ll again", .goal.double_check = true},
        {LL_113 " double-checked" COMPOSITE, "", .goal.double_check = true},
        {LL_113 COMPOSITE, "prp keep", .goal.test = {METHOD_PRP, .proof.keep = true}},
        {PRP_113 COMPOSITE, "prp keep", .goal.test = {METHOD_PRP, .proof.keep = true}},
        {PRP_113 PROOF COMPOSITE, "prp keep", .goal.test = {METHOD_PRP, .proof.keep = true}},
        {PRP_113 PROOF COMPOSITE,
         "",
         {.test = {METHOD_PRP, .proof.keep = true}},
         .proof_file = PROOF_FILE_NAMED},
        {PRP_113 PROOF COMPOSITE,
         "check keep certify",
         {.test = {METHOD_PRP, .proof.certify = true}},
         .proof_file = PROOF_FILE_NAMED},
        {PRP_113 PROOF " certified" COMPOSITE, "",
         .goal.test = {METHOD_PRP, .proof.certify = true}},
    };
    check(examples, COUNT_OF(examples));
}

#define COFACTOR .test.method = METHOD_PRP, .cofactor = true

Test(steps, a_cofactor_is_judged_again_after_each_new_factor)
{
    static const struct example examples[] = {
        {"", "prp cofactor", {COFACTOR}, .given = "3391"},
        {PRP_113 " known=3391 cofactor=composite" COMPOSITE, "", {COFACTOR}, .given = "3391"},
        {PRP_113 " known=3391 cofactor=composite" COMPOSITE,
         "prp cofactor",
         {COFACTOR},
         .given = "23279"},
        {PRP_113 " known=3391 cofactor=composite" PROOF " certified" COMPOSITE,
         "check cofactor keep certify",
         {COFACTOR},
         .given = "23279",
         .proof_file = PROOF_FILE_NAMED},
        /* The first search stopped within its twelfth bit. */
        {"trial bits=0-14 found=3391 stopped", "trial bits=11-14 all; prp cofactor",
         .goal = {COFACTOR, ASKS(BITS(0, 14))}},
    };
    check(examples, COUNT_OF(examples));
}

Test(steps, worktodo_lines_take_the_place_of_the_goal)
{
    static const struct example examples[] = {
        {"", "ll; prp", .lines = {{113, .test = ASSIGNED_LL}, {113, .test = ASSIGNED_PRP}}},
        {LL_113 COMPOSITE, "prp",
         .lines = {{113, .test = ASSIGNED_LL}, {113, .test = ASSIGNED_PRP}}},
        {"",
         "trial bits=5-9",
         {ASKS(BITS(0, 10))},
         .lines = {{113, .has_search = true, .search = BITS(5, 9)}}},
        {"", "ecm b1=200 b2=20000 sigma=6-9; ecm b1=300 b2=30000 sigma=6-7",
         .lines = {{113, .has_search = true, .search = CURVES(200, 6, 9)},
                   {113, .has_search = true, .search = CURVES(300, 6, 7)}}},
    };
    check(examples, COUNT_OF(examples));
}

Test(steps, a_factor_ends_the_work_and_keeps_the_id_of_its_line)
{
    static const struct example example = {
        "", "trial bits=0-20; ll",
        .lines = {{113, ASSIGNED_LL, .id = "t"},
                  {113, .has_search = true, .search = BITS(0, 20), .id = "f"}}};
    struct scene scene;
    scene_init(&scene, &example);
    assert_steps(&scene, example.steps, 0);
    struct step step = {STEP_TRIAL, .searching.search = BITS(0, 20)};
    cr_assert(steps_learn(
        &scene.request, &scene.record, &step,
        &(struct outcome){scene.record.number, .method = METHOD_TRIAL, .factors = "3391"}));
    assert_steps(&scene, "", 1);
    cr_assert_eq(record_verdict(&scene.record), VERDICT_COMPOSITE);
    cr_assert_str_eq(scene.record.searches->id, "f");
    record_clear(&scene.record);
}

Test(steps, only_a_second_run_overrules_a_residue)
{
    static const struct example wrong = {
        .results = "ll start=4 iterations=111 res64=0000000000000BAD" COMPOSITE};
    struct scene scene;
    scene_init(&scene, &wrong);
    struct outcome right = scene.record.tests->outcome;
    right.res64 = 0x780EA2B2E6916CF9;
    cr_assert_not(
        steps_learn(&scene.request, &scene.record, &(struct step){.kind = STEP_TEST}, &right));
    cr_assert(scene.record.test_count == 1 && scene.record.tests->outcome.res64 == 0xBAD);
    cr_assert(steps_learn(&scene.request, &scene.record, &(struct step){STEP_TEST, .repeats = true},
                          &right));
    cr_assert(scene.record.test_count == 1 && scene.record.tests->outcome.res64 == right.res64);
    cr_assert(scene.record.tests->double_checked);
    record_clear(&scene.record);
}
