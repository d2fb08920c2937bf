/* Batches: poses, Jacobians, M and forward dynamics in the common frame, joint after joint. */
#ifndef MNP_KERNEL_VECTOR_BATCH_H
#define MNP_KERNEL_VECTOR_BATCH_H

#include "kernel/vector/batch_articulated.h"
#include "kernel/vector/batch_newton_euler.h"
#include "kernel/vector/dynamics.h"

static void orient_base(batch_work *work) {
    const wide *q = work->q + 3;
    const wide square = dot3(q, q) + q[3] * q[3];
    const mask long_enough = at_most(splat(1e-12), square);
    wide placed[4], unit[4], length = choose(long_enough, square, splat(1));
    EACH(i, W)
        length[i] = sqrt(length[i]);
    EACH(c, 4) {
        placed[c] = splat(work->job->lanes->root_quaternion[c]);
        unit[c] = q[c] / length;
    }
    quaternion_product(placed, unit, work->base_quaternion);
    work->good &= long_enough;
}

/* After batch_angles(), as pose_missing(), with the joint's constants in every lane. `slot` may be
 * `parent`. */
INLINE void place_body(batch_work *work, int32_t lane, const batch_slot *parent, batch_slot *slot,
                       wide *R, wide *S) {
    const mnp_lanes *lanes = work->job->lanes;
    const mnp_block *block = &lanes->blocks[lane / W];
    const int32_t k = lane % W;
    wide z[3], p[3] = {{0}}, quaternion[4], t[3], step[3];
    if (lane < lanes->base_lanes) {
        EACH(c, 4)
            quaternion[c] = work->base_quaternion[c];
        quaternion_rotation(quaternion, R);
        broadcast(block->axis[0] + k, 0, 3, t);
        rotate(R, t, z);
    } else {
        const batch_body *body = &work->bodies[lane];
        const wide q = body->q, sine = body->half_sine, cosine = body->half_cosine;
        wide placement[4];
        broadcast(block->placement[0] + k, 0, 4, placement);
        turn_about_z(placement, sine, cosine, quaternion);
        turn_by(parent->quaternion, quaternion);
        quaternion_rotation(quaternion, R);
        broadcast(block->offset[0] + k, 0, 3, t);
        step_from_parent(t, sine, cosine, q * block->slide[k], step);
        rotate(R, step, p);
        EACH(c, 3) {
            p[c] += parent->p[c];
            z[c] = R[3 * c + 2];
        }
    }
    axis_motion(z, p, splat(block->revolute[k]), splat(block->prismatic[k]), S);
    EACH(c, 4)
        slot->quaternion[c] = quaternion[c];
    EACH(c, 3)
        slot->p[c] = p[c];
}

INLINE void start_at_world(batch_slot *world) {
    EACH(c, 4)
        world->quaternion[c] = splat(c == 3);
    EACH(c, 3)
        world->p[c] = splat(0);
}

/* The rotation R of the job's frame and its position p from the origin, and S on the way there. */
static void place_frame(batch_work *work, wide *R, wide *p) {
    const mnp_batch_job *job = work->job;
    batch_slot slot;
    wide body[9] = {{0}}, offset[9];
    start_at_world(&slot);
    batch_angles(work, job->lane);
    for (int32_t lane = 0; lane <= job->lane; lane++)
        if (job->lanes->lane[lane].end > job->lane)
            place_body(work, lane, &slot, &slot, body, work->bodies[lane].S);
    EACH(c, 9)
        offset[c] = splat(job->frame.rotation[c]);
    EACH(i, 3)
        unrotate(offset, body + 3 * i, R + 3 * i);
    EACH(c, 3)
        offset[c] = splat(job->frame.position[c]);
    EACH(i, 3)
        p[i] = slot.p[i] + dot3(body + 3 * i, offset);
}

static void batch_pose(batch_work *work) {
    const mnp_lanes *lanes = work->job->lanes;
    const mnp_pose *root = &lanes->tree->root_placement;
    wide R[9], p[3];
    place_frame(work, R, p);
    EACH(i, 3) {
        wide origin = splat(lanes->base_lanes ? root->position[i] : lanes->origin[i]);
        for (int32_t c = 0; c < 3 && lanes->base_lanes; c++)
            origin += root->rotation[3 * i + c] * work->q[c];
        for (int32_t lane = 0; lane < lanes->carriers && lane <= work->job->lane; lane++)
            origin += lanes->carrier_axes[lane][i] * lane_position(work, lane);
        EACH(j, 3)
            work->output[4 * i + j] = R[3 * i + j];
        work->output[4 * i + 3] = p[i] + origin;
    }
    EACH(j, 4)
        work->output[12 + j] = splat(j == 3);
}

static void batch_jacobian(batch_work *work) {
    const mnp_batch_job *job = work->job;
    wide R[9], p[3];
    place_frame(work, R, p);
    clear(work->output, job->output_size);
    for (int32_t lane = job->lane; lane >= 0; lane = job->lanes->lane[lane].parent) {
        wide *S = work->bodies[lane].S, in_frame_axes[6];
        add_cross(S + 3, p, S);
        if (job->in_frame)
            EACH(half, 2)
                unrotate(R, S + 3 * half, in_frame_axes + 3 * half);
        for (ptrdiff_t r = 0; r < 6; r++)
            add_mapped(job, lane, job->in_frame ? in_frame_axes[r] : S[r],
                       work->output + r * job->nv);
    }
}

static void place_inertias(batch_work *work) {
    const mnp_lanes *lanes = work->job->lanes;
    batch_slot world;
    start_at_world(&world);
    for (int32_t lane = 0; lane < lanes->count; lane++) {
        const int32_t up = lanes->lane[lane].parent;
        batch_slot *slot = &work->slots[lanes->lane[lane].slot];
        wide R[9], own[INERTIA_SIZE];
        place_body(work, lane, up < 0 ? &world : &work->slots[lanes->lane[up].slot], slot, R,
                   work->bodies[lane].S);
        EACH(c, INERTIA_SIZE)
            own[c] = splat(lanes->central_inertias[lane][c]);
        move_inertia(R, slot->p, own, work->bodies[lane].inertia);
    }
}

/* The composite rigid-body algorithm. Sums each pair of lanes into one triangle or the other of the
 * output, then adds the two. */
static void batch_mass_matrix(batch_work *work) {
    const mnp_batch_job *job = work->job;
    const ptrdiff_t nv = job->nv;
    const mnp_sparse *G = &job->lanes->map.G;
    wide *M = work->output;
    clear(M, nv * nv);
    clear(work->pivot_tolerances, nv);
    for (int32_t lane = job->lanes->count - 1; lane >= 0; lane--) {
        const mnp_lane *joint = &job->lanes->lane[lane];
        const mnp_block *block = &job->lanes->blocks[lane / W];
        const batch_body *body = &work->bodies[lane];
        wide momentum[6];
        inertia_times(body->inertia, body->S, momentum);
        const wide tolerance =
            pivot_tolerance(body->inertia[MASS], trace_of(body->inertia), body->S,
                            splat(block->revolute[lane % W]), splat(block->tolerance[lane % W]));
        for (int32_t e = G->starts[lane]; e < G->starts[lane + 1]; e++) {
            const double ratio = G->entries[e].ratio;
            wide *row = M + G->entries[e].column * nv;
            work->pivot_tolerances[G->entries[e].column] += ratio * ratio * tolerance;
            add_mapped(job, lane, ratio / 2 * (dot6(body->S, momentum) + joint->armature), row);
            for (int32_t up = joint->parent; up >= 0; up = job->lanes->lane[up].parent)
                add_mapped(job, up, ratio * dot6(work->bodies[up].S, momentum), row);
        }
        if (joint->parent >= 0)
            EACH(c, INERTIA_SIZE)
                work->bodies[joint->parent].inertia[c] += body->inertia[c];
    }
    for (ptrdiff_t i = 0; i < nv; i++)
        for (ptrdiff_t j = 0; j <= i; j++)
            M[i * nv + j] = M[j * nv + i] = M[i * nv + j] + M[j * nv + i];
}

INLINE wide dot_rows(const wide *a, const wide *b, ptrdiff_t count) {
    wide sum = splat(0);
    for (ptrdiff_t k = 0; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

/* tau becomes M⁻¹ (input − tau), by M = L D Lᵀ with L and 1 / D in place of M. */
static void batch_solve(batch_work *work) {
    const ptrdiff_t nv = work->job->nv;
    wide *M = work->output, *x = work->tau, *scaled = work->v;
    for (ptrdiff_t i = 0; i < nv; i++) {
        wide *row = M + i * nv;
        for (ptrdiff_t j = 0; j < i; j++) {
            scaled[j] = row[j] - dot_rows(scaled, M + j * nv, j);
            row[j] = scaled[j] * M[j * nv + j];
        }
        const wide pivot = row[i] - dot_rows(scaled, row, i);
        const mask moves = less(work->pivot_tolerances[i], pivot);
        work->good &= moves;
        row[i] = 1.0 / choose(moves, pivot, splat(1));
        x[i] = work->input[i] - x[i] - dot_rows(row, x, i);
    }
    for (ptrdiff_t i = nv - 1; i >= 0; i--) {
        x[i] *= M[i * nv + i];
        for (ptrdiff_t j = i + 1; j < nv; j++)
            x[i] -= M[j * nv + i] * x[j];
    }
}

static void batch_dynamics(batch_work *work) {
    const mnp_batch_kind kind = work->job->kind;
    batch_angles(work, -1);
    if (kind != MNP_BATCH_MASS_MATRIX)
        batch_inverse_dynamics(work, kind == MNP_BATCH_INVERSE_DYNAMICS ? work->input : NULL);
    if (kind == MNP_BATCH_INVERSE_DYNAMICS)
        return;
    place_inertias(work);
    if (kind == MNP_BATCH_FORWARD_DYNAMICS && !work->job->coupled) {
        batch_articulated_solve(work);
        return;
    }
    batch_mass_matrix(work);
    if (kind == MNP_BATCH_FORWARD_DYNAMICS)
        batch_solve(work);
}

static uint32_t batch(const mnp_batch_job *job, int64_t first, int32_t count, double *scratch) {
    const ptrdiff_t n = mnp_padded(job->nq);
    batch_work work = {.job = job, .slots = (batch_slot *)scratch, .good = first_lanes(W)};
    work.bodies = (batch_body *)(work.slots + job->lanes->slot_count);
    work.q = (wide *)(work.bodies + job->lanes->count);
    work.v = work.q + n;
    work.input = work.v + n;
    work.tau = work.input + n;
    work.pivot_tolerances = work.tau + n;
    work.output = work.pivot_tolerances + n;

    gather(&work, job->q, first, count, job->nq, work.q);
    if (job->input) {
        gather(&work, job->v, first, count, job->nv, work.v);
        gather(&work, job->input, first, count, job->nv, work.input);
    }
    if (job->lanes->base_lanes)
        orient_base(&work);
    if (job->kind == MNP_BATCH_POSE)
        batch_pose(&work);
    else if (job->kind == MNP_BATCH_JACOBIAN)
        batch_jacobian(&work);
    else
        batch_dynamics(&work);
    return scatter(&work, job->input ? work.tau : work.output, first, count);
}

#endif
