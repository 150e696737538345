/* The layout of a detector's memory, public only so that the caller can own it. Every name here
 * is private and may change between releases. Include shockable.h, never this file.
 *
 * Signals are in eighths of a microvolt ("units") unless a name ends in _uv. What every sample
 * touches comes first, 32 bits wide and in the order in which the assembly walks through it. */
#ifndef SHOCKABLE_STATE_H
#define SHOCKABLE_STATE_H

#define SHK_EPOCH_SECONDS 10
#define SHK_EPOCH_PEAKS 100 /* of one polarity: they are at least 0.1 s apart */

/* What the caller has said, which outlasts a reset. */
typedef struct {
    shk_config accepted; /* a second copy, for shk_self_check */
    uint8_t asystole_uv;
    uint8_t accepted_asystole_uv;
    uint8_t mark;     /* as a shk_reason */
    uint8_t mark_due; /* marked samples before the next that gives a result */
} shk_setup;

typedef struct {
    bool started;    /* a valid sample has been seen */
    uint8_t invalid; /* these two count the samples of this second */
    uint8_t saturated;
    bool lost; /* two invalid samples in a row, since the last advice */
    int32_t rail_low_uv;
    int32_t rail_high_uv;
    int16_t latest_uv;
    int16_t held_uv; /* the last valid sample, while the latest is invalid */
} shk_checks;

typedef struct {
    int32_t baseline[2];    /* what each high-pass takes away, in 1/2048 units */
    int32_t highpass;       /* the latest output */
    int32_t lowpass_sum[2]; /* partial sums of the next two outputs, in 1/2048 units */
    int32_t lowpass;
    int32_t notch_sum[2];
    int32_t notch_tuning;
} shk_filters;

typedef struct {
    int32_t older; /* the last two outputs, in 1/32 units */
    int32_t latest;
} shk_bandpass;

typedef struct {
    int32_t level;      /* the latest filtered sample */
    int32_t slope;      /* the step that led to it */
    uint32_t slope_sum; /* the rest cover this second so far */
    int32_t lowest;
    int32_t highest;
    uint32_t level_sum;
    uint32_t steep;
} shk_shape;

/* Times count samples from the start of this second, and stop at SHK_LONG_AGO. */
typedef struct {
    int32_t height; /* distance from zero */
    int32_t time;
} shk_peak;

typedef struct {
    int32_t threshold[2]; /* by polarity, with that polarity's sign */
    shk_peak kept[2];     /* the latest peak of each polarity */
    int32_t half_wave_time;
    uint8_t last_polarity;
    uint8_t half_waves; /* so far in this second */
} shk_waves;

/* What one whole second held. */
typedef struct {
    uint32_t level_sum;    /* Kuo and Dillman's sum of |S|, below 2^26 */
    uint32_t slope_sum;    /* and their sum of |S - previous S|, below 2^27 */
    uint16_t amplitude_uv; /* peak to peak, from the last sample of the second before */
    uint16_t held; /* invalid or saturated samples, and the invalid of the second before */
    uint16_t largest; /* magnitude */
    uint8_t invalid; /* these six count samples, so they are at most 250 */
    uint8_t saturated;
    uint8_t steep;
    uint8_t count1;
    uint8_t count2;
    uint8_t count3;
    uint8_t half_waves;
    uint8_t asystole_uv; /* the limit to hold its amplitude against */
} shk_second;

/* The stages that every method shares. */
typedef struct {
    shk_checks checks;
    shk_filters filters;
    shk_bandpass bandpass;
    shk_shape shape;
    uint32_t phase; /* samples so far in this second, 0 to 249 */
    shk_waves waves;
    shk_second second; /* the last whole one */
    uint16_t magnitudes[SHK_SAMPLE_RATE_HZ]; /* |band-pass output| over this second */
} shk_front;

/* The 10 s epoch of the rules, so far. */
typedef struct {
    uint32_t level_sum;
    uint32_t slope_sum;
    uint16_t invalid;
    uint16_t saturated;
    uint16_t steep;
    uint16_t count1;
    uint16_t count2;
    uint16_t count3;
    uint8_t seconds;
    bool hum;
    uint8_t peak_count[2];
    uint16_t amplitudes_uv[SHK_EPOCH_SECONDS]; /* of its seconds, in rising order */
} shk_epoch;

typedef struct {
    shk_epoch epoch;
    shk_result last; /* of the last whole epoch; its reason is SHK_REASON_NONE before the first */
    uint16_t peaks_uv[2][SHK_EPOCH_PEAKS];
} shk_rules;

#define SHK_PACING_WINDOW 13
#define SHK_NET_CHANNELS 24 /* the most that a layer may have */
#define SHK_NET_FRAME_BYTES 352
#define SHK_ENVELOPE_BYTES 2u
#define SHK_MEASURES 8
#define SHK_FEATURES (2 * SHK_NET_CHANNELS + SHK_MEASURES)
#define SHK_WINDOW_SECONDS 4u

/* All in microvolts. */
typedef struct {
    int32_t place;
    int32_t kept; /* the latest sample that was no spike */
    int32_t hum_sums[4]; /* partial sums of the next four outputs, in 1/1024 */
    int32_t output;
    uint32_t hum; /* 32 times the mean step between raw samples, under 2^21 */
    uint32_t seen; /* samples from the first valid one, counted until warm */
    int16_t recent[2 * SHK_PACING_WINDOW]; /* each sample twice, so that no window wraps */
} shk_pacing;

typedef struct {
    uint32_t clock;
    int32_t mean; /* of |signal|, in 1/64 units */
    int32_t seen; /* outputs, counted until the memory is full */
    int32_t output;
} shk_leveller;

typedef struct {
    int32_t older; /* the last two inputs */
    int32_t latest;
    int32_t peak; /* of this frame so far */
    int32_t mean; /* of the peaks, in 1/32 units */
    uint8_t output[SHK_ENVELOPE_BYTES];
    bool wanted; /* by the model */
} shk_envelope;

typedef struct {
    uint8_t due; /* the layer to run on the next call */
    uint8_t ran; /* the layer that ran on this one */
    uint8_t half_full; /* a bit for each layer that holds one of the two new frames it needs */
    uint8_t last_frame; /* which of the last layer's frames of a second is the newest */
    uint8_t entry; /* where the first layer's two new inputs go */
    uint8_t kinds[5]; /* of each convolution, for the kernel */
    uint16_t made; /* where the layer that ran last put its frame */
    int32_t score;
    uint8_t features[SHK_FEATURES]; /* word-aligned, as are the next two, for the kernels */
    uint8_t hidden[SHK_NET_CHANNELS];
    union {
        uint8_t bytes[SHK_NET_FRAME_BYTES];
        uint16_t pairs[SHK_NET_FRAME_BYTES / 2];
        uint32_t words[SHK_NET_FRAME_BYTES / 4];
    } frames;
} shk_net;

typedef struct {
    uint8_t seconds;
    uint8_t next;
    uint16_t amplitudes_uv[SHK_WINDOW_SECONDS];
    uint8_t features[SHK_WINDOW_SECONDS][SHK_FEATURES];
} shk_window;

typedef struct {
    uint16_t height; /* of recent complexes, in the band-pass output */
    uint16_t interval; /* the mean, in eighths of a sample */
    uint16_t quiet; /* samples since the last beat */
    uint8_t seen; /* beats, counted to five */
} shk_beats;

#define SHK_SPECTRUM_LAGS 8u

typedef struct {
    int8_t inputs[SHK_SPECTRUM_LAGS]; /* the newest first */
    int32_t products[SHK_SPECTRUM_LAGS]; /* of inputs 1 to 8 apart */
} shk_spectrum;

typedef struct {
    int32_t sum;
    int16_t score; /* the mean until settled, and then the latest */
    uint8_t age; /* seconds of this analysis, counted until it settles */
    uint8_t seconds; /* the usable ones among them */
    bool settled;
    bool shockable;
    bool withdrawn; /* the newest signal speaks against a settled shock */
    bool faint; /* the newest usable second is under the limit of asystole */
    int16_t regained; /* scores since the advice was withdrawn */
} shk_evidence;

typedef struct {
    shk_evidence evidence;
    bool usable; /* the last second was */
    uint8_t doubt;
    uint8_t noise; /* the shk_reason of the last noisy second */
    uint8_t asystole_uv;
    shk_result advice; /* its reason is SHK_REASON_NONE before the first */
    uint8_t measures[SHK_MEASURES];
    shk_beats beats;
    shk_leveller leveller;
    shk_envelope envelope;
    shk_pacing pacing;
    shk_spectrum spectrum;
    shk_net net;
    shk_window window;
} shk_advisor;

typedef struct {
    shk_front front;
    bool ready; /* shk_init accepted the configuration */
    union {
        shk_rules rules;
#ifndef SHK_RULES_ONLY
        shk_advisor advisor;
#endif
    } method;
} shk_state;

#endif
