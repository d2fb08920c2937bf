/* Inertias, inverse dynamics by the recursive Newton-Euler algorithm (Luh, Walker and Paul, 1980),
 * and the composite inertias. */
#ifndef MNP_KERNEL_VECTOR_DYNAMICS_H
#define MNP_KERNEL_VECTOR_DYNAMICS_H

#include "kernel/vector/kinematics.h"

static void find_inertias(mnp_work *work) {
    need_poses(work);
    double *groups = work->groups;
    FOR_BLOCKS(block, work->lanes) {
        double *at = groups + block->start;
        wide R[9], p[3], own[INERTIA_SIZE], moved[INERTIA_SIZE];
        get(at, MNP_ROTATION, 9, R);
        get(at, MNP_POSITION, 3, p);
        get(at, MNP_OWN_INERTIA, INERTIA_SIZE, own);
        move_inertia(R, p, own, moved);
        put(at, MNP_INERTIA, INERTIA_SIZE, moved);
    }
    work->known |= MNP_KNOWN_INERTIAS;
}

INLINE void inertias(mnp_work *work) {
    if (!(work->known & MNP_KNOWN_INERTIAS))
        find_inertias(work);
}

static void find_composites(mnp_work *work) {
    inertias(work);
    double *groups = work->groups;
    FOR_BLOCKS_INWARD(block, work->lanes) {
        double *at = groups + block->start;
        wide composite[INERTIA_SIZE], S[6], momentum[6];
        get(at, MNP_INERTIA, INERTIA_SIZE, composite);
        sum_inward(groups, block, MNP_COMPOSITE, INERTIA_SIZE, composite);
        get(at, MNP_MOTION, 6, S);
        inertia_times(composite, S, momentum);
        put(at, MNP_MOMENTUM, 6, momentum);
    }
    work->known |= MNP_KNOWN_COMPOSITES;
}

static inline void composites(mnp_work *work) {
    if (!(work->known & MNP_KNOWN_COMPOSITES))
        find_composites(work);
}

/* f = I A + V ×* I V. A is the last to arrive, so it comes in last. */
INLINE void newton_euler(const wide *inertia, const wide *V, const wide *A, wide *force) {
    wide momentum[6], gyroscopic[6];
    inertia_times(inertia, V, momentum);
    cross(V + 3, momentum, gyroscopic);
    cross(V + 3, momentum + 3, gyroscopic + 3);
    add_cross(V, momentum, gyroscopic + 3);
    EACH(c, 3)
        force[c] = gyroscopic[c] + inertia[MASS] * A[c];
    add_cross(A + 3, inertia + MOMENT, force);
    add_cross(inertia + MOMENT, A, gyroscopic + 3);
    symmetric_times(inertia + ROTATIONAL, A + 3, force + 3);
    EACH(c, 3)
        force[3 + c] += gyroscopic[3 + c];
}

/* A is the sum of S a + Ṡ v over the ancestors. */
INLINE void accelerations(const mnp_work *work, const mnp_block *block, const double *a) {
    wide S[6], A[6];
    velocity_product(work, block, A);
    get(work->groups + block->start, MNP_MOTION, 6, S);
    EACH(c, 6)
        A[c] += S[c] * load(a + block->first);
    sum_outward(work->groups, block, MNP_ACCELERATION, 6, A);
}

/* The same from the body's own inertia about its centre of mass c, which takes fewer operations
 * than to move that inertia first: f = m c̈, and n = R (I ω̇ + ω × I ω) + c × f. */
INLINE void central_newton_euler(const double *at, const wide *V, const wide *A, wide *force) {
    wide R[9], p[3], own[INERTIA_SIZE], omega[3], rate[3], momentum[3], moment[3];
    get(at, MNP_ROTATION, 9, R);
    get(at, MNP_POSITION, 3, p);
    get(at, MNP_OWN_INERTIA, INERTIA_SIZE, own);
    wide c[3], velocity[3] = {V[0], V[1], V[2]}, acceleration[3] = {A[0], A[1], A[2]};
    unrotate(R, V + 3, omega);
    unrotate(R, A + 3, rate);
    symmetric_times(own + ROTATIONAL, omega, momentum);
    symmetric_times(own + ROTATIONAL, rate, moment);
    add_cross(omega, momentum, moment);
    transform(R, p, own + CENTER, c);
    add_cross(V + 3, c, velocity);
    add_cross(A + 3, c, acceleration);
    add_cross(V + 3, velocity, acceleration);
    EACH(i, 3)
        force[i] = own[MASS] * acceleration[i];
    rotate(R, moment, force + 3);
    add_cross(c, force, force + 3);
}

/* tau = S · Σ (I (A − gravity) + V ×* I V) over the subtree, plus armature a. */
INLINE void sum_forces(const mnp_work *work, const double *a, double *tau) {
    double *groups = work->groups;
    FOR_BLOCKS_INWARD(block, work->lanes) {
        const double *at = groups + block->start;
        wide S[6], V[6], A[6], inertia[INERTIA_SIZE], force[6];
        get(at, MNP_VELOCITY, 6, V);
        get(at, a ? MNP_ACCELERATION : MNP_BIAS, 6, A);
        EACH(c, 3)
            A[c] -= work->gravity[c];
        if (a) {
            central_newton_euler(at, V, A, force);
        } else {
            get(at, MNP_INERTIA, INERTIA_SIZE, inertia);
            newton_euler(inertia, V, A, force);
        }
        sum_inward(groups, block, MNP_FORCE, 6, force);
        get(at, MNP_MOTION, 6, S);
        wide torque = dot6(S, force);
        if (a)
            torque += load(block->armature) * load(a + block->first);
        store_first(tau + block->first, torque, block->count);
    }
}

/* Who asks for the bias, with NULL for `a`, mostly needs M too, and so the inertias. */
static void inverse_dynamics(mnp_work *work, const double *a, double *tau) {
    if (!a) {
        inertias(work);
        biases(work);
        sum_forces(work, NULL, tau);
        return;
    }
    velocities(work);
    FOR_BLOCKS(block, work->lanes) {
        accelerations(work, block, a);
    }
    sum_forces(work, a, tau);
}

static void momentum_matrix(mnp_work *work, mnp_output A) {
    composites(work);
    const int32_t columns = writable(A, work->lanes->count);
    FOR_BLOCKS(block, work->lanes) {
        wide momentum[6];
        get(work->groups + block->start, MNP_MOMENTUM, 6, momentum);
        write_columns(block, momentum, A, columns);
    }
}

/* In proportion to the terms that cancel in S · Ic S. The constant keeps the reciprocal of any
 * accepted pivot far from overflow. */
INLINE wide pivot_tolerance(wide mass, wide trace, const wide *S, wide revolute, wide tolerance) {
    return tolerance * (mass * dot3(S, S) + magnitude(trace) * revolute) + 1e-40;
}

INLINE wide trace_of(const wide *inertia) {
    return inertia[ROTATIONAL] + inertia[ROTATIONAL + 3] + inertia[ROTATIONAL + 5];
}

/* The articulated-body factor needs no composites, so sum just two numbers if those are not known.
 */
static void pivot_tolerances(mnp_work *work, double *tolerances) {
    enum { LAST_SCRATCH = MNP_GROUP_ROWS - 2 }; /* beside the next group's first rows */
    inertias(work);
    const bool summed = work->known & MNP_KNOWN_COMPOSITES;
    FOR_BLOCKS_INWARD(block, work->lanes) {
        double *at = work->groups + block->start;
        wide S[6], inertia[INERTIA_SIZE];
        get(at, summed ? MNP_COMPOSITE : MNP_INERTIA, INERTIA_SIZE, inertia);
        wide size[2] = {inertia[MASS], trace_of(inertia)};
        if (!summed)
            sum_inward(work->groups, block, LAST_SCRATCH, 2, size);
        get(at, MNP_MOTION, 3, S);
        store(tolerances + block->first,
              pivot_tolerance(size[0], size[1], S, load(block->revolute), load(block->tolerance)));
    }
}

#endif
