#include "provenance/version.h"

#include "commit.h" /* which the build writes */

#ifdef LLSWEEP_COMMIT
const char version_commit[] = LLSWEEP_COMMIT;
const char version_in_full[] = LLSWEEP_VERSION " (" LLSWEEP_COMMIT ")";
#else
const char version_commit[] = "";
const char version_in_full[] = LLSWEEP_VERSION;
#endif
