/* net.c, for every description that the loader accepts, with the kernel's contract in place of the
 * kernel.
 *
 * A layer's sizes bound its places, and Eva knows no such relation. So each entry point covers
 * every description, but takes apart only some of the sizes. The first fault of any run of the code
 * would be an alarm from every entry point of its group, so an alarm that one of them lacks is
 * false. */
#include "harness.h"
#include "net.h"

/* kernel.c of this folder proves it, as part of the loader. */
/*@ assigns \result \from crc, value, bits; */
static uint32_t extend_crc(uint32_t crc, uint32_t value, unsigned bits);
#include "model.c"

#define WIDEST (SHK_MOST_OUTPUTS + SHK_ENVELOPE_BYTES)
#define ANY_EIGHTS(most) (8 * Frama_C_interval(1, (most) / 8))

static shk_model model;
static shk_net net;
static uint8_t envelope_bytes[SHK_ENVELOPE_BYTES];

/* The kernel's contract, which kernel.c of this folder proves to be enough. */
static void may_sum(const uint8_t *inputs, const int8_t *weights, uint32_t count, uint32_t bytes)
{
    //@ assert 8 <= count <= 96 && count % 8 == 0;
    //@ assert \valid_read(inputs + (0 .. count - 1));
    //@ assert \initialized(inputs + (0 .. count - 1));
    //@ assert \valid_read(weights + (0 .. bytes - 1));
    assert(inputs != net.features || count <= sizeof net.features);
    assert(inputs != net.hidden || count <= sizeof net.hidden);
}

int32_t shk_kernel_sum(const uint8_t *inputs, const int8_t *weights, uint32_t count)
{
    may_sum(inputs, weights, count, SHK_KERNEL_OUTPUTS * count - 12u);
    return Frama_C_interval(-MOST_SUM, MOST_SUM);
}

void shk_kernel_layer(const shk_layer *layer, const uint8_t *inputs, uint8_t *outputs)
{
    const uint32_t padded = (layer->outputs + 3u) / 4u * 4u;
    assert(padded > 0u && padded <= SHK_MOST_OUTPUTS);
    assert(layer->biases - model.biases + padded <= SHK_MODEL_BIASES);
    may_sum(inputs, layer->weights, layer->inputs, padded * layer->inputs);
    Frama_C_make_unknown((char *)outputs, padded);
}

/* What follows gives each layer all that described_bytes allows it, and more. */

#define described ((shk_description *)model.weights)
#define layers (described->layers)

static void any_model(void)
{
    Frama_C_make_unknown((char *)&model, sizeof model);
    Frama_C_make_unknown((char *)&net, sizeof net);
    Frama_C_make_unknown((char *)envelope_bytes, sizeof envelope_bytes);
    model.format = SHK_MODEL_FORMAT_DESCRIBED;
    described->convolutions = ANY_BYTE(SHK_LEAST_CONVOLUTIONS, SHK_MOST_CONVOLUTIONS);
    described->envelope = ANY_BYTE(0, 1);
    //@ loop unroll SHK_MODEL_BIASES;
    for (int i = 0; i < SHK_MODEL_BIASES; i++) {
        model.biases[i] = Frama_C_interval(-SHK_BIAS_LIMIT, SHK_BIAS_LIMIT);
    }
}

static void any_layer(shk_layer_description *layer)
{
    layer->taps = ANY_BYTE(2, SHK_MOST_INPUTS);
    layer->channels = ANY_BYTE(1, SHK_MOST_OUTPUTS);
    layer->frame = layer == layers ? 1u : ANY_BYTE(4, WIDEST);
    layer->inputs = (uint8_t)ANY_EIGHTS(SHK_MOST_INPUTS);
    layer->start = layer == layers ? 0u : ANY_BYTE(2, SHK_NET_FRAME_BYTES / 4);
    layer->biases = ANY_BYTE(0, SHK_MODEL_BIASES);
    Frama_C_make_unknown((char *)layer->weights, sizeof layer->weights);
}

/* Returns false if the frames would be more than `most` bytes. A convolution's are never the last.
 */
static bool hold(shk_layer_description *layer, int taps, int frame, int most)
{
    const int held = (taps * frame + 7) / 8 * 8;
    if (held > most || held > SHK_NET_FRAME_BYTES - 8) {
        return false;
    }
    layer->taps = (uint8_t)taps;
    layer->frame = (uint8_t)frame;
    const int last = SHK_NET_FRAME_BYTES - held - (most == SHK_MOST_INPUTS ? 8 : 0);
    layer->start = layer == layers ? 0u : ANY_BYTE(2, last / 4);
    return true;
}

/* The offset has two bytes, so its last page is a case apart. */
static void weigh(shk_layer_description *layer, int inputs, int outputs, bool on_last_page)
{
    const int last = SHK_MODEL_WEIGHTS - inputs * outputs;
    layer->inputs = (uint8_t)inputs;
    layer->channels = ANY_BYTE(outputs - 3, outputs);
    layer->biases = ANY_BYTE(0, SHK_MODEL_BIASES - outputs);
    layer->weights[0] = ANY_BYTE(0, on_last_page ? last % 256 : 255);
    layer->weights[1] = ANY_BYTE(on_last_page ? last / 256 : 0, last / 256 - !on_last_page);
}

/* Only net.c and net.h write `due`, which is idle or names a convolution. */
static void run(int number, int convolutions)
{
    net.due = (uint8_t)number;
    shk_net_run(&net, &model, envelope_bytes);
    assert(net.due == SHK_NET_IDLE || net.due < convolutions);
}

/* Runs a convolution as the last, and as one before it. */
static void run_both_ways(int number)
{
    if (number + 1 >= (int)SHK_LEAST_CONVOLUTIONS) {
        described->convolutions = (uint8_t)(number + 1);
        run(number, number + 1);
    }
    if (number + 1 < (int)SHK_MOST_CONVOLUTIONS) {
        described->convolutions = ANY_BYTE(number + 2, SHK_MOST_CONVOLUTIONS);
        run(number, number + 2);
    }
}

static void by_input_frames(int number)
{
    EACH(frame, number == 0 ? 1 : 4, number == 0 ? 1 : (int)WIDEST, number == 1 ? 2 : 4)
    {
        EACH(taps, 2, (int)SHK_MOST_INPUTS / frame, 1)
        {
            (void)hold(&layers[number], taps, frame, SHK_MOST_INPUTS);
            layers[number].inputs = (uint8_t)((taps * frame + 7) / 8 * 8);
            run_both_ways(number);
        }
    }
}

/* The ways of the envelope: none, in the first convolution's padding, and after it. */
static int frame_after(int outputs, int way)
{
    described->envelope = way > 0;
    return outputs + (way == 2 ? (int)SHK_ENVELOPE_BYTES : 0);
}

static void by_output_frames(int number)
{
    EACH(outputs, 4, (int)SHK_MOST_OUTPUTS, 4)
    {
        EACH(way, 0, number == 0 ? 2 : 0, 1)
        {
            const int frame = number == 0 ? frame_after(outputs, way) : outputs;
            layers[number].channels = ANY_BYTE(outputs - 3, outputs);
            EACH(taps, 2, (int)SHK_NET_RATE_HZ / 4, 1)
            {
                const bool of_a_second = number > 0 && taps == (int)SHK_NET_RATE_HZ >> (number + 1);
                const int most = of_a_second ? SHK_NET_FRAME_BYTES : (int)SHK_MOST_INPUTS;
                if (hold(&layers[number + 1], taps, frame, most)) {
                    run_both_ways(number);
                }
            }
        }
    }
}

static void by_weights(int number)
{
    EACH(outputs, 4, (int)SHK_MOST_OUTPUTS, 4)
    {
        EACH(way, 0, number == 0 ? 2 : 0, 1)
        {
            layers[number + 1].frame = (uint8_t)(number == 0 ? frame_after(outputs, way) : outputs);
            EACH(inputs, 8, (int)SHK_MOST_INPUTS, 8)
            {
                EACH(page, 0, 1, 1)
                {
                    weigh(&layers[number], inputs, outputs, page);
                    run(number, SHK_MOST_CONVOLUTIONS + 1);
                }
            }
        }
    }
}

static void each_convolution(void (*prove)(int))
{
    EACH(number, 0, (int)SHK_MOST_CONVOLUTIONS - 1, 1)
    {
        any_model();
        any_layer(&layers[number]);
        any_layer(&layers[number + 1]);
        prove(number);
    }
    Frama_C_show_each_proof_is_complete();
}

void convolutions_by_input_frames(void) { each_convolution(by_input_frames); }
void convolutions_by_output_frames(void) { each_convolution(by_output_frames); }
void convolutions_by_weights(void) { each_convolution(by_weights); }

static void classify(void)
{
    const int32_t score = shk_net_classify(&net, &model);
    assert(score >= -INT16_MAX && score <= INT16_MAX);
}

static void summarise(void)
{
    uint8_t summary[2 * SHK_NET_CHANNELS];
    shk_net_summarise(&net, shk_model_description(&model), summary);
}

static void start_network(void)
{
    shk_net_start(&net, &model);
    assert(net.entry <= MOST_ENTRY && net.due == SHK_NET_IDLE);
}

static void once_a_second(shk_layer_description *hidden, int frames, int width)
{
    if (!hold(hidden, frames, width, SHK_NET_FRAME_BYTES)) {
        return;
    }
    summarise();
    EACH(outputs, 4, (int)SHK_MOST_OUTPUTS, 4)
    {
        hidden[1].frame = (uint8_t)outputs;
        EACH(pages, 0, 3, 1)
        {
            weigh(hidden, 2 * width + SHK_MEASURES, outputs, pages / 2);
            weigh(hidden + 1, (outputs + 7) / 8 * 8, SHK_KERNEL_OUTPUTS, pages % 2);
            classify();
        }
    }
}

/* The rest need no group. */
void start_and_classifier(void)
{
    any_model();
    any_layer(&layers[0]);
    start_network();
    EACH(count, (int)SHK_LEAST_CONVOLUTIONS, (int)SHK_MOST_CONVOLUTIONS, 1)
    {
        described->convolutions = (uint8_t)count;
        EACH(width, 4, (int)SHK_MOST_OUTPUTS, 4)
        {
            once_a_second(&layers[count], (int)SHK_NET_RATE_HZ >> count, width);
        }
    }
    Frama_C_show_each_proof_is_complete();
}

static void run_all(void)
{
    const int convolutions = shk_model_description(&model)->convolutions;
    start_network();
    EACH(number, 0, convolutions - 1, 1)
    {
        Frama_C_make_unknown((char *)&net, sizeof net);
        run(number, convolutions);
    }
    summarise();
    classify();
}

/* Format 1, and the description in model_data.c, with any weights. */
void known_descriptions(void)
{
    any_model();
    model.format = SHK_MODEL_FORMAT;
    run_all();
    model.format = shk_default_model.format;
    *described = *(const shk_description *)shk_default_model.weights;
    run_all();
    Frama_C_show_each_proof_is_complete();
}

/* Format 1's seven layers alone: each other size costs as much again. */
void self_test(void)
{
    any_model();
    model.format = SHK_MODEL_FORMAT;
    (void)shk_model_self_test(&model);
    Frama_C_show_each_proof_is_complete();
}
