/* Spatial vector algebra (Featherstone, 2008) on SIMD vectors. Six-vectors have their linear part
 * first. Outputs may not alias inputs. */
#ifndef MNP_KERNEL_VECTOR_ALGEBRA_H
#define MNP_KERNEL_VECTOR_ALGEBRA_H

#include "kernel/vector/wide.h"

/* The ten numbers of an mnp_inertia. About its centre of mass, that takes the moment's place. */
enum { MASS = 0, MOMENT = 1, CENTER = 1, ROTATIONAL = 4, INERTIA_SIZE = 10 };

INLINE wide dot3(const wide *a, const wide *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

INLINE wide dot6(const wide *a, const wide *b) {
    return dot3(a, b) + dot3(a + 3, b + 3);
}

INLINE void cross(const wide *a, const wide *b, wide *out) {
    EACH(i, 3)
        out[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

/* out += a × b */
INLINE void add_cross(const wide *a, const wide *b, wide *out) {
    EACH(i, 3)
        out[i] = out[i] + a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

INLINE void rotate(const wide *R, const wide *x, wide *out) {
    EACH(i, 3)
        out[i] = dot3(R + 3 * i, x);
}

INLINE void unrotate(const wide *R, const wide *x, wide *out) {
    EACH(i, 3)
        out[i] = R[i] * x[0] + R[3 + i] * x[1] + R[6 + i] * x[2];
}

/* V × S, for two motions. */
INLINE void cross_motion(const wide *V, const wide *S, wide *out) {
    cross(V + 3, S, out);
    add_cross(V, S + 3, out);
    cross(V + 3, S + 3, out + 3);
}

/* out += V ×* f, for a motion and a force. */
INLINE void add_cross_force(const wide *V, const wide *f, wide *out) {
    add_cross(V + 3, f, out);
    add_cross(V + 3, f + 3, out + 3);
    add_cross(V, f, out + 3);
}

/* A symmetric matrix, given as xx, xy, xz, yy, yz, zz, times x. */
INLINE void symmetric_times(const wide *s, const wide *x, wide *out) {
    out[0] = s[0] * x[0] + s[1] * x[1] + s[2] * x[2];
    out[1] = s[1] * x[0] + s[3] * x[1] + s[4] * x[2];
    out[2] = s[2] * x[0] + s[4] * x[1] + s[5] * x[2];
}

/* s += 2 (a · b) 1 − a bᵀ − b aᵀ, the form of every shift of an inertia. */
INLINE void add_shift(const wide *a, const wide *b, wide *s) {
    const wide twice[3] = {a[0] + a[0], a[1] + a[1], a[2] + a[2]};
    s[0] = s[0] + twice[1] * b[1] + twice[2] * b[2];
    s[3] = s[3] + twice[0] * b[0] + twice[2] * b[2];
    s[5] = s[5] + twice[0] * b[0] + twice[1] * b[1];
    s[1] = s[1] - a[0] * b[1] - a[1] * b[0];
    s[2] = s[2] - a[0] * b[2] - a[2] * b[0];
    s[4] = s[4] - a[1] * b[2] - a[2] * b[1];
}

INLINE void inertia_times(const wide *inertia, const wide *V, wide *out) {
    EACH(i, 3)
        out[i] = inertia[MASS] * V[i];
    add_cross(V + 3, inertia + MOMENT, out);
    symmetric_times(inertia + ROTATIONAL, V + 3, out + 3);
    add_cross(inertia + MOMENT, V, out + 3);
}

/* The point p + R x */
INLINE void transform(const wide *R, const wide *p, const wide *x, wide *out) {
    EACH(i, 3)
        out[i] = p[i] + R[3 * i] * x[0] + R[3 * i + 1] * x[1] + R[3 * i + 2] * x[2];
}

/* From `own`, about the centre of mass c: R I Rᵀ + (h · c) 1 − h cᵀ, with h = m c. */
INLINE void move_inertia(const wide *R, const wide *p, const wide *own, wide *moved) {
    wide *h = moved + MOMENT, *s = moved + ROTATIONAL, c[3];
    transform(R, p, own + CENTER, c);
    moved[MASS] = own[MASS];
    EACH(i, 3)
        h[i] = own[MASS] * c[i];
    EACH(i, 3) {
        const ptrdiff_t j = (i + 1) % 3, k = (i + 2) % 3;
        wide row[3];
        symmetric_times(own + ROTATIONAL, R + 3 * i, row);
        *s++ = h[j] * c[j] + h[k] * c[k] + row[0] * R[3 * i] + row[1] * R[3 * i + 1] +
               row[2] * R[3 * i + 2];
        EACH(later, 2 - i)
            *s++ = dot3(row, R + 3 * (i + 1 + later)) - h[i] * c[i + 1 + later];
    }
}

/* Quaternions are x, y, z, w. The sums are paired to keep the chain of dependent steps short. */
INLINE void quaternion_product(const wide *a, const wide *b, wide *out) {
    EACH(i, 3) {
        const ptrdiff_t j = (i + 1) % 3, k = (i + 2) % 3;
        out[i] = (a[3] * b[i] + a[i] * b[3]) + (a[j] * b[k] - a[k] * b[j]);
    }
    out[3] = (a[3] * b[3] - a[0] * b[0]) - (a[1] * b[1] + a[2] * b[2]);
}

INLINE void quaternion_rotation(const wide *q, wide *R) {
    const wide twice[3] = {q[0] + q[0], q[1] + q[1], q[2] + q[2]};
    EACH(i, 3) {
        const ptrdiff_t j = (i + 1) % 3, k = (i + 2) % 3;
        const wide product = twice[j] * q[k];
        R[4 * i] = 1.0 - twice[j] * q[j] - twice[k] * q[k];
        R[3 * j + k] = product - twice[i] * q[3];
        R[3 * k + j] = product + twice[i] * q[3];
    }
}

/* c[0] + c[1] z + ... + c[9] z⁹, by Estrin's scheme. */
INLINE wide polynomial(const double *c, wide z) {
    const wide z2 = z * z, z4 = z2 * z2;
    const wide low = (c[0] + c[1] * z) + z2 * (c[2] + c[3] * z);
    const wide middle = (c[4] + c[5] * z) + z2 * (c[6] + c[7] * z);
    return low + z4 * (middle + z4 * (c[8] + c[9] * z));
}

/* A half angle's sine and cosine may have a common sign, which no rotation sees. That leaves one
 * reduction to ±π/2. */
INLINE wide reduce_half_angle(wide x) {
    /* Adding this rounds to a whole number. π is split so that turns times its head is exact. */
    const double rounder = 0x1.8p52, pi_head = 0x1.921fb5p+1, pi_tail = 0x1.110b4611a6263p-25;
    if (all(at_most(magnitude(x), splat(1.571))))
        return x;
    const wide turns = (x * 0x1.45f306dc9c883p-2 + rounder) - rounder;
    return x - turns * pi_head - turns * pi_tail;
}

/* Within ±π/2, where these Taylor series are exact to 2e-17. */
INLINE void sine_and_cosine(wide r, wide *sine, wide *cosine) {
    static const double odd[10] = {-1 / 6.0,
                                   1 / 120.0,
                                   -1 / 5040.0,
                                   1 / 362880.0,
                                   -1 / 39916800.0,
                                   1 / 6227020800.0,
                                   -1 / 1307674368000.0,
                                   1 / 355687428096000.0,
                                   -1 / 121645100408832000.0,
                                   1 / 51090942171709440000.0};
    static const double even[10] = {-1 / 2.0,
                                    1 / 24.0,
                                    -1 / 720.0,
                                    1 / 40320.0,
                                    -1 / 3628800.0,
                                    1 / 479001600.0,
                                    -1 / 87178291200.0,
                                    1 / 20922789888000.0,
                                    -1 / 6402373705728000.0,
                                    1 / 2432902008176640000.0};
    const wide z = r * r;
    *sine = r + r * z * polynomial(odd, z);
    *cosine = 1.0 + z * polynomial(even, z);
}

#endif
