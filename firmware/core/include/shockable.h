/* shockable: shock or no shock from one ECG lead, in integers. Not a certified medical device.
 *
 * C99 with no heap, floating point, recursion or global state. The caller owns each detector;
 * detectors share nothing, and one detector must not be used from two contexts at once.
 *
 * Build switches, for the library and for every file that includes this header:
 *   SHK_RULES_ONLY     leaves out the network, its model and its state; a mismatch fails to link
 *   SHK_NO_RULES       leaves out SHK_METHOD_RULES, which shk_init then refuses
 *   SHK_COMPACT_MODEL  stores only the weights that the model has (GCC and clang)
 *   SHK_PORTABLE       builds only the proved C, with no assembly
 */
#ifndef SHOCKABLE_H
#define SHOCKABLE_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(SHK_RULES_ONLY) && defined(SHK_NO_RULES)
#error "SHK_RULES_ONLY and SHK_NO_RULES together leave no method"
#endif

#ifdef SHK_RULES_ONLY
#define shk_init shk_init_rules_only
#endif

#define SHK_VERSION 200 /* 10000 * major + 100 * minor + patch */

#define SHK_SAMPLE_RATE_HZ 250

/* Push this in place of a sample that is missing: lead off, dropped or out of the converter. */
#define SHK_INVALID_SAMPLE INT16_MIN

/* For shk_mark; join them with |. */
#define SHK_MARK_COMPRESSIONS 1u
#define SHK_MARK_MOTION 2u
#define SHK_MARK_LEAD_OFF 4u

/* For shk_set_asystole: its default and its range. */
#define SHK_ASYSTOLE_UV 150
#define SHK_ASYSTOLE_LEAST_UV 80
#define SHK_ASYSTOLE_MOST_UV 200

typedef enum {
    SHK_OK = 0,
    SHK_BAD_CONFIG = 1,
    SHK_BAD_MODEL = 2,
    SHK_BAD_BUILD = 3 /* tuned code gave a wrong answer to a known input */
} shk_status;

typedef enum {
    SHK_METHOD_ADVISOR = 0, /* checks, counts, rate and network; advice as soon as it is sure */
    SHK_METHOD_RULES = 1,   /* Jekova and Krasteva 2004; advice every 10 s */
    SHK_METHOD_NET = 2      /* the network alone, behind the noise and asystole checks */
} shk_method;

typedef enum { SHK_NO_SHOCK = 0, SHK_SHOCK = 1, SHK_ASYSTOLE = 2, SHK_NOISE = 3 } shk_advice;

/* What decided the advice. Later releases may add reasons. */
typedef enum {
    SHK_REASON_NONE = 0,
    SHK_REASON_INVALID = 1,       /* noise: invalid samples */
    SHK_REASON_SATURATION = 2,    /* noise: samples on a rail */
    SHK_REASON_SLEW = 3,          /* noise: steeper than 400 uV/ms */
    SHK_REASON_LOW_AMPLITUDE = 4, /* asystole: under its limit, 150 uV by default */
    SHK_REASON_RULE1 = 5,         /* the four count rules */
    SHK_REASON_RULE2 = 6,
    SHK_REASON_RULE3 = 7,
    SHK_REASON_RULE4 = 8,
    SHK_REASON_NO_WAVES = 9,      /* asystole: no wave in the last 5 s */
    SHK_REASON_WAVE_RATE = 10,    /* rate from counting regular waves */
    SHK_REASON_SLOPE_RATE = 11,   /* rate from Kuo and Dillman's formula */
    SHK_REASON_SCORE = 12,        /* the classifier's score */
    SHK_REASON_TIME_LIMIT = 13,   /* the score leaned this way when time ran out */
    SHK_REASON_HUM = 14,          /* noise: mains hum that the notch could not remove */
    SHK_REASON_COMPRESSIONS = 15, /* noise: the three marks */
    SHK_REASON_MOTION = 16,
    SHK_REASON_LEAD_OFF = 17
} shk_reason;

/* Constant weights with a format version and a checksum; `shockable train` writes one as C. */
typedef struct shk_model shk_model;

/* Start from shk_default_config() and change fields, so that fields added later get defaults. */
typedef struct {
    const shk_model *model; /* must outlive the detector; SHK_METHOD_RULES ignores it */
    int16_t rail_low_uv;    /* a sample at or beyond a rail is saturated */
    int16_t rail_high_uv;
    uint8_t method;         /* a shk_method */
    uint8_t mains_hz;       /* 50 or 60 */
} shk_config;

typedef struct {
    uint8_t advice;        /* a shk_advice */
    uint8_t reason;        /* a shk_reason */
    int16_t score;         /* log-odds of a shockable rhythm in 1/256; 0 for the rules */
    uint16_t count1;       /* the paper's counts, scaled to 10 s */
    uint16_t count2;
    uint16_t count3;
    uint16_t rate_bpm;     /* waves, or beats if they were found, a minute; 0 for none */
    uint16_t amplitude_uv; /* peak to peak, after the filters */
} shk_result;

#include "shockable_state.h"

/* All of a detector's memory. Its fields are private and change between releases. */
typedef struct {
    shk_config config;
    shk_setup setup;
    shk_state state;
} shk_detector;

/* The advisor with the shipped model (the rules under SHK_RULES_ONLY), 60 Hz, rails at +-32767. */
shk_config shk_default_config(void);

/* Checks the configuration, the tuned code and the model, and starts an analysis. After any status
 * but SHK_OK, and before the first call on zeroed memory, the detector gives no result. */
shk_status shk_init(shk_detector *detector, const shk_config *config);

/* Forgets the signal and keeps the settings and any mark: as a new detector, without the cost of
 * checking the model again. Call it when an analysis should start afresh, as after a shock. */
void shk_reset(shk_detector *detector);

/* Takes the next sample, in microvolts, 250 times a second. Returns true and fills `result` when
 * there is settled advice; otherwise leaves `result` alone. Safe to call from an interrupt. */
bool shk_push(shk_detector *detector, int16_t microvolts, shk_result *result);

/* For an analysis that must end now: the best advice on what was pushed so far, settled or not.
 * Returns false when there is too little signal for any. Changes nothing in the detector. */
bool shk_conclude(const shk_detector *detector, shk_result *result);

/* Says what other sensors know of the samples from the next one on: SHK_MARK_ bits, or 0 for none.
 * A mark ends any shock advice at once. Marked samples are not analysed: the first gives SHK_NOISE
 * with the mark as its reason, and so does one each second. After them the analysis starts afresh.
 * Repeating a call changes nothing, so it may precede every shk_push. */
void shk_mark(shk_detector *detector, unsigned marks);

/* Whether a shock may be delivered now. True from a result of SHK_SHOCK until other advice, a noisy
 * second, a mark, a reset, a failed self-check or the second invalid sample in a row. */
bool shk_shock_stands(const shk_detector *detector);

/* Checks the settings, the model's checksum and the known answers, and leaves the analysis as it
 * is. It takes about as long as shk_init, and shk_push and shk_mark may interrupt it. After any
 * status but SHK_OK the detector gives no result and passes no check, whatever is called but
 * shk_init. */
shk_status shk_self_check(shk_detector *detector);

/* After shk_init: sets the peak-to-peak amplitude under which a signal is asystole, and starts the
 * analysis afresh. A value out of range gives SHK_BAD_CONFIG, and the detector then no result. */
shk_status shk_set_asystole(shk_detector *detector, unsigned microvolts);

#ifdef __cplusplus
}
#endif

#endif
