/* Withdrawal: takes back a shock advice as soon as the newest second speaks against it. The
 * evidence runs on beneath. The advice returns only on fresh scores that add up to half of what
 * first gave it, since each return of a false one is a new false alarm. */
#ifndef SHK_WITHDRAWAL_H
#define SHK_WITHDRAWAL_H

#include "model.h"

/* The window's score when the three older seconds have changed as the newest did. Under 2^18. */
SHK_INLINE int32_t shk_withdrawal_outlook(int32_t score, int32_t previous)
{
    return 4 * score - 3 * previous;
}

/* Call on each usable second, once the evidence has its score and `faint` is set. */
SHK_INLINE void shk_withdrawal_step(shk_evidence *evidence, const shk_description *description,
                                    bool was_shock, int32_t outlook, bool has_collapsed)
{
    int32_t regained = evidence->regained + evidence->score;
    if (outlook < shk_threshold(description, SHK_THRESHOLD_WITHDRAW) ||
        (evidence->faint && has_collapsed)) {
        evidence->withdrawn = true;
        regained = 0;
    }
    if (evidence->faint || regained < 0) {
        regained = 0;
    }
    if (!was_shock || regained > (shk_threshold(description, SHK_THRESHOLD_TO_SHOCK) - 1) / 2) {
        evidence->withdrawn = false;
        regained = 0;
    }
    evidence->regained = (int16_t)regained;
}

#endif
