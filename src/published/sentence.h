/* Reads the results that Prime95, Mlucas, mfaktc and CUDALucas write as sentences, such as "M1277
 * is not prime. Res64: 5613A480590E78BA". */
#ifndef LLSWEEP_PUBLISHED_SENTENCE_H
#define LLSWEEP_PUBLISHED_SENTENCE_H

#include "base/failure.h"
#include "published/claim.h"

/* `line` must have been through text_plain. The claim points into it and into `storage`. `open_end`
 * says that the line had no line end, so that a short residue at its end was probably cut off.
 * `previous` is the result before this one, because a Pepin test's residue may come on the line
 * after its verdict. */
enum reading sentence_read(const char *line, bool open_end, const struct outcome *previous,
                           struct claim *claim, struct buffer *storage, struct failure *failure);

#endif
