/* The portable kernel under the contract in network.c, with the weights and biases of any model
 * that the loader accepts. The two entry points are a group, in the sense given there. */
#include "harness.h"

static shk_model model;
static uint8_t any_inputs[SHK_MOST_INPUTS];

static void run(const int8_t *weights, const uint8_t *given, int inputs, int outputs)
{
    uint8_t made[SHK_MOST_OUTPUTS];
    shk_layer layer;
    layer.weights = weights;
    layer.biases = model.biases + Frama_C_interval(0, SHK_MODEL_BIASES - outputs);
    layer.inputs = (uint32_t)inputs;
    layer.outputs = (uint32_t)Frama_C_interval(outputs - 3, outputs);
    layer.kind = ANY_BYTE(0, UINT8_MAX);
    shk_kernel_layer(&layer, given, made + ((int)SHK_MOST_OUTPUTS - outputs));

    const int8_t *const last_row = weights + (outputs - 4) * inputs + 12;
    const int32_t sum = shk_kernel_sum(given, last_row, (uint32_t)inputs);
    assert(sum >= -MOST_SUM && sum <= MOST_SUM);
}

static bool load(void)
{
    Frama_C_make_unknown((char *)&model, sizeof model);
    Frama_C_make_unknown((char *)any_inputs, sizeof any_inputs);
    return shk_model_is_sound(&model);
}

/* Each array ends where its object does, so that one step further is an alarm. */
void kernel_by_sizes(void)
{
    if (load()) {
        EACH(inputs, 8, (int)SHK_MOST_INPUTS, 8)
        {
            EACH(outputs, 4, (int)SHK_MOST_OUTPUTS, 4)
            {
                run(model.weights + (SHK_MODEL_WEIGHTS - inputs * outputs),
                    any_inputs + ((int)SHK_MOST_INPUTS - inputs), inputs, outputs);
            }
        }
        Frama_C_show_each_proof_is_complete();
    }
}

/* Run with the loops unrolled, which bounds the sums. They do not depend on where a layer lies. */
void kernel_by_products(void)
{
    if (load()) {
        const int inputs = 8 * Frama_C_interval(1, SHK_MOST_INPUTS / 8);
        run(model.weights, any_inputs, inputs, SHK_MOST_OUTPUTS);
        Frama_C_show_each_proof_is_complete();
    }
}
