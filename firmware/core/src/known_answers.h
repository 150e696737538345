/* Known answers: a fixed input through every tuned path, against what the plain C gives. They find
 * a compiler or a flag that broke one, and flash that has decayed. */
#ifndef SHK_KNOWN_ANSWERS_H
#define SHK_KNOWN_ANSWERS_H

#include "arithmetic.h"

/* The tests define this on the host, to work the answers out from the plain C. */
#if defined(SHK_TUNED) || defined(SHK_HOST_KERNEL) || defined(SHK_TEST_KNOWN_ANSWERS)
#define SHK_KNOWN_ANSWERS

/* Works on its own stack alone. */
bool shk_known_answers_hold(void);
#endif

#endif
