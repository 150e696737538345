/* The layout of a model, for the C source that `shockable train` writes and for self-tests.
 * A program that only uses a model needs nothing from here. */
#ifndef SHOCKABLE_MODEL_H
#define SHOCKABLE_MODEL_H

#include "shockable.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The first word of a model. Format 1 has the one network that the core knows by heart. Format 2
 * has the same layout, and begins its weights with a description of its network and thresholds. */
#define SHK_MODEL_FORMAT 1u
#define SHK_MODEL_FORMAT_DESCRIBED 2u

#define SHK_MODEL_BIASES 104
#define SHK_MODEL_WEIGHTS 6080
#define SHK_NET_MACS_PER_8_SECONDS 333312u /* in format 1 */

/* With SHK_COMPACT_MODEL defined for every file, a model stores only the weights that it has, and
 * cannot be copied by assignment. Giving them values takes an extension of GCC and clang. */
#ifdef SHK_COMPACT_MODEL
#define SHK_MODEL_STORED_WEIGHTS
#define SHK_DESCRIBED_MODEL __extension__
#else
#define SHK_MODEL_STORED_WEIGHTS SHK_MODEL_WEIGHTS
#define SHK_DESCRIBED_MODEL
#endif

struct shk_model {
    uint32_t format;
    uint32_t checksum;     /* CRC-32 of all that follows it, each number low byte first */
    uint32_t known_answer; /* what shk_model_self_test must find */
    int32_t biases[SHK_MODEL_BIASES];
    int8_t weights[SHK_MODEL_STORED_WEIGHTS]; /* layer by layer, in the order of kernel.h */
};

/* The model of shk_default_config(). Absent under SHK_RULES_ONLY, as is the function below. */
extern const shk_model shk_default_model;

/* Whether the model is whole, and this processor's kernel computes on a fixed input what training
 * stored in it. For a power-on test. */
bool shk_model_self_test(const shk_model *model);

#ifdef __cplusplus
}
#endif

#endif
