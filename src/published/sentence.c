/* A sentence is a number followed by one of the known wordings. Whatever comes before the number,
 * such as a time, a worker or a user, is ignored. */
#include "published/sentence.h"

#include "base/memory.h"
#include "text/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t"

struct sentence {
    const char *next;
    const char *wording; /* where the words after the number start */
    bool open_end;
    struct claim *claim;
    struct buffer *storage;
    struct failure *failure;
};

/* Steps over `words`, in any letter case, and with any blanks before and between them. */
static bool take(const char **text, const char *words)
{
    const char *next = *text + strspn(*text, BLANKS);
    for (; *words != '\0'; words++) {
        if (*words == ' ') {
            next += strspn(next, BLANKS);
        } else if (tolower((unsigned char)*next++) != *words) {
            return false;
        }
    }
    *text = next;
    return true;
}

/* A count that does not fit in 64 bits becomes UINT64_MAX. */
static bool take_count(const char **text, uint64_t *count)
{
    const char *digits = *text + strspn(*text, BLANKS);
    if (!isdigit((unsigned char)*digits))
        return false;
    char *end = NULL;
    *count = strtoull(digits, &end, 10);
    *text = end;
    return true;
}

static struct shown next_word(const char *text)
{
    struct shown word = text_shown(text + strspn(text, BLANKS));
    word.text[strcspn(word.text, BLANKS)] = '\0';
    return word;
}

static bool read_residue(struct sentence *sentence, unsigned bits)
{
    const char *text = sentence->next + strspn(sentence->next, BLANKS);
    size_t length = strcspn(text, BLANKS ".,;\"");
    struct res64 res64;
    bool cut = sentence->open_end && text[length] == '\0' && length < bits / 4;
    if (cut || !res64_parse(text, length, &res64)) {
        return fail(sentence->failure, STATUS_FAILED, "the residue '%s' is not 16 hex digits",
                    next_word(text).text);
    }
    res64_keep_low_bits(&res64, bits);
    claim_set_residue(sentence->claim, res64);
    sentence->next = text + length;
    return true;
}

/* Prime95 writes ". Res64" after a Lucas-Lehmer test, and ".  RES64" after a PRP test. The letter
 * case tells them apart. If someone has changed the case of the line, the number of blanks does. */
static bool label_is_of_prp(const struct sentence *sentence, const char *label)
{
    bool case_is_kept = strncmp(sentence->wording, "is", 2) == 0 && label[0] == 'R';
    return case_is_kept ? label[1] == 'E' : label[-1] == ' ' && label[-2] == ' ';
}

static enum method usual_test(const struct claim *claim)
{
    return claim->outcome.number.family == FAMILY_FERMAT ? METHOD_PEPIN : METHOD_LL;
}

static bool read_composite(struct sentence *sentence)
{
    struct claim *claim = sentence->claim;
    const char **next = &sentence->next;
    take(next, ".");
    bool base = take(next, "base-") && take_count(next, &claim->base);
    bool type = take(next, "type-") && take_count(next, &claim->residue_type);
    const char *label = *next + strspn(*next, BLANKS);
    uint64_t bits = 0; /* Mlucas gives fewer than 64 for a small number */
    bool labelled = take(next, "res") && take_count(next, &bits) && take(next, ":");
    bool prp = base || type || claim->of_cofactor || (labelled && label_is_of_prp(sentence, label));
    claim_set_test(claim, prp ? METHOD_PRP : usual_test(claim));
    claim->outcome.verdict = VERDICT_COMPOSITE;
    if (labelled && bits >= 1 && bits <= 64)
        return read_residue(sentence, (unsigned)bits);
    return claim->skip_reason != SKIP_NONE ||
           (!base && !type && strcasestr(label, "res6") == NULL) ||
           fail(sentence->failure, STATUS_FAILED, "'%s' does not give a residue in any known form",
                text_shown(label).text);
}

/* The programs that write "is composite, res64 =" run PRP tests: their other verdict is "is a
 * probable prime". */
static bool read_plain_composite(struct sentence *sentence)
{
    if (!take(&sentence->next, ", res64 ="))
        return read_composite(sentence);
    claim_set_test(sentence->claim, METHOD_PRP);
    sentence->claim->outcome.verdict = VERDICT_COMPOSITE;
    return read_residue(sentence, 64);
}

static bool read_probable_prime(struct sentence *sentence)
{
    uint64_t base = 0;
    if (take(&sentence->next, "(") && take_count(&sentence->next, &base) &&
        take(&sentence->next, "-prp")) {
        sentence->claim->base = base;
    }
    claim_set_test(sentence->claim, METHOD_PRP);
    sentence->claim->outcome.verdict = VERDICT_PROBABLE_PRIME;
    return true;
}

static bool read_prime(struct sentence *sentence)
{
    struct claim *claim = sentence->claim;
    claim_set_test(claim, claim->of_cofactor ? METHOD_PRP : usual_test(claim));
    claim->outcome.verdict = VERDICT_PRIME;
    return true;
}

static bool read_factor(struct sentence *sentence)
{
    take(&sentence->next, ":");
    const char *digits = sentence->next + strspn(sentence->next, BLANKS);
    size_t length = strspn(digits, DIGITS);
    const char *after = digits + length;
    if (length == 0 || isalnum((unsigned char)after[0]) ||
        (ispunct((unsigned char)after[0]) && isdigit((unsigned char)after[1]))) {
        return fail(sentence->failure, STATUS_FAILED, "the factor '%s' is not a whole number",
                    next_word(digits).text);
    }
    sentence->claim->known = NULL; /* they share the storage */
    buffer_reset(sentence->storage);
    buffer_add(sentence->storage, digits, length);
    sentence->claim->factors = sentence->storage->text;
    return true;
}

static bool skip(struct sentence *sentence, enum skip_reason reason)
{
    if (sentence->claim->skip_reason == SKIP_NONE)
        sentence->claim->skip_reason = reason;
    return true;
}

/* Only trial factoring is compared. A sentence about P-1 or curves does not say which factors were
 * already known. */
static bool read_no_factor(struct sentence *sentence)
{
    const char **next = &sentence->next;
    uint64_t from = 0, to = 0;
    if ((take(next, "from 2^") && !take_count(next, &from)) || !take(next, "to 2^") ||
        !take_count(next, &to))
        return skip(sentence, SKIP_NO_FACTOR);
    sentence->claim->search = search_of_bits(from, to);
    return true;
}

/* A progress line of Mlucas does not say which test it is from, so it cannot be compared. */
static bool read_progress(struct sentence *sentence)
{
    return skip(sentence, SKIP_INTERIM);
}

/* Prime95 calls the first term of a Lucas-Lehmer sequence iteration 2, so its count is 2 more than
 * the squarings. Its interim PRP residues are not 3^(2^n), and so cannot be compared. */
static bool read_interim(struct sentence *sentence)
{
    const char **next = &sentence->next;
    if (take(next, "prp") || sentence->claim->of_cofactor)
        return skip(sentence, SKIP_INTERIM);
    *next += strspn(*next, BLANKS);
    *next += strcspn(*next, BLANKS); /* LL, or the program's version */
    if (!take(next, "residue"))
        return skip(sentence, SKIP_INTERIM);
    uint64_t iteration = 0;
    if (!read_residue(sentence, 64))
        return false;
    if (!take(next, "at iteration") || !take_count(next, &iteration) || iteration < 2)
        return skip(sentence, SKIP_INTERIM);
    claim_set_test(sentence->claim, METHOD_LL);
    sentence->claim->outcome.iterations = iteration - 2;
    return true;
}

/* CUDALucas: M( 1277 )C, 0x5613a480590e78ba, ... */
static bool read_terse_composite(struct sentence *sentence)
{
    claim_set_test(sentence->claim, METHOD_LL);
    sentence->claim->outcome.verdict = VERDICT_COMPOSITE;
    return read_residue(sentence, 64);
}

static const struct wording {
    const char *words;
    bool (*read)(struct sentence *sentence);
} wordings[] = {
    {"is not prime", read_composite},
    {"is composite", read_plain_composite},
    {"is a probable prime", read_probable_prime},
    {"is probably prime", read_probable_prime},
    {"is prime", read_prime},
    {"is a known mersenne prime", read_prime},
    {"is a new mersenne prime", read_prime},
    {"is a (probable) new mersenne prime", read_prime},
    {"is a new fermat prime", read_prime},
    {"has a factor", read_factor},
    {"no factor", read_no_factor},
    {"has 0 factors", read_no_factor},
    {"completed", read_no_factor},
    {"interim", read_interim},
    {"iter#", read_progress},
    {"c,", read_terse_composite},
    {"c:", read_factor},
    {"p,", read_prime},
};

/* M127, M( 127 ), F7, 2^127 - 1 or k*2^127-1; early versions of Prime95 wrote P128 for 2^128+1. */
static bool take_power(const char **text, struct claim *claim)
{
    uint64_t count = 0;
    int letter = tolower((unsigned char)**text);
    if (letter == 'm' || letter == 'f' || letter == 'p') {
        bool enclosed = *++*text == '(';
        *text += enclosed;
        if ((!enclosed && !isdigit((unsigned char)**text)) || !take_count(text, &count) ||
            (enclosed && !take(text, ")"))) {
            return false;
        }
        if (letter == 'f')
            count = count < 64 ? UINT64_C(1) << count : 0;
        claim_set_number(claim, count, letter == 'm' ? -1 : 1);
        return true;
    }
    const char *rest = *text;
    uint64_t k = 0;
    bool has_k = take_count(&rest, &k) && take(&rest, "*");
    *text = has_k ? rest : *text;
    if (!take(text, "2^") || !take_count(text, &count))
        return false;
    int addend = take(text, "- 1") ? -1 : take(text, "+ 1") ? 1 : 0;
    claim_set_number(claim, count, has_k && k != 1 ? 0 : addend);
    return addend != 0;
}

/* Returns where the number ends, or NULL if no number starts at `word`. */
static const char *read_number(const char *word, struct sentence *sentence)
{
    struct claim *claim = sentence->claim;
    const char *next = word + (*word == '(');
    *claim = claim_blank();
    if (take_power(&next, claim) && (*word != '(' || take(&next, ")"))) {
        size_t length = strcspn(next, BLANKS);
        if (*next == '/') {
            buffer_reset(sentence->storage);
            buffer_add(sentence->storage, next, length);
            claim->known = sentence->storage->text;
            claim->of_cofactor = true;
            return next + length;
        }
        if (length == 0 || next[-1] == ')')
            return next;
    }
    size_t length = strspn(word, DIGITS "*^+-/()!#");
    claim->skip_reason = SKIP_OTHER_NUMBER;
    bool arithmetic = length > 0 && strchr(BLANKS "kK", word[length]) != NULL;
    return arithmetic ? word + strcspn(word, BLANKS) : NULL;
}

static const struct wording *find_wording(struct sentence *sentence, const char *word)
{
    const char *end = read_number(word, sentence);
    for (size_t i = 0; end != NULL && i < COUNT_OF(wordings); i++) {
        const char *words = wordings[i].words;
        sentence->next = sentence->wording = end + strspn(end, BLANKS);
        bool terse = words[1] == ',' || words[1] == ':';
        if (terse && (end[-1] != ')' || end != sentence->wording))
            continue;
        /* "12 completed" is not about a number. */
        if (wordings[i].read == read_no_factor && word + strspn(word, DIGITS) == end)
            continue;
        if (take(&sentence->next, words))
            return &wordings[i];
    }
    return NULL;
}

enum reading sentence_read(const char *line, bool open_end, const struct outcome *previous,
                           struct claim *claim, struct buffer *storage, struct failure *failure)
{
    struct sentence sentence = {line, .open_end = open_end, .claim = claim, .storage = storage,
                                .failure = failure};
    if (previous->method == METHOD_PEPIN && !previous->has_residue &&
        take(&sentence.next, "selfridge-hurwitz residues res64 , res35m1 , res36m1 =")) {
        *claim = claim_blank();
        claim->outcome.number = previous->number;
        claim_set_test(claim, METHOD_PEPIN);
        return read_residue(&sentence, 64) ? READING_CLAIM : READING_DAMAGED;
    }
    bool under_way = false; /* CUDALucas words its progress lines like its results */
    for (const char *word = line; *(word += strspn(word, BLANKS "],\"")) != '\0';
         word += strcspn(word, BLANKS "],\"")) {
        const char *rest = word;
        if (take(&rest, "uid:") && strchr(rest, ',') != NULL) {
            word = strchr(rest, ',');
            continue;
        }
        under_way |= take(&rest, "iteration");
        if (take(&rest, "no factor for") &&
            tolower((unsigned char)rest[strspn(rest, BLANKS)]) == 'm') {
            sentence.next = rest + strspn(rest, BLANKS);
            *claim = claim_blank();
            if (take_power(&sentence.next, claim))
                read_no_factor(&sentence);
            return READING_CLAIM;
        }
        const struct wording *wording = find_wording(&sentence, word);
        if (wording == NULL)
            continue;
        if (under_way && wording->read == read_terse_composite)
            skip(&sentence, SKIP_INTERIM);
        return wording->read(&sentence) ? READING_CLAIM : READING_DAMAGED;
    }
    if (strcasestr(line, "is not prime") == NULL || strcasestr(line, "res64") == NULL)
        return READING_OTHER_KIND;
    fail(failure, STATUS_FAILED, "no number can be read in '%s'", text_shown(line).text);
    return READING_DAMAGED;
}
