#include "published/published.h"

#include "base/memory.h"
#include "computation/number.h"
#include "scratch.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

TestSuite(published, .init = scratch_enter, .fini = scratch_leave);

static void print_claim(void *context, const struct claim *claim, uint64_t line)
{
    const struct outcome *outcome = &claim->outcome;
    (void)line;
    if (claim->skip_reason == SKIP_NO_RESULT)
        return;
    if (claim->skip_reason != SKIP_NONE) {
        buffer_print(context, "%s;", skip_reason_label(claim->skip_reason));
        return;
    }
    buffer_print(context, "%s %s", number_name(outcome->number).text,
                 verdict_name(outcome->verdict));
    if (outcome->has_residue) {
        buffer_print(context, " %s/%" PRIu64 " %" PRIX64, method_name(outcome->method),
                     outcome->iterations, outcome->res64);
    }
    if (outcome->has_residue && claim->hidden_bits != 0)
        buffer_print(context, " of %" PRIX64, ~claim->hidden_bits);
    if (outcome->factor != NULL)
        buffer_print(context, " by %s", outcome->factor);
    if (cofactor_is_judged(outcome->cofactor))
        buffer_print(context, " leaving %s", cofactor_name(outcome->cofactor));
    if (method_is_search(claim->search.method)) {
        const struct search *search = &claim->search;
        buffer_print(context, " %s %" PRIu64 "-%" PRIu64, method_name(search->method),
                     search->first + search->b1, search->last + search->b2);
    }
    buffer_add_char(context, ';');
}

/* The claims, and then a ! for each damaged line, or the refusal. */
static struct buffer read_bytes(const char *bytes, size_t count)
{
    struct buffer got = {0};
    struct published published;
    struct failure failure;
    buffer_reset(&got);
    scratch_write("f", bytes, count);
    cr_assert(published_open(&published, "f", &failure));
    published.visit = print_claim;
    published.context = &got;
    if (!published_read(&published))
        buffer_add_text(&got, failure.message);
    for (uint64_t i = 0; i < published.damaged_lines; i++)
        buffer_add_char(&got, '!');
    published_close(&published);
    return got;
}

struct example {
    const char *text;
    const char *claims;
    const char *note; /* a part of what is said on stderr, or NULL for silence */
};

static void check(const struct example *examples, size_t count)
{
    for (const struct example *example = examples; example < examples + count; example++) {
        struct buffer got = read_bytes(example->text, strlen(example->text));
        const char *notes = scratch_notes();
        cr_expect_str_eq(got.text, example->claims, "%s gave %s", example->text, got.text);
        cr_expect(example->note != NULL ? strstr(notes, example->note) != NULL : *notes == '\0',
                  "%s gave %s", example->text, notes);
        buffer_clear(&got);
    }
}

#define RES "0123456789ABCDEF"
#define LL "M67 composite ll/65 123456789ABCDEF;"
#define PRP "M67 composite prp/67 123456789ABCDEF"
#define OTHER "numbers of other forms;"

Test(published, sentences)
{
    static const struct example examples[] = {
        {"[Worker #1 Jan 5 10:00] M67 is not prime. Res64: " RES ". Wh4: 0,0,0", LL, NULL},
        {"UID: M5 is prime/pc, M67 is not prime.  Res64: " RES, LL, NULL},
        {"M67 is not prime. RES64: " RES ". We4: 0,0", PRP ";", NULL},
        {"\033[1;31mM67 is not prime. Res64: " RES "\033[0m", LL, NULL},
        {"M67 IS NOT PRIME. RES64: " RES, LL, NULL},
        {"m67 is not prime.  res64: " RES, PRP ";", NULL},
        {"2^67-1 is not prime.  Type-5 RES64: " RES, PRP ";", NULL},
        {"M( 67 )C, 0x0123456789abcdef, n = 1K", LL, NULL},
        {"M( 61 )P, n = 1K", "M61 prime;", NULL},
        {"Iteration 10 M( 67 )C, 0x" RES ", n = 1K", "other interim residues;", NULL},
        {"M61 is a (probable) new MERSENNE PRIME!!!", "M61 prime;", NULL},
        {"M67/193707721 is not prime.  RES64: " RES,
         "M67 composite by 193707721 leaving composite;", NULL},
        {"M67/193707721 is a probable prime (2-PRP)!", "M67 composite by 193707721;", NULL},
        {"M67/193707721/known_factors is not prime.", "M67 composite by 193707721;", NULL},
        {"(2^32 + 1)/641 is a probable prime", "F5 composite by 641 leaving probable-prime;", NULL},
        {"2^67 - 1 is composite, res64 = " RES ", time = 00:00:01.", PRP ";", NULL},
        {"3 * 2^67 - 1 is composite, res64 = " RES "\n2^67 - 11 is prime", OTHER OTHER, NULL},
        {"F5 is not prime. Res64: " RES, "F5 composite pepin/31 123456789ABCDEF;", NULL},
        {"F5 is not prime.\nM61 is prime\nSelfridge-Hurwitz residues Res64,Res35m1,Res36m1 = " RES,
         "F5 composite;M61 prime;", NULL},
        {"\"1,277\"\t\"PRP\"\t\"Verified;;;" RES ";0;1;3\"",
         "M1277 undecided prp/1277 123456789ABCDEF;", NULL},
        {"11;23\n67;193.707.721", "M11 composite by 23;factors that do not divide;",
         "line 2: a factor does not"},
        {"1.277\tLL\tVerified;;;" RES ";0", "!", "line 1: the exponent"},
        {"M( 11 )C: 23", "M11 composite by 23;", NULL},
        {"67\tLL\tVerified;2020-01-01;user", "!", "is not a result of the kind LL"},
        {"67\tPRP\tVerified;2020-01-01;user;" RES ";0;1;5", "PRP bases other than 3;", NULL},
        {"11\tFactored\t23;89\n11\tPRPCofactor\tVerified;;;PRP_PRP_PRP_PRP_;1;0;5;3",
         "M11 composite by 23*89;verdicts on cofactors;", NULL},
        {"M67/known_factors is a probable prime!", "verdicts on cofactors;", NULL},
        {"M67/known_factors is not prime.  Type-5 RES64: " RES,
         "M67 undecided prp/67 123456789ABCDEF;", NULL},
        {"M67 is a probable prime (2-PRP)!", "PRP bases other than 3;", NULL},
        {"F5 has a factor: 641\nP32 has a factor: 641", "F5 composite by 641;F5 composite by 641;",
         NULL},
        {"M(11) has a factor : 23. Program: E3.0x", "M11 composite by 23;", NULL},
        {"(2^67+1)/3 is a probable prime!\n2^67-11 is prime!\n10^67-1 has a factor: 3",
         OTHER OTHER OTHER, NULL},
        {"M4294967311 has a factor: 7\nF64 has a factor: 7", OTHER OTHER, NULL},
        {"no factor for M67 from 2^ 1 to 2^20 [mfaktc 0.21]", "M67 undecided trial 2-20;", NULL},
        {"M67 interim We4 residue " RES " at iteration 12", "M67 undecided ll/10 123456789ABCDEF;",
         NULL},
        {"M67 interim PRP residue " RES " at iteration 12", "other interim residues;", NULL},
        {"M11 has a factor: 0", "factors that do not divide;", "line 1: a factor does not"},
        {"M11 has a factor: 2047", "factors that do not divide;", "line 1: a factor does not"},
        {"M11 has a factor: 2.3E+01", "!", "the factor '2.3E+01' is not"},
        {"\nM67 is not prime. Res64: 01234G6789ABCDEF.", "!", "line 2: the residue '01234G"},
        {"M67 is not prime. Res64: 012345", "!", "is not 16 hex digits"},
        {"M6T is not prime. Res64: " RES, "!", "no number can be read"},
    };
    check(examples, COUNT_OF(examples));
}

#define OPENING "{\"status\":\"C\",\"exponent\":67,\"res64\":\"" RES "\""
#define OBJECT OPENING ",\"worktype\":\"LL\"}"

Test(published, json)
{
    static const struct example examples[] = {
        {"2026-01-05 10:00:00 " OBJECT, LL, NULL},
        {"[" OBJECT ", " OBJECT "]", LL LL, NULL},
        {"[\n" OPENING ",\n  \"p\": {\n  },\n  \"worktype\": \"LL\"\n},\n" OBJECT "\n]\n", LL LL,
         NULL},
        {OPENING ",\"worktype\":\"LL\",\"user\":\"\xE2\x80\x9Cuser\xE2\x80\x9D\"}", LL, NULL},
        {OPENING ",\"worktype\":\"PRP-3\"}", PRP ";", NULL},
        {OPENING ",\"worktype\":\"PRP,P-1\"}", "PRP bases other than 3;", NULL},
        {OPENING ",\"worktype\":\"PRP-3\",\"known-factors\":[\"193707721\"],\"residue-type\":1}",
         "M67 composite by 193707721 leaving composite;", NULL},
        {OPENING ",\"worktype\":\"PRP-3\",\"known-factors\":[\"193707721\",\"7618...\"]}",
         "M67 composite by 193707721;", NULL},
        {OPENING ",\"worktype\":\"PRP-3\",\"known-factors\":[\"7618\"]}", "!", "does not divide"},
        {OPENING ",\"worktype\":\"PRP-3\",\"known-factors\":\"193707721\",\"residue-type\":\"5\"}",
         PRP " by 193707721 leaving composite;", NULL},
        {"{\"status\":\"P\",\"exponent\":67,\"worktype\":\"PRP-3\",\"residue-type\":5}",
         "verdicts on cofactors;", NULL},
        {"{\"status\":\"F\",\"k\":1,\"b\":2,\"n\":32,\"c\":1,\"worktype\":\"ECM\",\"factors\":[641]"
         "}",
         "F5 composite by 641;", NULL},
        {"{\"status\":\"NF\",\"N\":1234567,\"worktype\":\"ECM\"}", OTHER, NULL},
        {"{\"exponent\":67,\"worktype\":\"Cert\",\"exponent\":67}", "", NULL},
        {OBJECT "\n" OPENING, LL, "line 2: left out a torn last line"},
        {OPENING "\n" OBJECT "\n", LL "!", "line 1: a JSON object is malformed"},
        {OPENING ",\"exponent\":61,\"worktype\":\"LL\"}", "!", "exponent '67, 61' is not"},
        {OPENING "}", "!", "the result has no worktype"},
        {"{'status':'C'}", "!", "not JSON from ''status"},
    };
    check(examples, COUNT_OF(examples));
}

#define REPORT "Exponent,User name,Residue,Shift count\n"
#define ROW "67,user," RES ",0\n"
#define RESIDUE "M67 undecided ll/65 "
#define WHOLE RESIDUE "123456789ABCDEF;"
#define BAD "marked as bad or suspect;"

Test(published, reports_and_lists)
{
    static const struct example examples[] = {
        {"Exclude bad results\n" REPORT ROW "Page 1 of 2, sorted\n" REPORT ROW, WHOLE WHOLE, NULL},
        {REPORT ROW "Bad\n" ROW REPORT ROW "Later Factored\n" ROW, WHOLE BAD BAD WHOLE, NULL},
        {"<pre>PRP results\nVerified\n" REPORT ROW "</pre>",
         "M67 undecided prp/67 123456789ABCDEF;", NULL},
        {REPORT "67,bad results," RES ",0\n67,user, other," RES ",0\n", WHOLE WHOLE, NULL},
        {"Exponent Status User name Residue\n67 Bad a b " RES "\n67 Verified " RES "\n", BAD WHOLE,
         NULL},
        {REPORT "67,user,0x123456789abcdxx,0\n", RESIDUE "123456789ABCD00 of FFFFFFFFFFFFFF00;",
         NULL},
        {REPORT "67,user,??23456789ABCDE*,0\n", RESIDUE "23456789ABCDE0 of FFFFFFFFFFFFF0;", NULL},
        {REPORT "67,user,3188,0\n67,user,E4D,0\n", RESIDUE "3188 of 7FFF;" RESIDUE "E4D of FFF;",
         NULL},
        {REPORT "67,user,________________,0\n67,user,,0\n61,user,Prime,0\n", "M61 prime;", NULL},
        {REPORT "6T,user," RES ",0\n", "!", "line 2: exponent '6T' is not"},
        {REPORT "67,user,1.23E+15,0\n", "!", "was rounded by a spreadsheet"},
        {"Exponent User name Residue\n67 a b 3188\n", "!", "no word is plainly the residue"},
        {"Some bad PRP results\nexponent,res64,type\n67," RES ",4\n", WHOLE, NULL},
        {"exponent,res64\n67,E4D\n# 61,0\nbad\n", RESIDUE "E4D;!", "line 4: 1 cell where"},
        {"exponent,res64,test,start,iterations\n67," RES ",prp,,\n",
         "M67 undecided prp/67 123456789ABCDEF;", NULL},
        {"exponent,res64,known_factors\n67," RES ",193707721\n4294967311," RES ",\n", WHOLE OTHER,
         NULL},
        {"| **p** | `res64` |\n|--|--|\n| **67** | `" RES "` |\nSome prose.\n", WHOLE, NULL},
        {"p,exponent,res64\n1,67," RES "\n", WHOLE, NULL},
        {"exponent;factor\n11;89\n", "M11 composite by 89;", NULL},
        {"exponent,verdict\n",
         "f, line 1: not an llsweep table: no column is named res64; name it with --column "
         "res64=NAME, or compare verdicts alone with --column verdict=NAME",
         NULL},
        {"exponent,res64,Res64\n", "f, line 1: two columns are named res64", NULL},
    };
    check(examples, COUNT_OF(examples));
}

struct form {
    unsigned encoding; /* UTF-8, with its mark, and UTF-16 both ways */
    unsigned letters;  /* as they are, upper, lower */
    const char *line_end;
};

static void add_unit(struct buffer *file, struct form form, char character)
{
    if (form.encoding == 3)
        buffer_add_char(file, '\0');
    buffer_add_char(file, character);
    if (form.encoding == 2)
        buffer_add_char(file, '\0');
}

static struct buffer save_as(const char *text, struct form form, unsigned short *random)
{
    static const char *const marks[] = {"", "\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"};
    struct buffer file = {0};
    buffer_add_text(&file, marks[form.encoding]);
    for (; *text != '\0'; text++) {
        int letter = (unsigned char)*text;
        letter = form.letters == 1 ? toupper(letter) : form.letters == 2 ? tolower(letter) : letter;
        if (*text != '\n') {
            add_unit(&file, form, (char)letter);
            continue;
        }
        for (long ends = text[1] == '\0' ? 0 : 1 + nrand48(random) % 2; ends > 0; ends--) {
            if (nrand48(random) % 4 == 0)
                add_unit(&file, form, ' ');
            for (const char *end = form.line_end; *end != '\0'; end++)
                add_unit(&file, form, *end);
        }
    }
    return file;
}

Test(published, encodings_line_ends_and_letter_cases_change_nothing)
{
    static const char *const paths[] = {
        FIXTURES "/against/prime95.txt",          FIXTURES "/against/mlucas.txt",
        FIXTURES "/against/results.json.txt",     FIXTURES "/against/report-ll.csv",
        FIXTURES "/against/report-prp.csv",       FIXTURES "/against/list-prp.csv",
        FIXTURES "/against/against-columns.csv",  FIXTURES "/against/against-factors.csv",
        FIXTURES "/against/cofactor-verdict.csv", FIXTURES "/against/cofactor-verdict.txt",
        FIXTURES "/against/exponent-status.txt",  FIXTURES "/against/exponent-report.txt",
        FIXTURES "/against/fermat-residue.txt",   FIXTURES "/against/markdown-against.md",
        FIXTURES "/against/spaced-power.txt",     FIXTURES "/against/terse-factors.txt",
        FIXTURES "/against/searches.json.txt",

    };
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    unsigned short random[3] = {12, 7, 7};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        char *text = memory_copy_text(scratch_read(paths[i])->text);
        struct buffer expected = read_bytes(text, strlen(text));
        cr_assert(strchr("MF", expected.text[0]) != NULL && strchr(expected.text, ';') != NULL,
                  "%s", expected.text);
        for (unsigned trial = 0; trial < 36; trial++) {
            struct form form = {trial % 4, trial / 4 % 3, line_ends[trial / 12]};
            struct buffer file = save_as(text, form, random);
            struct buffer got = read_bytes(file.text, file.length);
            cr_assert_str_eq(got.text, expected.text, "%s, trial %u: %s", paths[i], trial,
                             got.text);
            buffer_clear(&file);
            buffer_clear(&got);
        }
        buffer_clear(&expected);
        free(text);
    }
    cr_assert_str_empty(scratch_notes());
}
