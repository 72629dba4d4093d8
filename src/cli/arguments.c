#include "cli/arguments.h"

#include "base/memory.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void word_list_append(struct word_list *words, const char *word)
{
    words->items = memory_resize(words->items, words->count + 1, sizeof *words->items);
    words->items[words->count++] = word;
}

void word_list_clear(struct word_list *words)
{
    free(words->items);
    *words = (struct word_list){0};
}

static bool is_option(const char *word)
{
    return word[0] == '-' && word[1] != '\0' && !isdigit((unsigned char)word[1]);
}

/* Whether `word` names `rule`. If so, `attached` is a value within the word, or NULL. */
static bool names_rule(const char *word, const struct option_rule *rule, const char **attached)
{
    size_t length = strlen(rule->name);
    if (strncmp(word, rule->name, length) == 0 && (word[length] == '\0' || word[length] == '=')) {
        *attached = word[length] == '=' ? word + length + 1 : NULL;
        return true;
    }
    *attached = word[2] != '\0' ? word + 2 : NULL;
    return word[1] == rule->letter;
}

bool arguments_parse(struct arguments *arguments, const struct option_rule *rules,
                     size_t rule_count, struct failure *failure)
{
    char **argv = arguments->argv;
    bool options_ended = false;
    for (int i = 1; i < arguments->argc; i++) {
        const char *word = argv[i];
        if (options_ended || !is_option(word)) {
            word_list_append(&arguments->operands, word);
            continue;
        }
        if (strcmp(word, "--") == 0) {
            options_ended = true;
            continue;
        }

        const char *value = NULL;
        size_t index = 0;
        while (index < rule_count && !names_rule(word, &rules[index], &value))
            index++;
        if (index == rule_count) {
            return fail(failure, STATUS_USAGE, "unknown option '%s'; see 'llsweep %s --help'", word,
                        argv[0]);
        }
        const struct option_rule *rule = &rules[index];
        if (rule->flag != NULL) {
            if (value != NULL)
                return fail(failure, STATUS_USAGE, "%s takes no value", rule->name);
            *rule->flag = true;
            continue;
        }
        if (value == NULL && i + 1 < arguments->argc && strncmp(argv[i + 1], "--", 2) != 0)
            value = argv[++i];
        if (value == NULL || value[0] == '\0')
            return fail(failure, STATUS_USAGE, "%s needs a value", rule->name);
        if (rule->values != NULL) {
            word_list_append(rule->values, value);
        } else {
            *rule->value = value;
        }
    }
    return true;
}

bool arguments_refuse_operands(const struct arguments *arguments, struct failure *failure)
{
    return arguments->operands.count == 0 ||
           fail(failure, STATUS_USAGE, "%s takes no argument, not '%s'", arguments->argv[0],
                arguments->operands.items[0]);
}

bool arguments_choice(const char *option, const char *text, const char *const *names, size_t count,
                      unsigned *choice, struct failure *failure)
{
    if (text == NULL)
        return true;
    char listed[256] = "";
    for (unsigned i = 0; i < count; i++) {
        if (strcmp(text, names[i]) == 0) {
            *choice = i;
            return true;
        }
        size_t used = strlen(listed);
        const char *separator = i + 1 < count ? ", " : " or ";
        snprintf(listed + used, sizeof listed - used, "%s%s", i > 0 ? separator : "", names[i]);
    }
    return fail(failure, STATUS_USAGE, "%s takes %s, not '%s'", option, listed, text);
}

bool arguments_number(const char *option, const char *text, uint64_t least, uint64_t most,
                      uint64_t *number, struct failure *failure)
{
    if (text == NULL)
        return true;
    char *end = NULL;
    errno = 0;
    *number = strtoull(text, &end, 10);
    if (isdigit((unsigned char)text[0]) && *end == '\0' && errno == 0 && *number >= least &&
        *number <= most) {
        return true;
    }
    return fail(failure, STATUS_USAGE,
                "%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", option, least,
                most, text);
}
