/* Checks the tests of one record, without any other file. Its factors were already checked when it
 * was read. A failure's message is worded to follow the number's name, which the caller adds. */
#ifndef LLSWEEP_VERIFICATION_AUDIT_H
#define LLSWEEP_VERIFICATION_AUDIT_H

#include "base/failure.h"
#include "record/record.h"

/* Checks each test against the known primes, and its verdict, start, iterations and residue against
 * each other. This is fast enough for every row. */
bool audit_record(const struct record *record, struct failure *failure);

/* Runs the record's tests again with GMP, and compares the results. */
bool audit_recompute(const struct record *record, struct failure *failure);

#endif
