/* What the parts of the proof share. tests/core/test_proof.py lists them. */
#ifndef HARNESS_H
#define HARNESS_H

#include <assert.h>

#include "__fc_builtin.h"
#include "model.h"

/* An analysis that died on the way never gets to print this. */
void Frama_C_show_each_proof_is_complete(void);

/* Each is proved in one part, and the others take it to give any answer. */
/*@ assigns \result \from *model; ensures \result == 0 || \result == 1; */
bool shk_model_is_sound(const shk_model *model);
/*@ assigns \result \from *model; ensures \result == 0 || \result == 1; */
bool shk_model_self_test(const shk_model *model);

#define ANY_BYTE(low, high) ((uint8_t)Frama_C_interval(low, high))

/* A loop whose turns Eva takes one by one. */
#define EACH(name, first, last, step)                                                              \
    /*@ loop unroll 100; */ for (int name = (first); name <= (last); name += (step))

/* What one part promises and another relies on. */
#define MOST_SUM (1 << 22)
#define MOST_ENTRY ((int)SHK_MOST_INPUTS - 2)

#endif
