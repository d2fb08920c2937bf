/* What every test program shares. */
#ifndef TEST_SUPPORT_TEST_H
#define TEST_SUPPORT_TEST_H

#include <manip/manip.h>

#include <check.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Each test file defines this. A program that adds no test fails. */
void add_tests(TCase *tests);

/* Each law and each base in turn, over and over, whatever the values of their enums. */
enum { LAW_COUNT = 3, BASE_COUNT = 3 };
int32_t nth_law(int index);  /* acceleration, rate, operational space */
int32_t nth_base(int index); /* fixed, planar, floating */

/* The number of coordinates that a base adds to v. */
int32_t base_size(int32_t base);

/* Caps the instruction set of the models made from now on: 0 widest, 2 the baseline. */
enum { ISA_COUNT = 3 };
void use_isa(int index);

/* A seeded stream of numbers in [low, high). */
void random_seed(uint64_t seed);
double random_between(double low, double high);
void random_fill(double *values, int count, double magnitude);

/* The largest difference, over the largest expected entry or 1 if that is more; NaN if any is. */
double relative_error(const double *actual, const double *expected, int count);

static inline int random_below(int count) {
    return (int)random_between(0, count);
}

#define assert_close(actual, expected, count, tolerance)                                           \
    ck_assert_double_le(relative_error(actual, expected, count), tolerance)
#define assert_ok(call) ck_assert_int_eq(call, MANIP_OK)

#endif
