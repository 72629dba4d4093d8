#include "primality/test.h"

struct test_spec test_spec_for(enum method method)
{
    static const struct start usual[] = {
        [METHOD_LL] = {"4"},
        [METHOD_PRP] = {"3"},
        [METHOD_QUARTIC] = {"8"},
        [METHOD_PEPIN] = {"3"},
    };
    return (struct test_spec){.method = method, .start = usual[method]};
}
