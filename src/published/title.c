#include "published/title.h"

#include "base/memory.h"
#include "published/res64.h"
#include "text/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum word_meaning {
    MEANING_GOOD = 1,
    MEANING_BAD = 2,
    MEANING_LL = 4,
    MEANING_PRP = 8,
    MEANING_COFACTOR = 16,
    MEANING_RESULTS = 32,
    MEANING_NO_TITLE = 64, /* the word shows a row, or an option of the web page's form */
    MEANING_STATUS = MEANING_GOOD | MEANING_BAD,
};

static unsigned meaning_of_word(const char *word, size_t length)
{
    static const struct {
        const char *word;
        unsigned meaning;
    } meanings[] = {
        {"verified", MEANING_GOOD},
        {"unverified", MEANING_GOOD},
        {"later", MEANING_GOOD},
        {"factored", MEANING_GOOD},
        {"bad", MEANING_BAD},
        {"suspect", MEANING_BAD},
        {"ll", MEANING_LL},
        {"lucas", MEANING_LL},
        {"prp", MEANING_PRP},
        {"cf", MEANING_COFACTOR},
        {"cofactor", MEANING_COFACTOR},
        {"cofactors", MEANING_COFACTOR},
        {"result", MEANING_RESULTS},
        {"results", MEANING_RESULTS},
        {"tests", MEANING_RESULTS},
        {"exclude", MEANING_NO_TITLE},
        {"include", MEANING_NO_TITLE},
    };
    for (size_t i = 0; i < COUNT_OF(meanings); i++) {
        if (strlen(meanings[i].word) == length && strncasecmp(word, meanings[i].word, length) == 0)
            return meanings[i].meaning;
    }
    return res64_is_unmistakable(word, length) ? MEANING_NO_TITLE : 0;
}

/* Returns the meanings of all the words together. `*first` gets the meaning of the first word that
 * is not a number. */
static unsigned meaning_of_words(const char *text, unsigned *first)
{
    unsigned all = 0;
    bool opened = false;
    while (*text != '\0' && !(all & MEANING_NO_TITLE)) {
        size_t length = 0;
        while (isalnum((unsigned char)text[length]))
            length++;
        unsigned meaning = length > 0 ? meaning_of_word(text, length) : 0;
        if (!opened && strspn(text, DIGITS) < length) {
            *first = meaning;
            opened = true;
        }
        all |= meaning;
        text += length > 0 ? length : 1;
    }
    return all;
}

bool title_read(const char *line, struct title *title)
{
    unsigned first = 0, all = meaning_of_words(line, &first);
    bool opens_with_status = first & MEANING_STATUS, of_results = all & MEANING_RESULTS;
    bool names_test = all & (MEANING_LL | MEANING_PRP | MEANING_COFACTOR);
    bool tells = names_test || (all & MEANING_STATUS);
    if ((all & MEANING_NO_TITLE) || !(opens_with_status || (of_results && tells)))
        return false;
    title->certain = opens_with_status && of_results;
    title->bad = (all & MEANING_STATUS) == MEANING_BAD || first == MEANING_BAD;
    if (names_test) {
        title->ll = all & MEANING_LL;
        title->prp = all & (MEANING_PRP | MEANING_COFACTOR);
        title->of_cofactors = all & MEANING_COFACTOR;
    }
    return true;
}

bool title_calls_bad(const char *text)
{
    unsigned first = 0;
    return meaning_of_words(text, &first) & MEANING_BAD;
}
