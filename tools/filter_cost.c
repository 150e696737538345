/* The core's filters, and the same three sections on CMSIS-DSP, for tools/filter_cost.py.
 * Each bench_ function filters `count` samples in place, from where its last call left off. */
#include "dsp/filtering_functions.h"
#include "filters.h"

#define SECTIONS 3
#define ONE ((double)SHK_COEFFICIENT_ONE)
#define GAIN (SHK_HIGHPASS_GAIN / ONE / SHK_UNITS_PER_UV)
#define POLE (1 - SHK_HIGHPASS_LEAK / ONE)
#define TUNING (SHK_NOTCH_TUNING_60_HZ / ONE)

/* b0, b1, b2, -a1 and -a2 of the two high-passes together, the low-pass and the notch. */
#define CASCADE(as)                                                                                \
    as(GAIN), as(-2 * GAIN), as(GAIN), as(2 * POLE), as(-POLE *POLE), as(SHK_LOWPASS_B0 / ONE),    \
        as(2 * SHK_LOWPASS_B0 / ONE), as(SHK_LOWPASS_B0 / ONE), as(SHK_LOWPASS_A1 / ONE),          \
        as(-SHK_LOWPASS_A2 / ONE), as(SHK_NOTCH_B0 / ONE), as(-TUNING), as(SHK_NOTCH_B0 / ONE),    \
        as(TUNING), as(-SHK_NOTCH_A2 / ONE)
#define HALVED_Q31(value) (q31_t)((value) * 1073741824.0)
#define FLOAT(value) (float)(value)

void bench_core(int32_t *samples, uint32_t count)
{
    static shk_filters filters = {.notch_tuning = SHK_NOTCH_TUNING_60_HZ};
    for (uint32_t i = 0; i < count; i++) {
        samples[i] = shk_filters_step(&filters, samples[i]);
    }
}

void bench_q31(q31_t *samples, uint32_t count)
{
    static const q31_t coefficients[] = {CASCADE(HALVED_Q31)};
    static q31_t state[4 * SECTIONS];
    static const arm_biquad_casd_df1_inst_q31 cascade = {SECTIONS, state, coefficients, 1};
    arm_biquad_cascade_df1_q31(&cascade, samples, samples, count);
}

void bench_f32(float *samples, uint32_t count)
{
    static const float coefficients[] = {CASCADE(FLOAT)};
    static float state[4 * SECTIONS];
    static const arm_biquad_casd_df1_inst_f32 cascade = {SECTIONS, state, coefficients};
    arm_biquad_cascade_df1_f32(&cascade, samples, samples, count);
}
