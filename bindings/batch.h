/* Loops around the core, so that a whole array crosses from Python in one call.
 * cffi reads this file too, so it has no preprocessor lines. */

typedef struct {
    int64_t end; /* samples of this call or strip that had been pushed */
    shk_result result;
} batch_row;

/* Writes a row for each result, until the samples end or `capacity` rows are written.
 * Returns the number of rows. */
size_t batch_monitor(shk_detector *detector, const int16_t *samples, size_t length, batch_row *rows,
                     size_t capacity);

/* A row for each strip, from a reset detector: its first result, or else its conclusion.
 * With neither, the row's result is left as it was. */
void batch_strips(shk_detector *detector, const int16_t *strips, size_t count, size_t length,
                  batch_row *rows);

/* Appends one stage's values to `values`, and says in `widths` how many each sample gave. Stops
 * early when `values` might not hold another sample's. Returns the number of samples pushed. */
size_t batch_trace(shk_detector *detector, const int16_t *samples, size_t length, unsigned stage,
                   uint8_t *widths, int32_t *values, size_t capacity);

/* For each strip, from a reset detector: `each[k]` values of the stage `stages[k]`, or fewer if it
 * gives fewer, for each k under `traced`, which is at most SHK_PROBE_STAGES. A strip's values lie
 * together, the first stage's first. */
void batch_trace_strips(shk_detector *detector, const int16_t *strips, size_t count, size_t length,
                        size_t traced, const unsigned *stages, const size_t *each, int32_t *values);

void batch_hash(shk_detector *detector, const int16_t *samples, size_t length, uint32_t *hashes);
