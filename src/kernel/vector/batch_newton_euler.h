/* A batch's inverse dynamics, by the recursive Newton-Euler algorithm (Luh, Walker and Paul, 1980)
 * in each body's own frame. With a state in each lane nothing is gained from a common frame, and
 * this takes half the operations. */
#ifndef MNP_KERNEL_VECTOR_BATCH_NEWTON_EULER_H
#define MNP_KERNEL_VECTOR_BATCH_NEWTON_EULER_H

#include "kernel/vector/batch_rows.h"

/* In a pass of its own, so that the joints' long polynomials overlap. Unless `tip` is negative,
 * only for that lane and its ancestors. */
static void batch_angles(batch_work *work, int32_t tip) {
    const mnp_lanes *lanes = work->job->lanes;
    for (int32_t lane = tip < 0 ? lanes->count - 1 : tip; lane >= lanes->base_lanes;
         lane = tip < 0 ? lane - 1 : lanes->lane[lane].parent) {
        batch_body *body = &work->bodies[lane];
        const wide q = lane_position(work, lane);
        wide sine, cosine;
        work->good &= is_sane(q);
        sine_and_cosine(reduce_half_angle(q * lanes->blocks[lane / W].turn[lane % W]), &sine,
                        &cosine);
        body->q = q;
        body->half_sine = sine;
        body->half_cosine = cosine;
        body->sine = (sine + sine) * cosine;
        body->cosine = cosine * cosine - sine * sine;
    }
}

INLINE void rotate_about_z(wide sine, wide cosine, wide *x) {
    const wide first = cosine * x[0] - sine * x[1];
    x[1] = sine * x[0] + cosine * x[1];
    x[0] = first;
}

/* A joint's constant rotation, and the offset of its body from the parent's, in the parent. */
INLINE void find_placement(const mnp_joint *joint, const batch_body *body, wide *R, wide *r) {
    EACH(c, 9)
        R[c] = splat(joint->placement.rotation[c]);
    EACH(c, 3)
        r[c] = splat(joint->placement.position[c]);
    if (joint->prismatic)
        EACH(c, 3)
            r[c] += R[3 * c + 2] * body->q;
}

/* out += ω̇ × r + ω × (ω × r) */
INLINE void add_rotational_acceleration(const batch_motion *m, const wide *r, wide *out) {
    wide swept[3];
    cross(m->omega, r, swept);
    add_cross(m->omega_rate, r, out);
    add_cross(m->omega, swept, out);
}

/* Turns the parent's motion into the body's. */
INLINE void follow_joint(const mnp_joint *joint, const batch_body *body, wide v, wide a,
                         batch_motion *m) {
    wide R[9], r[3], *vectors[3] = {m->omega, m->omega_rate, m->acceleration};
    find_placement(joint, body, R, r);
    add_rotational_acceleration(m, r, m->acceleration);
    EACH(i, 3) {
        wide rotated[3];
        unrotate(R, vectors[i], rotated);
        rotate_about_z(-body->sine, body->cosine, rotated);
        EACH(c, 3)
            vectors[i][c] = rotated[c];
    }
    if (joint->prismatic) {
        m->acceleration[0] += m->omega[1] * (v + v);
        m->acceleration[1] -= m->omega[0] * (v + v);
        m->acceleration[2] += a;
    } else {
        m->omega_rate[0] += m->omega[1] * v;
        m->omega_rate[1] -= m->omega[0] * v;
        m->omega_rate[2] += a;
        m->omega[2] += v;
    }
}

/* With h the first moment: f = m a + ω̇ × h + ω × (ω × h), and n = I ω̇ + ω × I ω + h × a. */
INLINE void body_wrench(const double *numbers, const batch_motion *m, wide *wrench) {
    wide inertia[INERTIA_SIZE], momentum[3], f[6];
    EACH(c, INERTIA_SIZE)
        inertia[c] = splat(numbers[c]);
    EACH(c, 3)
        f[c] = inertia[MASS] * m->acceleration[c];
    add_rotational_acceleration(m, inertia + MOMENT, f);
    symmetric_times(inertia + ROTATIONAL, m->omega, momentum);
    symmetric_times(inertia + ROTATIONAL, m->omega_rate, f + 3);
    add_cross(m->omega, momentum, f + 3);
    add_cross(inertia + MOMENT, m->acceleration, f + 3);
    EACH(c, 6)
        wrench[c] = f[c];
}

INLINE batch_motion root_motion(const batch_work *work, const wide *a) {
    batch_motion m;
    wide up[3], R[9];
    EACH(c, 3) {
        m.omega[c] = m.omega_rate[c] = splat(0);
        m.acceleration[c] = up[c] = splat(-work->job->gravity[c]);
    }
    if (work->job->lanes->base_lanes) {
        quaternion_rotation(work->base_quaternion, R);
        unrotate(R, up, m.acceleration);
        add_cross(work->v + 3, work->v, m.acceleration);
        EACH(c, 3) {
            m.omega[c] = work->v[3 + c];
            m.omega_rate[c] = a ? a[3 + c] : splat(0);
            m.acceleration[c] += a ? a[c] : splat(0);
        }
    }
    return m;
}

static void batch_wrenches(batch_work *work, const wide *a) {
    const mnp_batch_job *job = work->job;
    const mnp_lanes *lanes = job->lanes;
    const int32_t first = lanes->base_lanes;
    const batch_motion root = root_motion(work, a);
    batch_motion m = root;
    if (first > 0)
        body_wrench(lanes->inertias[first - 1], &m, work->bodies[first - 1].force);
    for (int32_t lane = first; lane < lanes->count; lane++) {
        const int32_t up = lanes->lane[lane].parent;
        if (up != lane - 1)
            m = up < first ? root : work->slots[lanes->lane[up].slot].motion;
        follow_joint(&lanes->tree->joints[lane - first], &work->bodies[lane],
                     mapped(job, lane, work->v), a ? mapped(job, lane, a) : splat(0), &m);
        if (lanes->lane[lane].branches)
            work->slots[lanes->lane[lane].slot].motion = m;
        body_wrench(lanes->inertias[lane], &m, work->bodies[lane].force);
    }
}

INLINE void pass_wrench(const mnp_joint *joint, const batch_body *body, wide *f, wide *parent) {
    wide R[9], r[3], moved[6];
    find_placement(joint, body, R, r);
    EACH(half, 2) {
        rotate_about_z(body->sine, body->cosine, f + 3 * half);
        rotate(R, f + 3 * half, moved + 3 * half);
    }
    add_cross(r, moved, moved + 3);
    EACH(c, 6)
        parent[c] += moved[c];
}

/* After batch_angles(), into work->tau; `a` is NULL for zero. */
static void batch_inverse_dynamics(batch_work *work, const wide *a) {
    const mnp_batch_job *job = work->job;
    const mnp_lanes *lanes = job->lanes;
    const int32_t first = lanes->base_lanes;
    batch_wrenches(work, a);
    clear(work->tau, job->nv);
    for (int32_t lane = lanes->count - 1; lane >= first; lane--) {
        const mnp_joint *joint = &lanes->tree->joints[lane - first];
        const batch_body *body = &work->bodies[lane];
        wide f[6], torque = body->force[joint->prismatic ? 2 : 5];
        EACH(c, 6)
            f[c] = body->force[c];
        if (lanes->lane[lane].parent >= 0)
            pass_wrench(joint, body, f, work->bodies[lanes->lane[lane].parent].force);
        if (a && joint->armature != 0)
            torque += joint->armature * mapped(job, lane, a);
        add_mapped(job, lane, torque, work->tau);
    }
    for (int32_t c = 0; c < first; c++)
        work->tau[c] = work->bodies[first - 1].force[c];
}

#endif
