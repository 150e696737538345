/* A proof by induction on the calls to one detector.
 *
 * shk_init and shk_reset establish invariant.h, whatever the configuration and the model. From
 * every state that satisfies it, each public function raises no alarm with any argument, and it
 * holds again or the detector is silent. Eva knows a range for each field and no relation between
 * two, so the states are taken case by case wherever one field bounds another. */
#include "invariant.h"
#include "shockable_model.h"

static shk_model model;
static shk_state any_state;
static int32_t sink;

/* Reading a field that the core has not written is an alarm. */
static void use(const shk_result *result)
{
    sink = result->advice + result->reason + result->score + result->count1 + result->count2 +
           result->count3 + result->rate_bpm + result->amplitude_uv;
}

static void push_any(shk_detector *detector)
{
    shk_result result;
    if (shk_push(detector, (int16_t)Frama_C_interval(INT16_MIN, INT16_MAX), &result)) {
        use(&result);
    }
}

static void conclude(const shk_detector *detector)
{
    shk_result result;
    if (shk_conclude(detector, &result)) {
        use(&result);
    }
}

static unsigned any_unsigned(void) { return Frama_C_unsigned_int_interval(0, UINT32_MAX); }

static bool is_silent(const shk_detector *detector)
{
    return !detector->state.ready && !detector->state.front.checks.started;
}

/* A silent detector stays so, whatever the rest of it holds and even if that was never written. */
static void stay_silent(shk_detector *detector)
{
    assert(is_silent(detector));
    push_any(detector);
    conclude(detector);
    shk_reset(detector);
    shk_mark(detector, any_unsigned());
    assert(shk_set_asystole(detector, any_unsigned()) != SHK_OK);
    assert(shk_self_check(detector) != SHK_OK);
    assert(!shk_shock_stands(detector) && is_silent(detector));
}

static void stages_hold(shk_state *state)
{
    WITHIN(state->ready, true, true);
    front_holds(&state->front);
#ifdef RULES
    peaks_hold(&state->method.rules.epoch);
#else
    stream_holds(&state->method.advisor);
#endif
}

#ifdef RULES

#define CASES SHK_EPOCH_SECONDS

static void assume_case(shk_state *state, int number)
{
    state->method.rules.epoch.seconds = (uint8_t)number;
    epoch_holds(&state->method.rules.epoch);
}

static void check_case(shk_state *state) { epoch_holds(&state->method.rules.epoch); }

#else

/* Each age; each age that an empty window can have; and settled. */
#define AGES (MOST_AGE + 1)
#define CASES (AGES + 3 + 1)

static void assume_case(shk_state *state, int number)
{
    shk_evidence *const evidence = &state->method.advisor.evidence;
    evidence->settled = number == CASES - 1;
    if (!evidence->settled) {
        evidence->age = (uint8_t)(number % AGES);
    }
    analysis_holds(&state->method.advisor, !evidence->settled && number >= AGES);
}

static void check_case(shk_state *state)
{
    analysis_holds(&state->method.advisor, state->method.advisor.window.seconds == 0);
}

#endif

static void assume_phase(shk_state *state, int first, int last)
{
    assuming = true;
    *state = any_state;
    state->front.phase = (uint32_t)Frama_C_interval(first, last);
    sums_hold(&state->front, last);
}

static void check_sums(shk_state *state)
{
    assuming = false;
    sums_hold(&state->front, (int)state->front.phase);
}

static void check_the_rest(shk_state *state)
{
    assuming = false;
    check_case(state);
    stages_hold(state);
}

/* Before a second's last sample, the sums keep their bounds in every case at once... */
static void step_at_phase(shk_detector *detector, int phase)
{
    assume_phase(&detector->state, phase, phase);
    push_any(detector);
    check_sums(&detector->state);
}

/* ...and the rest holds at every phase at once. */
static void step_within_second(shk_detector *detector, int number)
{
    assume_phase(&detector->state, 0, LAST_PHASE - 1);
    assume_case(&detector->state, number);
    conclude(detector);
    //@ slevel merge;
    push_any(detector);
    check_the_rest(&detector->state);
}

static void step_at_end_of_second(shk_detector *detector, int number)
{
    assume_phase(&detector->state, LAST_PHASE, LAST_PHASE);
    assume_case(&detector->state, number);
    conclude(detector);
    //@ slevel merge;
    push_any(detector);
    assuming = false;
    check_case(&detector->state);
    //@ slevel merge;
    check_sums(&detector->state);
    stages_hold(&detector->state);
}

static void check_fresh(shk_state *state)
{
    //@ assert \initialized((char *)state + (0 .. sizeof(shk_state) - 1));
    check_sums(state);
    check_the_rest(state);
}

/* A mark resets the detector, which then stays at the start of a second, unstarted. */
static void mark_holds(shk_detector *detector, bool marked)
{
    if (marked) {
        WITHIN(detector->setup.mark, 1, UINT8_MAX);
        WITHIN(detector->state.front.phase, 0, 0);
        WITHIN(*(uint8_t *)&detector->state.front.checks.started, 0, 0);
        sums_hold(&detector->state.front, 0);
    } else {
        WITHIN(detector->setup.mark, 0, 0);
    }
}

/* Each call that is no part of an analysis, and so leaves the state alone, fresh or silent. */
static void step_around_analysis(shk_detector *detector, bool marked, int call)
{
    assume_phase(&detector->state, 0, LAST_PHASE);
    assume_case(&detector->state, 0);
    mark_holds(detector, marked);
    sink = shk_shock_stands(detector);
    shk_status status = SHK_OK;
    if (call == 0) {
        shk_reset(detector);
        check_fresh(&detector->state);
    } else if (call == 1) {
        status = shk_set_asystole(detector, any_unsigned());
    } else if (call == 2) {
        status = shk_self_check(detector);
    } else if (call == 3) {
        shk_mark(detector, any_unsigned());
    } else if (marked) {
        conclude(detector);
        push_any(detector);
    }
    if (status == SHK_OK) {
        check_the_rest(&detector->state);
        mark_holds(detector, detector->setup.mark != SHK_REASON_NONE);
    } else {
        assert(is_silent(detector));
    }
}

/* All that the loader's limits mean outside net.c. */
static void describe_any_model(void)
{
    shk_description *const description = (shk_description *)model.weights;
    model.format = (uint32_t)Frama_C_interval(SHK_MODEL_FORMAT, SHK_MODEL_FORMAT_DESCRIBED);
    description->convolutions = ANY_BYTE(SHK_LEAST_CONVOLUTIONS, SHK_MOST_CONVOLUTIONS);
    for (unsigned hidden = SHK_LEAST_CONVOLUTIONS; hidden <= SHK_MOST_CONVOLUTIONS; hidden++) {
        description->layers[hidden].frame = ANY_BYTE(4, SHK_MOST_OUTPUTS);
    }
    description->thresholds[SHK_THRESHOLD_SCORE_LIMIT][1] = ANY_BYTE(0, SHK_MOST_SCORE_LIMIT / 256);
}

static void induct(shk_detector *detector)
{
    check_fresh(&detector->state);

    assuming = true;
    Frama_C_make_unknown((char *)&any_state, sizeof any_state);
    stages_hold(&any_state);
    Frama_C_make_unknown((char *)&detector->setup, sizeof detector->setup);
    detector->setup.accepted.model = &model;
    mark_holds(detector, false);
#ifdef BY_PHASE
    for (int phase = 0; phase < LAST_PHASE; phase++) {
        step_at_phase(detector, phase);
    }
#else
    for (int number = 0; number < CASES; number++) {
        step_at_end_of_second(detector, number);
        step_within_second(detector, number);
    }
#endif
#ifdef NO_WRAPS
    step_around_analysis(detector, false, 0);
#else
    for (int call = 0; call < 10; call++) {
        step_around_analysis(detector, call % 2, call / 2);
    }
#endif
}

void induction(void)
{
    shk_detector detector; /* not initialised, as on a caller's stack */
    shk_config config = shk_default_config();
    Frama_C_make_unknown((char *)&model, sizeof model);
    describe_any_model();
    config.model = &model;
#ifdef RULES
    config.method = SHK_METHOD_RULES;
#else
    config.method = (uint8_t)Frama_C_nondet(SHK_METHOD_ADVISOR, SHK_METHOD_NET);
#endif
    config.mains_hz = (uint8_t)Frama_C_interval(0, UINT8_MAX);
    config.rail_low_uv = (int16_t)Frama_C_interval(INT16_MIN, INT16_MAX);
    config.rail_high_uv = (int16_t)Frama_C_interval(INT16_MIN, INT16_MAX);

    if (shk_init(&detector, &config) != SHK_OK) {
        stay_silent(&detector);
        return;
    }
    //@ slevel merge;
    induct(&detector);
    Frama_C_show_each_proof_is_complete();
}
