#include "counts.h"

#include <string.h>

#include "assembly.h"

typedef struct {
    uint32_t sum; /* at most 250 * 65535 < 2^24 */
    uint32_t largest;
} extent;

typedef struct {
    uint32_t above_half; /* at most 250 */
    uint32_t above_mean; /* at most 249 */
    uint32_t sum_above;  /* of those above the mean */
} spread;

#ifndef SHK_DSP

/* Each gives 1 or 0. On a Cortex-M, a difference that wraps is cheaper than a comparison. */
#if defined(__thumb__) && !defined(SHK_PORTABLE)
#define IS_ABOVE(value, limit) (((limit) - (value)) >> 31)
#define IS_BETWEEN(value, low, high) ((value) - (low) <= (high) - (low))
#else
#define IS_ABOVE(value, limit) ((value) > (limit))
#define IS_BETWEEN(value, low, high) ((uint32_t)((value) >= (low)) & ((value) <= (high)))
#endif

/* Unrolling takes a quarter off each pass, for 300 bytes. */
#ifdef SHK_UNROLLS
#define EACH_OF_A_ROW SHK_UNROLL for (uint32_t i = 0; i < 10u; i++)
#else
#define EACH_OF_A_ROW
#endif

/* Each pass is a function apart, with all eight of a Cortex-M0's registers to itself, and tests at
 * the end of each turn. */
SHK_OUT_OF_LINE static extent find_extent(const uint16_t magnitudes[], uint32_t length)
{
    extent found = {0, 0};
    const uint16_t *const end = magnitudes + length;
    do {
        EACH_OF_A_ROW
        {
            found.sum += *magnitudes;
            if (*magnitudes > found.largest) {
                found.largest = *magnitudes;
            }
            magnitudes++;
        }
    } while (magnitudes < end);
    return found;
}

SHK_OUT_OF_LINE static spread find_spread(const uint16_t magnitudes[], uint32_t length,
                                          uint32_t half, uint32_t mean)
{
    spread found = {0, 0, 0};
    const uint16_t *const end = magnitudes + length;
    do {
        EACH_OF_A_ROW
        {
            found.above_half += IS_ABOVE(*magnitudes, half);
            if (*magnitudes > mean) {
                found.above_mean++;
                found.sum_above += *magnitudes;
            }
            magnitudes++;
        }
    } while (magnitudes < end);
    return found;
}

SHK_OUT_OF_LINE static uint8_t count_between(const uint16_t magnitudes[], uint32_t length,
                                             uint32_t low, uint32_t high)
{
    uint32_t count = 0; /* at most 250 */
    const uint16_t *const end = magnitudes + length;
    do {
        EACH_OF_A_ROW
        {
            count += IS_BETWEEN(*magnitudes, low, high);
            magnitudes++;
        }
    } while (magnitudes < end);
    return (uint8_t)count;
}

#else /* The same three passes, on a pair of magnitudes at a time, in unrolled rows. */

#define ROW 10u
#define TWICE(half_word) ((half_word) * 0x10001u)
#define LOW(pair) ((pair) & 0xFFFFu)
#define HIGH(pair) ((pair) >> 16)
#define CENTRE 0x8000u /* flipping this bit makes a magnitude signed */

SHK_INLINE uint32_t pair_at(const uint16_t *first)
{
    uint32_t pair;
    memcpy(&pair, first, sizeof pair);
    return pair;
}

/* The sum and the products of the signed halves. */
SHK_INLINE uint32_t add_products(uint32_t sum, uint32_t a, uint32_t b)
{
    __asm__("smlad %0, %1, %2, %0" : "+r"(sum) : "r"(a), "r"(b));
    return sum;
}

/* For each half of the word: a >= b ? yes : no. ~a + b carries when b > a. USUB16 would do, but
 * Renode 1.16 gets its flags wrong on large values. */
SHK_INLINE uint32_t choose(uint32_t a, uint32_t b, uint32_t yes, uint32_t no)
{
    uint32_t chosen;
    __asm__("uadd16 %0, %1, %2\n sel %0, %4, %3"
            : "=&r"(chosen)
            : "r"(~a), "r"(b), "r"(yes), "r"(no)
            : "cc");
    return chosen;
}

static extent find_extent(const uint16_t magnitudes[], uint32_t length)
{
    uint32_t sum = CENTRE * length;
    uint32_t largest = 0;
    for (const uint16_t *row = magnitudes; row < magnitudes + length; row += ROW) {
        SHK_UNROLL
        for (uint32_t i = 0; i < ROW; i += 2u) {
            const uint32_t pair = pair_at(row + i);
            sum = add_products(sum, pair ^ TWICE(CENTRE), TWICE(1u));
            largest = choose(pair, largest, pair, largest);
        }
    }
    return (extent){sum, LOW(largest) > HIGH(largest) ? LOW(largest) : HIGH(largest)};
}

static spread find_spread(const uint16_t magnitudes[], uint32_t length, uint32_t half,
                          uint32_t mean)
{
    uint32_t counts = 0; /* a byte for each half and each limit, each at most 125 */
    uint32_t sum_above = 0;
    for (const uint16_t *row = magnitudes; row < magnitudes + length; row += ROW) {
        SHK_UNROLL
        for (uint32_t i = 0; i < ROW; i += 2u) {
            const uint32_t pair = pair_at(row + i);
            const uint32_t is_above = choose(TWICE(mean), pair, 0, TWICE(1u));
            sum_above = add_products(sum_above, pair ^ TWICE(CENTRE), is_above);
            counts += is_above;
            counts += choose(TWICE(half), pair, 0, TWICE(1u)) << 8;
        }
    }
    counts = LOW(counts) + HIGH(counts);
    return (spread){counts >> 8, counts & 0xFFu, sum_above + CENTRE * (counts & 0xFFu)};
}

static uint8_t count_between(const uint16_t magnitudes[], uint32_t length, uint32_t low,
                             uint32_t high)
{
    const uint32_t highs = TWICE(high < UINT16_MAX ? high : UINT16_MAX);
    uint32_t counts = 0;
    for (const uint16_t *row = magnitudes; row < magnitudes + length; row += ROW) {
        SHK_UNROLL
        for (uint32_t i = 0; i < ROW; i += 2u) {
            const uint32_t pair = pair_at(row + i);
            counts += choose(highs, pair, choose(pair, TWICE(low), TWICE(1u), 0), 0);
        }
    }
    return (uint8_t)(LOW(counts) + HIGH(counts));
}

#endif

#ifdef SHK_KNOWN_COUNTS
SHK_ONE_COPY
#else
SHK_INLINE
#endif
void shk_counts_measure_some(const uint16_t magnitudes[], uint32_t length, shk_second *second)
{
    const extent whole = find_extent(magnitudes, length);
    const uint32_t sum = whole.sum;
    const spread found = find_spread(magnitudes, length, whole.largest / 2u, sum / length);
    second->largest = (uint16_t)whole.largest;
    second->count1 = (uint8_t)found.above_half;
    second->count2 = (uint8_t)found.above_mean;

    /* Deviations above the mean equal those below, so one side gives the mean deviation. Both it
     * and the mean are scaled by 250 * 250 / 2, which makes them whole: under 2^30 and 2^31. */
    const uint32_t scale = length * length / 2u;
    const uint32_t deviation = length * found.sum_above - found.above_mean * sum;
    const uint32_t centre = length / 2u * sum;
    const uint32_t low = centre > deviation ? shk_divide_up(centre - deviation, scale) : 0u;
    second->count3 = count_between(magnitudes, length, low, (centre + deviation) / scale);
}

void shk_counts_measure(const uint16_t magnitudes[SHK_SAMPLE_RATE_HZ], shk_second *second)
{
    shk_counts_measure_some(magnitudes, SHK_SAMPLE_RATE_HZ, second);
}
