/* Plain matrix arithmetic on row-major arrays, as the second opinion of the math tests. */
#ifndef TEST_MATH_MATRICES_H
#define TEST_MATH_MATRICES_H

#include "support/test.h"

/* C (m x n) = A (m x k) B (k x n) */
static inline void multiply(const double *A, const double *B, int m, int k, int n, double *C) {
    for (int i = 0; i < m * n; i++) {
        C[i] = 0;
        for (int l = 0; l < k; l++)
            C[i] += A[i / n * k + l] * B[l * n + i % n];
    }
}

static inline void transpose(const double *A, int m, int n, double *At) {
    for (int i = 0; i < m * n; i++)
        At[i % n * m + i / n] = A[i];
}

static inline void identity(int n, double *A) {
    for (int i = 0; i < n * n; i++)
        A[i] = i % (n + 1) == 0;
}

/* A sum of `rank` random outer products, for n ≤ 256. */
static inline void random_matrix(int m, int n, int rank, double *A) {
    for (int i = 0; i < m * n; i++)
        A[i] = 0;
    for (int term = 0; term < rank; term++) {
        double row[256] = {0};
        random_fill(row, n, 1);
        for (int i = 0; i < m; i++) {
            double weight = random_between(-1, 1);
            for (int j = 0; j < n; j++)
                A[i * n + j] += weight * row[j];
        }
    }
}

/* The largest entry of A Aᵀ − 1, for rows that lie `stride` apart. */
static inline double orthonormality_error(const double *A, int m, int n, int stride) {
    double largest = 0;
    for (int i = 0; i < m * m; i++) {
        double entry = -(i / m == i % m);
        for (int j = 0; j < n; j++)
            entry += A[i / m * stride + j] * A[i % m * stride + j];
        largest = fabs(entry) <= largest ? largest : isnan(entry) ? INFINITY : fabs(entry);
    }
    return largest;
}

#endif
