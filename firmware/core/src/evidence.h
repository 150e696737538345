/* Evidence: adds up the seconds' scores, says when they suffice, and then follows changes of
 * rhythm. Scores are log-odds in 1/256. Zeroed state is a new analysis. */
#ifndef SHK_EVIDENCE_H
#define SHK_EVIDENCE_H

#include "model.h"

/* Takes a usable second's score. Once settled, a flat signal ends a shock advice at once. */
void shk_evidence_add(shk_evidence *evidence, const shk_description *description, int32_t score,
                      bool is_flat);

/* Call at the end of every second, usable or not. Returns why the advice is settled, or
 * SHK_REASON_NONE. Without `may_hurry` it settles only at the time limit. */
shk_reason shk_evidence_settle(shk_evidence *evidence, const shk_description *description,
                               bool may_hurry);

#endif
