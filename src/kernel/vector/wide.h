/* The SIMD vector type `wide`, and the few operations on it that differ between instruction
 * sets. */
#ifndef MNP_KERNEL_VECTOR_WIDE_H
#define MNP_KERNEL_VECTOR_WIDE_H

#include "kernel/kernels.h"

#include <math.h>

#if MNP_WIDTH > 2
#include <immintrin.h>
#endif

enum { W = MNP_WIDTH, STAGES = W == 8 ? 3 : W / 2 }; /* log₂ W */

typedef double wide __attribute__((vector_size(8 * MNP_WIDTH)));
typedef double unaligned_wide __attribute__((vector_size(8 * MNP_WIDTH), aligned(8), may_alias));
typedef int64_t wide_bits __attribute__((vector_size(8 * MNP_WIDTH)));

/* Arrays of wide numbers stay in registers only if every call and short loop is flattened. Under
 * the sanitizers that takes minutes to compile, so those builds go without. */
#if defined(MNP_QUICK_BUILD)
#define INLINE static inline
#define UNROLL
#else
#define INLINE static inline __attribute__((always_inline))
#if defined(__clang__)
#define UNROLL _Pragma("clang loop unroll(full)")
#else
#define UNROLL _Pragma("GCC unroll 16")
#endif
#endif
/* For a function whose numbers do not fit the registers, and would be copied to the stack and back.
 */
#define OUTLINE static __attribute__((noinline))
#define EACH(i, count) UNROLL for (ptrdiff_t i = 0; i < (count); i++) /* NOLINT(*-parentheses) */

#if defined(__clang__) || __GNUC__ >= 12
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (wide_bits){__VA_ARGS__})
#endif

INLINE wide splat(double x) {
    return x - (wide){0};
}

INLINE wide load(const double *at) {
    return *(const unaligned_wide *)at;
}

INLINE void store(double *at, wide x) {
    *(unaligned_wide *)at = x;
}

/* 0, 1, 2, ... from `first` on. */
INLINE wide counting(int32_t first) {
    static const mnp_lane_row numbers = {0, 1, 2, 3, 4, 5, 6, 7};
    return load(numbers) + (double)first;
}

#if MNP_WIDTH == 8

typedef __mmask8 mask;

INLINE mask less(wide a, wide b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
}

INLINE mask at_most(wide a, wide b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ);
}

INLINE bool all(mask m) {
    return m == 0xFF;
}

INLINE wide choose(mask m, wide yes, wide no) {
    return _mm512_mask_mov_pd(no, m, yes);
}

/* The first `count` lanes, which may be more than there are. */
INLINE mask first_lanes(int32_t count) {
    return (mask)(count < W ? (1U << count) - 1 : 0xFF);
}

INLINE wide load_first(const double *at, int32_t count) {
    return _mm512_maskz_loadu_pd(first_lanes(count), at);
}

INLINE void store_first(double *at, wide x, int32_t count) {
    _mm512_mask_storeu_pd(at, first_lanes(count), x);
}

/* a b + c, rounded the same way wherever it is used. */
INLINE wide multiply_add(wide a, wide b, wide c) {
    return _mm512_fmadd_pd(a, b, c);
}

/* Each lane takes the lane of x that `jump`, row `stage` of mnp_block.jumps, names, or else that of
 * `otherwise`. */
INLINE wide pick(wide x, const int32_t *jump, ptrdiff_t stage, wide otherwise) {
    (void)stage;
    __m512i indices = _mm512_load_si512(jump);
    __mmask16 found = _mm512_cmpge_epi32_mask(indices, _mm512_setzero_si512());
    return (wide)_mm512_mask_permutexvar_ps((__m512)otherwise, found, indices, (__m512)x);
}

INLINE double sum_lanes(wide x) {
    return _mm512_reduce_add_pd(x);
}

/* Swaps the off-diagonal squares of side `side` between two rows of a matrix. */
INLINE void exchange(wide *a, wide *b, ptrdiff_t side) {
    wide x = *a, y = *b;
    if (side == 1) {
        *a = SHUFFLE(x, y, 0, 8, 2, 10, 4, 12, 6, 14);
        *b = SHUFFLE(x, y, 1, 9, 3, 11, 5, 13, 7, 15);
    } else if (side == 2) {
        *a = SHUFFLE(x, y, 0, 1, 8, 9, 4, 5, 12, 13);
        *b = SHUFFLE(x, y, 2, 3, 10, 11, 6, 7, 14, 15);
    } else {
        *a = SHUFFLE(x, y, 0, 1, 2, 3, 8, 9, 10, 11);
        *b = SHUFFLE(x, y, 4, 5, 6, 7, 12, 13, 14, 15);
    }
}

#else

typedef wide_bits mask;

INLINE mask less(wide a, wide b) {
    return (mask)(a < b);
}

INLINE mask at_most(wide a, wide b) {
    return (mask)(a <= b);
}

INLINE wide choose(mask m, wide yes, wide no) {
#if MNP_WIDTH == 4
    return _mm256_blendv_pd(no, yes, (wide)m);
#else
    return (wide)((m & (mask)yes) | (~m & (mask)no));
#endif
}

INLINE mask first_lanes(int32_t count) {
    return less(counting(0), splat(count));
}

#endif

#if MNP_WIDTH == 4

INLINE bool all(mask m) {
    return _mm256_movemask_pd((wide)m) == 0xF;
}

INLINE wide load_first(const double *at, int32_t count) {
    return count >= W ? load(at) : (wide)_mm256_maskload_pd(at, (__m256i)first_lanes(count));
}

/* Masked stores are slow on some processors with AVX2. */
INLINE void store_first(double *at, wide x, int32_t count) {
    if (count >= W) {
        store(at, x);
        return;
    }
    if (count > 1)
        _mm_storeu_pd(at, _mm256_castpd256_pd128(x));
    if (count & 1)
        at[count - 1] = count > 1 ? x[2] : x[0];
}

INLINE wide multiply_add(wide a, wide b, wide c) {
    return _mm256_fmadd_pd(a, b, c);
}

/* A permute across the halves of a vector takes eight cycles on some processors with AVX2. The
 * jumps are chosen to need none. */
INLINE wide pick(wide x, const int32_t *jump, ptrdiff_t stage, wide otherwise) {
    const __m256i indices = _mm256_load_si256((const __m256i *)jump);
    __m128d low = _mm256_castpd256_pd128(x);
    __asm__("" : "+x"(low)); /* or the compiler makes that permute of the insertion */
    const wide picked = stage == 0 ? _mm256_movedup_pd(x)
                                   : _mm256_permutevar_pd(_mm256_insertf128_pd(x, low, 1), indices);
    const mask none = (mask)_mm256_srai_epi32(indices, 31);
    return (wide)((none & (mask)otherwise) | (~none & (mask)picked));
}

INLINE double sum_lanes(wide x) {
    x += SHUFFLE(x, x, 2, 3, 0, 1);
    return x[0] + x[1];
}

INLINE void exchange(wide *a, wide *b, ptrdiff_t side) {
    wide x = *a, y = *b;
    *a = side == 1 ? SHUFFLE(x, y, 0, 4, 2, 6) : SHUFFLE(x, y, 0, 1, 4, 5);
    *b = side == 1 ? SHUFFLE(x, y, 1, 5, 3, 7) : SHUFFLE(x, y, 2, 3, 6, 7);
}

#elif MNP_WIDTH == 2

INLINE bool all(mask m) {
    return m[0] & m[1];
}

INLINE wide load_first(const double *at, int32_t count) {
    return count >= W ? load(at) : (wide){at[0], 0};
}

INLINE void store_first(double *at, wide x, int32_t count) {
    if (count >= W)
        store(at, x);
    else
        at[0] = x[0];
}

INLINE wide multiply_add(wide a, wide b, wide c) {
#if defined(__FP_FAST_FMA) || defined(__aarch64__)
    return (wide){fma(a[0], b[0], c[0]), fma(a[1], b[1], c[1])};
#else
    return a * b + c;
#endif
}

/* The only jump there can be is from lane 1 to lane 0. */
INLINE wide pick(wide x, const int32_t *jump, ptrdiff_t stage, wide otherwise) {
    (void)stage;
    return jump[2] < 0 ? otherwise : SHUFFLE(otherwise, x, 0, 2);
}

INLINE double sum_lanes(wide x) {
    return x[0] + x[1];
}

INLINE void exchange(wide *a, wide *b, ptrdiff_t side) {
    (void)side;
    wide x = *a, y = *b;
    *a = SHUFFLE(x, y, 0, 2);
    *b = SHUFFLE(x, y, 1, 3);
}

#endif

#if MNP_WIDTH == 8

/* These four are for numbers that are not NaN. */
INLINE wide larger(wide a, wide b) {
    return _mm512_max_pd(a, b);
}

INLINE double largest_lane(wide x) {
    return _mm512_reduce_max_pd(x);
}

INLINE wide square_root(wide x) {
    return _mm512_sqrt_pd(x);
}

INLINE uint32_t lane_bits(mask m) {
    return m;
}

#elif MNP_WIDTH == 4

INLINE wide larger(wide a, wide b) {
    return _mm256_max_pd(a, b);
}

INLINE double largest_lane(wide x) {
    x = larger(x, SHUFFLE(x, x, 2, 3, 0, 1));
    return larger(x, SHUFFLE(x, x, 1, 0, 3, 2))[0];
}

INLINE wide square_root(wide x) {
    return _mm256_sqrt_pd(x);
}

INLINE uint32_t lane_bits(mask m) {
    return (uint32_t)_mm256_movemask_pd((wide)m);
}

#else

INLINE wide larger(wide a, wide b) {
    return choose(less(a, b), b, a);
}

INLINE double largest_lane(wide x) {
    return x[0] < x[1] ? x[1] : x[0];
}

INLINE wide square_root(wide x) {
    return (wide){sqrt(x[0]), sqrt(x[1])};
}

INLINE uint32_t lane_bits(mask m) {
    return (uint32_t)((m[0] & 1) | (m[1] & 2));
}

#endif

/* Lane k takes lane k xor `bits`, which are below 4. */
INLINE wide swap_lanes(wide x, ptrdiff_t bits) {
#if MNP_WIDTH == 4
    if (bits & 2) {
        x = _mm256_permute2f128_pd(x, x, 1);
        __asm__("" : "+x"(x)); /* or the compiler makes one slow permute of the two */
    }
    return bits & 1 ? SHUFFLE(x, x, 1, 0, 3, 2) : x;
#else
    wide swapped;
    EACH(k, W)
        swapped[k] = x[k ^ bits];
    return swapped;
#endif
}

INLINE wide keep(mask m, wide x) {
#if MNP_WIDTH == 8
    return choose(m, x, splat(0));
#else
    return (wide)(m & (mask)x);
#endif
}

INLINE wide magnitude(wide x) {
    return (wide)((wide_bits)x & INT64_MAX);
}

INLINE bool is_zero(const wide *x, ptrdiff_t count) {
    wide_bits any = {0};
    EACH(i, count)
        any |= (wide_bits)x[i];
    return all(at_most(magnitude((wide)any), splat(0)));
}

/* The lane of the vector at column j that holds column k. */
INLINE mask column_mask(int32_t j, int32_t k) {
#if MNP_WIDTH == 8
    return (mask)((uint32_t)(k - j) < W ? 1U << (k - j) : 0);
#else
    /* From a table, as GCC 12 can crash on a comparison of two-lane constants. */
    static const int64_t window[2 * W] = {[W] = -1};
    mask m;
    memcpy(&m, window + ((uint32_t)(k - j) < W ? W - (k - j) : 0), sizeof m);
    return m;
#endif
}

/* How many of a row's columns to store. A later load gets its numbers sooner from a whole store. */
INLINE int32_t writable(mnp_output out, int32_t columns) {
    return out.stride >= mnp_padded(columns) ? mnp_padded(columns) : columns;
}

INLINE void transpose_square(wide rows[W]) {
    EACH(stage, 3) {
        const ptrdiff_t side = (ptrdiff_t)1 << stage;
        EACH(i, W) {
            if (side < W && !(i & side))
                exchange(&rows[i], &rows[i + side], side);
        }
    }
}

#endif
