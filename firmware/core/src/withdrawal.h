/* Withdrawal: takes back a shock advice as soon as the newest second speaks against it. The
 * evidence runs on beneath, so the advice returns at once if that second was a false alarm. */
#ifndef SHK_WITHDRAWAL_H
#define SHK_WITHDRAWAL_H

#include "arithmetic.h"

/* The window's score when the three older seconds have changed as the newest did. Under 2^18. */
SHK_INLINE int32_t shk_withdrawal_outlook(int32_t score, int32_t previous)
{
    return 4 * score - 3 * previous;
}

/* Call on each usable second, before the evidence takes its score. */
SHK_INLINE void shk_withdrawal_step(shk_evidence *evidence, int32_t outlook, int32_t threshold,
                                    bool is_faint, bool has_halved)
{
    evidence->faint = is_faint;
    if (!evidence->settled || !evidence->shockable) {
        evidence->withdrawn = false;
    } else if (outlook < threshold || (is_faint && has_halved)) {
        evidence->withdrawn = true;
    } else if (outlook > 0 && !is_faint) {
        evidence->withdrawn = false;
    }
}

#endif
