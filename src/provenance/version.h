/* Which llsweep this is. */
#ifndef LLSWEEP_PROVENANCE_VERSION_H
#define LLSWEEP_PROVENANCE_VERSION_H

/* The commit that it was built from, such as 609c2d8f41, with "-modified" after it if the sources
 * had been changed. Empty if that is unknown. */
extern const char version_commit[];

/* The version for a person, such as "1.2.0 (609c2d8f41)". */
extern const char version_in_full[];

#endif
