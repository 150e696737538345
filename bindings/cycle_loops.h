/* Loops around the input stage and shk_shock_stands.
 * cffi reads this file too, so it has no preprocessor lines. */

/* `samples` must have room for twice `length`. Returns how many were written. */
size_t batch_convert(shk_input *input, const int32_t *raw, size_t length, int16_t *samples);

/* Writes shk_shock_stands after each sample. */
void batch_stands(shk_detector *detector, const int16_t *samples, size_t length, bool *stands);
