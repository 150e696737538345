/* The analogue front end: from converter counts to microvolts on the skin. The defaults suit the
 * usual AD8232 heart-monitor board on 3.3 V; set others with -D. */
#ifndef FRONT_END_H
#define FRONT_END_H

#include "board.h"

#ifndef ECG_GAIN
#define ECG_GAIN 1100
#endif
#ifndef ECG_SUPPLY_MV /* the converter's full scale */
#define ECG_SUPPLY_MV 3300
#endif
#ifndef ECG_OFFSET_MV /* the output when the input is 0 */
#define ECG_OFFSET_MV (ECG_SUPPLY_MV / 2)
#endif
#ifndef ECG_HEADROOM_MV /* how near to each end of the supply the output counts as saturated */
#define ECG_HEADROOM_MV 100
#endif
#ifndef ECG_MAINS_HZ
#define ECG_MAINS_HZ 60
#endif

#if ECG_GAIN < 1 || ECG_GAIN > 10000
#error "ECG_GAIN must be from 1 to 10000"
#endif
#if ECG_SUPPLY_MV < 1000 || ECG_SUPPLY_MV > 3600
#error "ECG_SUPPLY_MV must be from 1000 to 3600"
#endif
#if ECG_HEADROOM_MV < 4
#error "ECG_HEADROOM_MV must be 4 or more, or the highest count would not be saturated"
#endif
#if ECG_OFFSET_MV <= ECG_HEADROOM_MV || ECG_OFFSET_MV >= ECG_SUPPLY_MV - ECG_HEADROOM_MV
#error "ECG_OFFSET_MV must lie more than ECG_HEADROOM_MV inside the supply"
#endif
#if ECG_MAINS_HZ != 50 && ECG_MAINS_HZ != 60
#error "ECG_MAINS_HZ must be 50 or 60"
#endif

/* Saturates at +-32767, so it never gives the invalid sample. */
static inline int16_t front_end_input_uv(int32_t output_uv)
{
    const int32_t input_uv = (output_uv - ECG_OFFSET_MV * INT32_C(1000)) / ECG_GAIN;
    if (input_uv > INT16_MAX) {
        return INT16_MAX;
    }
    return (int16_t)(input_uv < -INT16_MAX ? -INT16_MAX : input_uv);
}

#define FRONT_END_RAIL_LOW_UV front_end_input_uv(ECG_HEADROOM_MV *INT32_C(1000))
#define FRONT_END_RAIL_HIGH_UV front_end_input_uv((ECG_SUPPLY_MV - ECG_HEADROOM_MV) * INT32_C(1000))

#if ADC_BITS < 3 || ADC_BITS > 12
#error "front_end_microvolts needs ADC_BITS from 3 to 12"
#endif

/* 1000 / 2^bits is 125 / 2^(bits - 3), and 4095 * 3600 * 125 < 2^31. */
static inline int16_t front_end_microvolts(uint16_t counts)
{
    const uint32_t output_uv = counts * (ECG_SUPPLY_MV * UINT32_C(125)) >> (ADC_BITS - 3);
    return front_end_input_uv((int32_t)output_uv);
}

#endif
