/* Moving what was saved for a number from one table's folder to another's. */
#ifndef LLSWEEP_CHECKPOINT_HANDOVER_H
#define LLSWEEP_CHECKPOINT_HANDOVER_H

#include "checkpoint/checkpoint_folder.h"

/* Where both tables have a file of one name, it is kept from the one whose work has gone further.
 * No rank may be working on the number. */
bool checkpoint_hand_over(const char *from, const char *to, struct modulus number,
                          struct failure *failure);

#endif
