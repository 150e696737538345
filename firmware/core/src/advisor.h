/* Advisor: turns each second's score into advice, for the methods `advisor` and `net`. */
#ifndef SHK_ADVISOR_H
#define SHK_ADVISOR_H

#include "arithmetic.h"

/* On zeroed state. */
void shk_advisor_start(shk_advisor *advisor, const shk_model *model);

/* Takes the checked sample through every stage. Returns true when there is advice. */
bool shk_advisor_push(shk_detector *detector, int32_t microvolts, shk_result *result);

/* The advice that stands, or else the way the evidence leans if there are 2 s of signal. */
bool shk_advisor_conclude(const shk_advisor *advisor, shk_result *result);

#endif
