/* Window: the features of the last four usable seconds, and their mean. Zeroed state is empty. */
#ifndef SHK_WINDOW_H
#define SHK_WINDOW_H

#include "model.h"

/* A second's features are the network's summary and then these measures, a byte each. */
enum {
    SHK_MEASURE_COUNT1,
    SHK_MEASURE_COUNT2,
    SHK_MEASURE_COUNT3,
    SHK_MEASURE_WAVES,     /* 12 for each half-wave */
    SHK_MEASURE_SLOPES,    /* a quarter of Kuo and Dillman's rate */
    SHK_MEASURE_FULLNESS,  /* mean |signal| in 1/500 of the peak-to-peak */
    SHK_MEASURE_SMALLNESS, /* microvolts by which the peak-to-peak falls short of 400 */
    SHK_MEASURE_PRESENT    /* 255, so that the classifier can tell when it has no measures */
};

void shk_window_measure(const shk_second *second, uint8_t measures[SHK_MEASURES]);

/* Adds a second, in place of the oldest if the window is full. */
void shk_window_add(shk_window *window, const shk_net *net, const shk_description *description,
                    const uint8_t measures[SHK_MEASURES], uint16_t amplitude_uv);

/* The rest need a window that is not empty. */

/* The classifier's score for the window's mean, which is left in net->features. */
int32_t shk_window_score(const shk_window *window, shk_net *net, const shk_config *config);

/* The amplitude that `rank` others lie at or under. */
uint16_t shk_window_amplitude(const shk_window *window, uint32_t rank);

/* Fills the counts and the median amplitude (the higher, of two middle ones). */
void shk_window_describe(const shk_window *window, shk_result *result);

#endif
