/* What a defibrillator asks around an analysis: marks, the limit of asystole, and the button. */
#include <stddef.h>

#include "checks.h"

static shk_reason reason_for(unsigned marks)
{
    if ((marks & SHK_MARK_LEAD_OFF) != 0u) {
        return SHK_REASON_LEAD_OFF;
    }
    if ((marks & SHK_MARK_COMPRESSIONS) != 0u) {
        return SHK_REASON_COMPRESSIONS;
    }
    return marks != 0u ? SHK_REASON_MOTION : SHK_REASON_NONE;
}

/* No marked sample reaches a stage, so the reset here is also the fresh start at the mark's end. */
void shk_mark(shk_detector *detector, unsigned marks)
{
    const uint8_t reason = (uint8_t)reason_for(marks);
    if (detector != NULL && detector->state.ready && reason != detector->setup.mark) {
        detector->setup.mark = reason;
        detector->setup.mark_due = 0;
        if (reason != SHK_REASON_NONE) {
            shk_reset(detector);
        }
    }
}

shk_status shk_set_asystole(shk_detector *detector, unsigned microvolts)
{
    if (detector == NULL || !detector->state.ready) {
        return SHK_BAD_CONFIG;
    }
    if (microvolts < SHK_ASYSTOLE_LEAST_UV || microvolts > SHK_ASYSTOLE_MOST_UV) {
        shk_checks_silence(&detector->state);
        return SHK_BAD_CONFIG;
    }
    detector->setup.asystole_uv = (uint8_t)microvolts;
    detector->setup.accepted_asystole_uv = (uint8_t)microvolts;
    shk_reset(detector);
    return SHK_OK;
}

bool shk_shock_stands(const shk_detector *detector)
{
    if (detector == NULL || !detector->state.ready || detector->state.front.checks.lost) {
        return false;
    }
#ifndef SHK_RULES_ONLY
    if (detector->config.method != SHK_METHOD_RULES) {
        const shk_advisor *const advisor = &detector->state.method.advisor;
        return advisor->usable && advisor->advice.advice == SHK_SHOCK;
    }
#endif
    return detector->state.method.rules.last.advice == SHK_SHOCK;
}
