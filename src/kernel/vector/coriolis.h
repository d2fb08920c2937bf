/* The Coriolis matrix (Echeandia and Wensing, 2021) and the derivatives of inverse dynamics (Singh,
 * Russell and Wensing, 2022).
 *
 * A body with momentum (l, k) = I V has B x = ½ (İ x + x ×* I V), the factor of V ×* I V that gives
 * the Christoffel C. For x = (v, ω), and K the rate of the rotational inertia,
 *
 *     B x = (ω × l, ½ (K ω + ω × k))        Bᵀ x = (0, ½ (K ω − ω × k) + l × v)
 *
 * So B is the 12 numbers l, k, K, which add over a subtree to Bc. */
#ifndef MNP_KERNEL_VECTOR_CORIOLIS_H
#define MNP_KERNEL_VECTOR_CORIOLIS_H

#include "kernel/vector/dynamics.h"
#include "kernel/vector/square.h"

enum { CORIOLIS_SIZE = 12, RATE = 6 };
enum {
    FIRST_SCRATCH = MNP_SCRATCH,
    SECOND_SCRATCH = MNP_SCRATCH + 6,
    THIRD_SCRATCH = MNP_SCRATCH + 12
};

/* K = [ω]× Ir − Ir [ω]× + the shift by v and the first moment. */
INLINE void body_coriolis(const wide *inertia, const wide *V, wide *B) {
    const wide *s = inertia + ROTATIONAL;
    const wide columns[3][3] = {{s[0], s[1], s[2]}, {s[1], s[3], s[4]}, {s[2], s[4], s[5]}};
    wide crossed[3][3], *K = B + RATE;
    inertia_times(inertia, V, B);
    EACH(j, 3)
        cross(V + 3, columns[j], crossed[j]);
    EACH(j, 3)
        K[j] = crossed[0][j] + crossed[j][0];
    EACH(j, 2)
        K[3 + j] = crossed[1][1 + j] + crossed[1 + j][1];
    K[5] = crossed[2][2] + crossed[2][2];
    add_shift(V, inertia + MOMENT, K);
}

/* out += B x */
INLINE void add_coriolis_times(const wide *B, const wide *x, wide *out) {
    wide angular[3];
    symmetric_times(B + RATE, x + 3, angular);
    add_cross(x + 3, B + 3, angular);
    add_cross(x + 3, B, out);
    EACH(c, 3)
        out[3 + c] += 0.5 * angular[c];
}

static void find_coriolis(mnp_work *work) {
    velocities(work);
    composites(work);
    double *groups = work->groups;
    FOR_BLOCKS_INWARD(block, work->lanes) {
        double *at = groups + block->start;
        wide inertia[INERTIA_SIZE], V[6], B[CORIOLIS_SIZE], S[6], row[3];
        get(at, MNP_INERTIA, INERTIA_SIZE, inertia);
        get(at, MNP_VELOCITY, 6, V);
        body_coriolis(inertia, V, B);
        sum_inward(groups, block, MNP_CORIOLIS, CORIOLIS_SIZE, B);
        get(at, MNP_MOTION, 6, S);
        symmetric_times(B + RATE, S + 3, row);
        add_cross(B + 3, S + 3, row);
        EACH(c, 3)
            row[c] *= 0.5;
        add_cross(B, S, row);
        put(at, MNP_CORIOLIS_ROW, 3, row);
    }
    work->known |= MNP_KNOWN_CORIOLIS;
}

INLINE void coriolis(mnp_work *work) {
    if (!(work->known & MNP_KNOWN_CORIOLIS))
        find_coriolis(work);
}

/* Ic x + Bc y: what a lane's subtree sends to each of its ancestors. */
INLINE void subtree_force(const double *at, const wide *x, const wide *y, wide *force) {
    wide composite[INERTIA_SIZE], B[CORIOLIS_SIZE];
    get(at, MNP_COMPOSITE, INERTIA_SIZE, composite);
    inertia_times(composite, x, force);
    get(at, MNP_CORIOLIS, CORIOLIS_SIZE, B);
    add_coriolis_times(B, y, force);
}

/* Entry (i, j) is Si · (Ic xj + Bc yj), with the Ic and Bc of the later lane. The scratch rows hold
 * x, y and subtree_force(). */
static void fill_from_scratch(const mnp_work *work, mnp_output out) {
    const square_form form = {.ancestor_row = MNP_MOMENTUM,
                              .ancestor_column = FIRST_SCRATCH,
                              .extra_row = MNP_CORIOLIS_ROW,
                              .extra_column = SECOND_SCRATCH + 3,
                              .descendant_column = THIRD_SCRATCH};
    fill_square(work, form, out);
}

INLINE void put_scratch(double *at, const wide *x, const wide *y, const wide *force) {
    put(at, FIRST_SCRATCH, 6, x);
    put(at, SECOND_SCRATCH + 3, 3, y + 3);
    put(at, THIRD_SCRATCH, 6, force);
}

/* C has x = Ṡ and y = S. ∂tau/∂v has twice those, but x = Ṡ once in a floating base's lanes. */
static void fill_velocity_terms(mnp_work *work, double times, mnp_output out) {
    coriolis(work);
    FOR_BLOCKS(block, work->lanes) {
        double *at = work->groups + block->start;
        const wide rate_scale = times - (times - 1) * load(block->in_base);
        wide x[6], y[6], force[6];
        get(at, MNP_MOTION_RATE, 6, x);
        get(at, MNP_MOTION, 6, y);
        EACH(c, 6) {
            x[c] *= rate_scale;
            y[c] *= times;
        }
        subtree_force(at, x, y, force);
        put_scratch(at, x, y, force);
    }
    fill_from_scratch(work, out);
}

static void coriolis_matrix(mnp_work *work, mnp_output C) {
    fill_velocity_terms(work, 1, C);
}

/* M y is S · Σ I Y over the subtree, where Y sums S y over the ancestors. The rate of I Y is
 * V ×* I Y + I (Ẏ − V × Y). */
static void mass_rate_times(mnp_work *work, const double *y, double *product) {
    velocities(work);
    inertias(work);
    double *groups = work->groups;
    FOR_BLOCKS(block, work->lanes) {
        double *at = groups + block->start;
        wide Y[12];
        get(at, MNP_MOTION, 6, Y);
        get(at, MNP_MOTION_RATE, 6, Y + 6);
        EACH(c, 12)
            Y[c] *= load(y + block->first);
        sum_outward(groups, block, MNP_SCRATCH, 12, Y);
    }
    FOR_BLOCKS_INWARD(block, work->lanes) {
        const double *at = groups + block->start;
        wide Y[12], V[6], crossed[6], inertia[INERTIA_SIZE], momentum[12], S[6], rate[6];
        get(at, MNP_SCRATCH, 12, Y);
        get(at, MNP_VELOCITY, 6, V);
        get(at, MNP_INERTIA, INERTIA_SIZE, inertia);
        cross_motion(V, Y, crossed);
        EACH(c, 6)
            Y[6 + c] -= crossed[c];
        EACH(half, 2)
            inertia_times(inertia, Y + 6 * half, momentum + 6 * half);
        add_cross_force(V, momentum, momentum + 6);
        sum_inward(groups, block, MNP_SCRATCH, 12, momentum);
        get(groups + block->start, MNP_MOTION, 6, S);
        get(groups + block->start, MNP_MOTION_RATE, 6, rate);
        store_first(product + block->first, dot6(rate, momentum) + dot6(S, momentum + 6),
                    block->count);
    }
}

static void derivative_by_v(mnp_work *work, mnp_output by_v) {
    fill_velocity_terms(work, 2, by_v);
}

/* ∂tau/∂q has x = A × S + V × Ṡ and y = 2 Ṡ with the parent's V and A, for which a joint's own do
 * as well. A floating base's parent is at rest. Ancestors also see the subtree's force rotate. */
static void derivative_by_q(mnp_work *work, mnp_output by_q) {
    coriolis(work);
    FOR_BLOCKS(block, work->lanes) {
        double *at = work->groups + block->start;
        const wide in_joint = 1.0 - load(block->in_base);
        wide S[6], V[6], A[6], x[6], y[6], crossed[6], transmitted[6], force[6];
        get(at, MNP_MOTION, 6, S);
        get(at, MNP_VELOCITY, 6, V);
        get(at, MNP_ACCELERATION, 6, A);
        get(at, MNP_MOTION_RATE, 6, y);
        EACH(c, 6) {
            A[c] = c < 3 ? A[c] * in_joint - work->gravity[c % 3] : A[c] * in_joint;
            y[c] *= in_joint;
        }
        cross_motion(A, S, x);
        cross_motion(V, y, crossed);
        EACH(c, 6) {
            x[c] += crossed[c];
            y[c] += y[c];
        }
        subtree_force(at, x, y, force);
        get(at, MNP_FORCE, 6, transmitted);
        add_cross_force(S, transmitted, force);
        put_scratch(at, x, y, force);
    }
    fill_from_scratch(work, by_q);
}

#endif
