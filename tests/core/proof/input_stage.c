/* The input stage, by the same induction as the detector: shk_input_init establishes these bounds
 * for each rate that it takes, and shk_input_put and shk_input_get keep them. */
#include "invariant.h"
#include "shockable_input.h"

#define WIDEST_UV (1 << 29)

static int16_t sink;

static void holds(shk_input *input)
{
    UP_TO(input->place, SHK_INPUT_TAPS - 1);
    UP_TO(input->outside, UINT8_MAX);
    UP_TO(input->pending, 3);
    WITHIN(input->late, -1000, SHK_SAMPLE_RATE_HZ - 1);
    SIZE_UP_TO(input->drift, 4095);
    SIZE_UP_TO(input->offset_uv, WIDEST_UV + (1 << 16));
    WITHIN(input->rail_low_uv, -WIDEST_UV, INT32_MAX);
    WITHIN(input->rail_high_uv, INT32_MIN, WIDEST_UV);
}

static void put_and_get(shk_input *input)
{
    int16_t sample;
    if (Frama_C_nondet(0, 1)) {
        shk_input_put(input, Frama_C_interval(INT32_MIN, INT32_MAX));
    } else if (shk_input_get(input, &sample)) {
        sink = sample;
    }
}

static void induct(unsigned rate_hz)
{
    shk_input input;
    const int32_t low = Frama_C_interval(INT32_MIN, INT32_MAX);
    if (shk_input_init(&input, rate_hz, low, Frama_C_interval(INT32_MIN, INT32_MAX)) != SHK_OK) {
        put_and_get(&input);
        assert(input.stretch == 0);
        return;
    }
    const shk_input started = input;
    assuming = false;
    holds(&input);

    assuming = true;
    Frama_C_make_unknown((char *)&input.faults, sizeof input.faults);
    Frama_C_make_unknown((char *)input.recent, sizeof input.recent);
    holds(&input);
    put_and_get(&input);
    assuming = false;
    holds(&input);
    assert(input.stretch == started.stretch && input.step == started.step);
    assert(input.rate_hz == started.rate_hz);
}

void input_stage(void)
{
    /* Every rate, in runs that the stage must refuse and the single ones between them. */
    static const unsigned rates_hz[] = {0, 125, 128, 200, 250, 256, 500, 512, 1000, UINT32_MAX};
    EACH(i, 0, 8, 1)
    {
        shk_input refused;
        const unsigned between =
            Frama_C_unsigned_int_interval(rates_hz[i] + 1u, rates_hz[i + 1] - (i < 8));
        assert(shk_input_init(&refused, between, 0, 1) != SHK_OK);
        induct(rates_hz[i]);
    }
    Frama_C_show_each_proof_is_complete();
}
