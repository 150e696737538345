/* The known-answer test that runs at power-on. */
#ifndef SELF_TEST_H
#define SELF_TEST_H

#include "failure.h"
#include "shockable.h"

/* FAILURE_NONE, FAILURE_SELF_TEST or FAILURE_MODEL. Overwrites `detector`. */
failure_cause self_test(shk_detector *detector);

/* shk_self_check on a running detector. Raises the failure that it finds. */
shk_status self_test_again(shk_detector *detector);

/* Names the model that is built in. */
uint32_t self_test_model_checksum(void);

#endif
