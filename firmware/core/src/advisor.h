/* Advisor: turns each second's score into advice, for the methods `advisor` and `net`. */
#ifndef SHK_ADVISOR_H
#define SHK_ADVISOR_H

#include "arithmetic.h"

#ifndef SHK_RULES_ONLY

#include "envelope.h"
#include "filters.h"
#include "front.h"
#include "leveller.h"
#include "net.h"
#include "pacing.h"

/* On zeroed state. */
void shk_advisor_start(shk_advisor *advisor, const shk_model *model);

/* For the stages that need only every second or fourth output of the leveller. */
void shk_advisor_take_frame(shk_advisor *advisor);

/* Takes the second that the front end has just summed up. Returns true when there is advice. */
bool shk_advisor_end_second(shk_detector *detector, shk_result *result);

/* The advice that stands, or else the way the evidence leans if there are 2 s of signal. */
bool shk_advisor_conclude(const shk_advisor *advisor, shk_result *result);

/* A function apart, so that the proof joins its many paths before the end of a second. */
SHK_INLINE void shk_advisor_take_sample(shk_detector *detector, int32_t microvolts)
{
    shk_front *const front = &detector->state.front;
    shk_advisor *advisor = &detector->state.method.advisor;
    SHK_KEEP(advisor);
    const int32_t cleaned = shk_pacing_step(&advisor->pacing, microvolts);
    advisor->pacing.output = cleaned;
    if (SHK_RARELY(advisor->pacing.seen < SHK_PACING_WARM_UP)) {
        advisor->pacing.seen += front->checks.started;
        shk_filters_settle(&front->filters, cleaned);
    }
    (void)shk_front_step(front, cleaned);
    shk_envelope_step(&advisor->envelope, front->filters.highpass);

    shk_net *net = &advisor->net;
    SHK_KEEP(net);
    if (shk_leveller_step(&advisor->leveller, &front->shape) &&
        shk_net_take(net, advisor->leveller.output)) {
        shk_advisor_take_frame(advisor);
    }
    shk_net_step(net, &detector->config, advisor->envelope.output);
}

/* Takes the checked sample through every stage. Returns true when there is advice. */
SHK_INLINE bool shk_advisor_push(shk_detector *detector, int32_t microvolts, shk_result *result)
{
    shk_advisor_take_sample(detector, microvolts);
    if (SHK_RARELY(shk_front_tick(&detector->state.front))) {
        return shk_advisor_end_second(detector, result);
    }
    return false;
}

#endif
#endif
