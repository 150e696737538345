/* Input: takes out the electrode offset, and resamples to 250 Hz through a windowed sinc. */
#include "shockable_input.h"

#include <stddef.h>
#include <string.h>

#include "arithmetic.h"

#define LOBES 4 /* on each side */
#define STEPS_A_LOBE 64
#define ONE 4096
#define WIDEST_UV 0x20000000 /* beyond any converter; it keeps each difference within 32 bits */

/* The later of these hides the earlier. */
enum { FAULT_NONE, FAULT_LOW, FAULT_HIGH, FAULT_INVALID };

/* Half of sinc(t) under a Kaiser window of beta 8.2, in 1/4096. */
static const int16_t windowed_sinc[LOBES * STEPS_A_LOBE + 1] = {
    4096, 4094, 4088, 4079, 4066, 4049, 4029, 4004, 3977, 3945, 3910, 3872, 3831, 3786, 3738, 3687,
    3633, 3576, 3516, 3454, 3389, 3321, 3251, 3179, 3105, 3029, 2952, 2872, 2791, 2709, 2625, 2541,
    2455, 2369, 2282, 2194, 2106, 2018, 1930, 1842, 1754, 1666, 1579, 1492, 1407, 1322, 1237, 1155,
    1073, 992,  913,  836,  760,  685,  613,  542,  473,  407,  342,  279,  219,  161,  105,  51,
    0,    -49,  -96,  -140, -182, -221, -258, -293, -325, -355, -383, -409, -432, -453, -471, -488,
    -502, -515, -525, -534, -540, -545, -548, -549, -549, -547, -544, -539, -533, -526, -517, -508,
    -497, -485, -473, -459, -445, -431, -415, -399, -383, -366, -349, -332, -314, -297, -279, -261,
    -244, -226, -209, -191, -174, -157, -141, -125, -109, -94,  -79,  -64,  -50,  -37,  -24,  -12,
    0,    11,   22,   32,   41,   50,   58,   66,   73,   80,   85,   91,   96,   100,  103,  107,
    109,  111,  113,  114,  115,  116,  116,  115,  114,  113,  112,  110,  108,  106,  104,  101,
    98,   95,   92,   89,   85,   82,   78,   75,   71,   67,   64,   60,   56,   53,   49,   45,
    42,   39,   35,   32,   29,   26,   23,   20,   17,   15,   12,   10,   8,    6,    4,    2,
    0,    -2,   -3,   -4,   -6,   -7,   -8,   -9,   -9,   -10,  -11,  -11,  -12,  -12,  -12,  -12,
    -12,  -12,  -12,  -12,  -12,  -12,  -12,  -11,  -11,  -11,  -10,  -10,  -10,  -9,   -9,   -8,
    -8,   -8,   -7,   -7,   -6,   -6,   -5,   -5,   -5,   -4,   -4,   -4,   -3,   -3,   -3,   -2,
    -2,   -2,   -2,   -1,   -1,   -1,   -1,   -1,   -1,   0,    0,    0,    0,    0,    0,    0,
    0,
};

static bool is_supported(unsigned rate_hz)
{
    static const uint16_t rates_hz[] = {125, 128, 200, 250, 256, 500, 512, 1000};
    for (size_t i = 0; i < sizeof rates_hz / sizeof rates_hz[0]; i++) {
        if (rate_hz == rates_hz[i]) {
            return true;
        }
    }
    return false;
}

shk_status shk_input_init(shk_input *input, unsigned rate_hz, int32_t rail_low_uv,
                          int32_t rail_high_uv)
{
    if (input == NULL) {
        return SHK_BAD_CONFIG;
    }
    memset(input, 0, sizeof *input);
    if (!is_supported(rate_hz) || rail_low_uv >= rail_high_uv) {
        return SHK_BAD_CONFIG;
    }
    const unsigned doublings = rate_hz >= 1000u ? 2u : rate_hz >= 500u ? 1u : 0u;
    input->stretch = (uint8_t)(1u << doublings);
    input->step = (uint8_t)(STEPS_A_LOBE >> doublings);
    input->rate_hz = (int16_t)rate_hz;
    input->late = -SHK_SAMPLE_RATE_HZ;
    input->outside = UINT8_MAX; /* so that the first sample sets the offset */
    input->rail_low_uv = rail_low_uv > -WIDEST_UV ? rail_low_uv : -WIDEST_UV;
    input->rail_high_uv = rail_high_uv < WIDEST_UV ? rail_high_uv : WIDEST_UV;
    return SHK_OK;
}

/* Returns the sample's fault. With none, `level` goes from the last good level to this one. */
static uint32_t remove_offset(shk_input *input, int32_t microvolts, int32_t *level)
{
    if (microvolts <= input->rail_low_uv) {
        return microvolts == SHK_INPUT_INVALID ? FAULT_INVALID : FAULT_LOW;
    }
    if (microvolts >= input->rail_high_uv) {
        return FAULT_HIGH;
    }
    /* After an eighth of a second away, the electrodes have a new offset: carry on from here. */
    if (input->outside <= input->rate_hz / 8) {
        const int32_t distance = microvolts - input->offset_uv; /* under 2^30 + 2^16 */
        if (distance <= -INT16_MAX || distance >= INT16_MAX) {
            return distance < 0 ? FAULT_LOW : FAULT_HIGH;
        }
        *level = distance;
    }
    /* A high-pass at 0.04 Hz or under, far below the core's own. */
    const int32_t drift = input->drift + *level * (input->step / 16); /* under 2^18 */
    input->offset_uv = microvolts - *level + drift / ONE;
    input->drift = (int16_t)(drift % ONE);
    return FAULT_NONE;
}

/* The age of the newer of the two samples that each output lies between. */
static int32_t middle_age(const shk_input *input) { return LOBES * input->stretch - 1; }

static uint8_t fault_at(const shk_input *input, int32_t age)
{
    return (uint8_t)((input->faults >> (2 * age)) & 3u);
}

void shk_input_put(shk_input *input, int32_t microvolts)
{
    if (input == NULL || input->stretch == 0u) {
        return;
    }
    int32_t level = input->recent[input->place]; /* the filter never sees a faulty sample */
    const uint32_t fault = remove_offset(input, microvolts, &level);
    if (fault == FAULT_NONE) {
        input->outside = 0;
    } else if (input->outside < UINT8_MAX) {
        input->outside++;
    }
    input->place = (uint8_t)(input->place > 0u ? input->place - 1 : SHK_INPUT_TAPS - 1);
    input->recent[input->place] = (int16_t)level;
    input->recent[input->place + SHK_INPUT_TAPS] = (int16_t)level;
    input->faults = (input->faults & 0x3FFFFFFFu) << 2 | fault;

    const uint8_t due = fault_at(input, middle_age(input));
    input->pending = due > input->pending ? due : input->pending;
    if (input->late >= 0) {
        input->late = -1;
        input->pending = FAULT_INVALID;
    }
    input->late = (int16_t)(input->late + SHK_SAMPLE_RATE_HZ);
}

/* Filters the differences from the middle sample, so that a constant passes exactly. */
static int16_t interpolate(const shk_input *input)
{
    const int16_t *const window = &input->recent[input->place];
    const int32_t step = input->step;
    const int32_t middle = middle_age(input);
    const int32_t base = window[middle];
    const int32_t past = (input->late * step * 131 + 16384) / 32768; /* 131 / 32768 is 1 / 250 */
    int32_t sum = 0; /* under 2^16 * 30000 */
    for (int32_t i = 0; i <= middle; i++) {
        sum += (window[middle - i] - base) * windowed_sinc[i * step + past];
        sum += (window[middle + 1 + i] - base) * windowed_sinc[(i + 1) * step - past];
    }
    /* sum / (ONE * stretch), with no division by a variable. */
    return (int16_t)shk_scale_down(base + sum / 256 * step / 1024, 0, 15);
}

bool shk_input_get(shk_input *input, int16_t *sample)
{
    static const int16_t as_sample[] = {0, -INT16_MAX, INT16_MAX, SHK_INVALID_SAMPLE};
    if (input == NULL || sample == NULL || input->stretch == 0u || input->late < 0) {
        return false;
    }
    /* One fault spoils one output, even where an input makes two; a run of them spoils all. */
    uint8_t fault = input->pending;
    if (fault == FAULT_NONE && fault_at(input, middle_age(input) - 1) != FAULT_NONE) {
        fault = fault_at(input, middle_age(input));
    }
    *sample = fault == FAULT_NONE ? interpolate(input) : as_sample[fault];
    input->pending = FAULT_NONE;
    input->late = (int16_t)(input->late - input->rate_hz);
    return true;
}
