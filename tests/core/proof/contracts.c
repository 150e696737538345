/* What network.c proves of net.c, in place of net.c: each function may leave anything in the
 * network but `entry` and `score`. */
#include "harness.h"
#include "net.h"

static void work_on(shk_net *net)
{
    const uint8_t entry = net->entry;
    const int32_t score = net->score;
    Frama_C_make_unknown((char *)net, sizeof *net);
    net->entry = entry;
    net->score = score;
}

void shk_net_start(shk_net *net, const shk_model *model)
{
    work_on(net);
    net->entry = ANY_BYTE(0, MOST_ENTRY);
}

void shk_net_run(shk_net *net, const shk_model *model, const uint8_t envelope[SHK_ENVELOPE_BYTES])
{
    //@ assert \valid_read(envelope + (0 .. 1));
    work_on(net);
}

void shk_net_summarise(const shk_net *net, const shk_description *description,
                       uint8_t summary[2 * SHK_NET_CHANNELS])
{
    Frama_C_make_unknown((char *)summary, 2 * SHK_NET_CHANNELS);
}

int32_t shk_net_classify(shk_net *net, const shk_model *model)
{
    work_on(net);
    return Frama_C_interval(-INT16_MAX, INT16_MAX);
}
