#include "search/parts.h"

#include "factor/pm1/budget.h"
#include "factor/trial.h"

#include <stdlib.h>
#include <string.h>

struct part_range parts_of_search(const struct search_spec *spec, bool has_checkpoints)
{
    if (spec->search.method == METHOD_ECM)
        return parts_of_batch(spec);
    return (struct part_range){spec->search.method == METHOD_PM1 && has_checkpoints ? 0 : 1,
                               spec->parts};
}

struct part_range parts_of_batch(const struct search_spec *spec)
{
    if (spec->search.method == METHOD_ECM)
        return (struct part_range){spec->search.first, spec->search.last};
    return (struct part_range){spec->part, spec->part};
}

void parts_select(struct search_spec *spec, struct part_range range)
{
    if (spec->search.method == METHOD_ECM) {
        spec->search.first = range.first;
        spec->search.last = range.last;
    } else {
        spec->part = (unsigned)range.first;
    }
}

unsigned parts_most(const struct search_spec *spec, struct modulus number)
{
    return spec->search.method == METHOD_PM1 ? pm1_most_parts(spec, number)
                                             : trial_most_parts(spec, number);
}

struct part_label parts_label_of(const struct snapshot *snapshot)
{
    const char *part = strstr(snapshot->settings, " part ");
    const char *parts = part != NULL ? strstr(part, " of ") : NULL;
    if (parts == NULL)
        return (struct part_label){0};
    return (struct part_label){(unsigned)strtoul(part + strlen(" part "), NULL, 10),
                               (unsigned)strtoul(parts + strlen(" of "), NULL, 10)};
}
