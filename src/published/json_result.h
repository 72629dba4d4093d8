/* Reads the results that the programs of GIMPS write as JSON objects. */
#ifndef LLSWEEP_PUBLISHED_JSON_RESULT_H
#define LLSWEEP_PUBLISHED_JSON_RESULT_H

#include "base/failure.h"
#include "published/claim.h"
#include "text/json.h"

enum json_member {
    MEMBER_EXPONENT,
    MEMBER_K,
    MEMBER_B,
    MEMBER_N,
    MEMBER_C,
    MEMBER_WORKTYPE,
    MEMBER_STATUS,
    MEMBER_RES64,
    MEMBER_RESIDUE_TYPE,
    MEMBER_BASE,
    MEMBER_FACTORS,
    MEMBER_KNOWN_FACTORS,
    MEMBER_RES2048,
    MEMBER_BITLO,
    MEMBER_BITHI,
    MEMBER_RANGECOMPLETE,
    MEMBER_B1,
    MEMBER_B2,
    MEMBER_CURVES,
    MEMBER_SIGMA,
    MEMBER_AID,
    MEMBER_COUNT,
};

/* Initialize it to all zeros. */
struct json_result {
    struct json_reader json;
    /* Empty if absent; differing values are joined by commas. */
    struct buffer members[MEMBER_COUNT];
};

void json_result_clear(struct json_result *result);

/* Where the first object in `text` starts, or NULL. */
const char *json_result_find(const char *text);

/* Parses the object at the start of `text`. Afterwards `json.next` points to its end, or to the
 * place of the error. */
enum json json_result_parse(struct json_result *result, const char *text);

/* Makes a claim from the object that was last parsed. The claim points into `result`. */
enum reading json_result_read(struct json_result *result, struct claim *claim,
                              struct failure *failure);

#endif
