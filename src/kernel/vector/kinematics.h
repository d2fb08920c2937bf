/* Forward kinematics: poses, velocities and Jacobians. */
#ifndef MNP_KERNEL_VECTOR_KINEMATICS_H
#define MNP_KERNEL_VECTOR_KINEMATICS_H

#include "kernel/vector/scan.h"

/* p · Rz(q), from the half angle's sine and cosine. */
INLINE void turn_about_z(const wide *p, wide sine, wide cosine, wide *local) {
    local[0] = p[0] * cosine + p[1] * sine;
    local[1] = p[1] * cosine - p[0] * sine;
    local[2] = p[2] * cosine + p[3] * sine;
    local[3] = p[3] * cosine - p[2] * sine;
}

/* In the body's frame the offset from the parent is Rz(−q) t plus the travel, so positions are a
 * plain sum. */
INLINE void step_from_parent(const wide *t, wide sine, wide cosine, wide travel, wide *step) {
    const wide c = cosine * cosine - sine * sine, s = (sine + sine) * cosine;
    step[0] = c * t[0] + s * t[1];
    step[1] = c * t[1] - s * t[0];
    step[2] = t[2] + travel;
}

/* S = (p × z, z) for a revolute joint and (z, 0) for a prismatic one. */
INLINE void axis_motion(const wide *z, const wide *p, wide revolute, wide prismatic, wide *S) {
    EACH(c, 3) {
        S[c] = z[c] * prismatic;
        S[3 + c] = z[c] * revolute;
    }
    add_cross(p, S + 3, S);
}

INLINE void turn_by(const wide *earlier, wide *quaternion) {
    wide product[4];
    quaternion_product(earlier, quaternion, product);
    EACH(c, 4)
        quaternion[c] = product[c];
}

/* Each lane's rotation and step from its parent. */
INLINE void turn_joints(const mnp_work *work, const mnp_block *block) {
    double *at = work->groups + block->start;
    const wide q = load(work->q + block->first);
    wide sine, cosine, placement[4], quaternion[4], t[3], step[3];
    sine_and_cosine(reduce_half_angle(q * load(block->turn)), &sine, &cosine);
    get(block->placement[0], 0, 4, placement);
    if (W == 8 && block->first < work->lanes->base_lanes)
        EACH(c, 4)
            placement[c] += in_first_lane(block, work->base_quaternion[c]);
    turn_about_z(placement, sine, cosine, quaternion);
    put(at, MNP_QUATERNION, 4, quaternion);
    get(block->offset[0], 0, 3, t);
    step_from_parent(t, sine, cosine, q * load(block->slide), step);
    put(at, MNP_POSITION, 3, step);
}

/* Each lane's rotation from its anchor: as sum_outward(), with the product for the sum. */
INLINE void compose_within(const mnp_work *work, const mnp_block *block) {
    wide quaternion[4], earlier[4];
    get(work->groups + block->start, MNP_QUATERNION, 4, quaternion);
    EACH(j, STAGES) {
        if (j >= block->jump_count)
            break;
        EACH(c, 4)
            earlier[c] = pick(quaternion[c], block->jumps[j], j, splat(c == 3));
        turn_by(earlier, quaternion);
    }
    put(work->groups + block->start, MNP_QUATERNION, 4, quaternion);
}

/* A block that holds nothing but lanes of the floating base, whose position stays zero. */
static void pose_base_block(const mnp_work *work, const mnp_block *block) {
    double *at = work->groups + block->start;
    const wide p[3] = {{0}};
    wide quaternion[4], R[9], axis[3], z[3], S[6];
    EACH(c, 4)
        quaternion[c] = splat(work->base_quaternion[c]);
    quaternion_rotation(quaternion, R);
    get(block->axis[0], 0, 3, axis);
    rotate(R, axis, z);
    axis_motion(z, p, load(block->revolute), load(block->prismatic), S);
    put(at, MNP_QUATERNION, 4, quaternion);
    put(at, MNP_ROTATION, 9, R);
    put(at, MNP_MOTION, 6, S);
}

/* After those two, and after the blocks of its ancestors. */
INLINE void place_block(const mnp_work *work, const mnp_block *block) {
    double *groups = work->groups, *at = groups + block->start;
    const bool has_base = block->first < work->lanes->base_lanes;
    wide quaternion[4], R[9], t[3], step[3], p[3], S[6];
    get(at, MNP_QUATERNION, 4, quaternion);
    if (block->anchors.count > 0) {
        wide earlier[4];
        EACH(c, 4)
            earlier[c] = c == 3 ? load(block->on_root) : splat(0);
        add_terms(groups, &block->anchors, MNP_QUATERNION, 4, earlier);
        turn_by(earlier, quaternion);
        put(at, MNP_QUATERNION, 4, quaternion);
    }
    quaternion_rotation(quaternion, R);
    put(at, MNP_ROTATION, 9, R);
    get(at, MNP_POSITION, 3, step);
    rotate(R, step, p);
    sum_outward(groups, block, MNP_POSITION, 3, p);

    wide z[3] = {R[2], R[5], R[8]};
    if (has_base) {
        get(block->axis[0], 0, 3, t);
        rotate(R, t, z);
    }
    axis_motion(z, p, load(block->revolute), load(block->prismatic), S);
    put(at, MNP_MOTION, 6, S);

    /* The first carrier's body stays behind when the second moves the origin. */
    if (block->first == 0 && work->lanes->carriers == 2) {
        EACH(i, 3)
            p[i] -= in_first_lane(block, work->lanes->carrier_axes[1][i] * work->q[1]);
        put(at, MNP_POSITION, 3, p);
    }
}

/* The bits of mnp_block_bit(), from the next block on. */
INLINE uint64_t later_blocks(uint64_t bits) {
    return (bits >> 1) | (bits & mnp_block_bit(63));
}

/* Runs a stage on each block from `block` on that has its bit in `bits`. */
INLINE void run_stage(const mnp_work *work, const mnp_block *block, uint64_t bits,
                      void (*stage)(const mnp_work *, const mnp_block *)) {
    for (const mnp_block *end = work->lanes->blocks_end; bits && block < end;
         block++, bits = later_blocks(bits))
        if (bits & 1)
            stage(work, block);
}

/* A block's pose is one long chain of dependent steps. In short loops those of several overlap. */
static void pose_missing(const mnp_work *work, uint64_t missing) {
    const mnp_block *block = work->lanes->blocks;
    for (int32_t end = W; end <= work->lanes->base_lanes;
         end += W, block++, missing = later_blocks(missing))
        if (missing & 1)
            pose_base_block(work, block);
    run_stage(work, block, missing, turn_joints);
    run_stage(work, block, missing, compose_within);
    run_stage(work, block, missing, place_block);
}

INLINE void pose_blocks(mnp_work *work, uint64_t wanted) {
    const uint64_t missing = wanted & ~work->posed;
    work->posed |= wanted;
    if (missing)
        pose_missing(work, missing);
}

INLINE void need_poses(mnp_work *work) {
    pose_blocks(work, UINT64_MAX);
}

static void poses(mnp_work *work, int32_t lane) {
    pose_blocks(work, work->lanes->blocks[(uint32_t)lane / W].needs);
}

/* Each of a floating base's lanes moves with its whole twist, so lane 0 brings in all of it. */
INLINE void bring_in_base_twist(const mnp_work *work, const mnp_block *block, wide *V) {
    wide R[9], own[6], twist[6];
    get(work->groups + block->start, MNP_ROTATION, 9, R);
    EACH(c, 6)
        own[c] = in_first_lane(block, work->v[c]);
    rotate(R, own, twist);
    rotate(R, own + 3, twist + 3);
    const mask in_base = less(splat(0), load(block->in_base));
    EACH(c, 6)
        V[c] = choose(in_base, twist[c], V[c]);
}

/* V is the sum of S v over the ancestors, and Ṡ = V × S. */
static void find_velocities(mnp_work *work) {
    need_poses(work);
    double *groups = work->groups;
    FOR_BLOCKS(block, work->lanes) {
        const wide v = load(work->v + block->first);
        wide S[6], V[6], rate[6];
        get(groups + block->start, MNP_MOTION, 6, S);
        EACH(c, 6)
            V[c] = S[c] * v;
        if (block->first < work->lanes->base_lanes)
            bring_in_base_twist(work, block, V);
        sum_outward(groups, block, MNP_VELOCITY, 6, V);
        cross_motion(V, S, rate);
        put(groups + block->start, MNP_MOTION_RATE, 6, rate);
    }
    work->known |= MNP_KNOWN_VELOCITIES;
}

static inline void velocities(mnp_work *work) {
    if (!(work->known & MNP_KNOWN_VELOCITIES))
        find_velocities(work);
}

/* Ṡ v. Over a floating base's lanes that sums to V × V = 0, so they are left out. */
INLINE void velocity_product(const mnp_work *work, const mnp_block *block, wide *A) {
    const wide v = load(work->v + block->first) * (1.0 - load(block->in_base));
    get(work->groups + block->start, MNP_MOTION_RATE, 6, A);
    EACH(c, 6)
        A[c] *= v;
}

static void biases(mnp_work *work) {
    if (work->known & MNP_KNOWN_BIASES)
        return;
    velocities(work);
    FOR_BLOCKS(block, work->lanes) {
        wide A[6];
        velocity_product(work, block, A);
        sum_outward(work->groups, block, MNP_BIAS, 6, A);
    }
    work->known |= MNP_KNOWN_BIASES;
}

/* A point of a lane's body, from the origin and in every lane. */
INLINE void locate(const double *lane_at, const double *point, wide *p) {
    EACH(i, 3) {
        const double *R = lane_at + MNP_GROUP * (MNP_ROTATION + 3 * i);
        p[i] = splat(lane_at[MNP_GROUP * (MNP_POSITION + i)] + R[0] * point[0] +
                     R[MNP_GROUP] * point[1] + R[(ptrdiff_t)2 * MNP_GROUP] * point[2]);
    }
}

INLINE void to_frame_axes(const double *lane_at, const double *axes, wide *column) {
    wide body[9], frame[9], in_body[6];
    broadcast(lane_at, MNP_ROTATION, 9, body);
    EACH(half, 2)
        unrotate(body, column + 3 * half, in_body + 3 * half);
    EACH(c, 9)
        frame[c] = splat(axes[c]);
    EACH(half, 2)
        unrotate(frame, in_body + 3 * half, column + 3 * half);
}

/* S moved to the point, in the lanes of its ancestors. Other blocks need no pose. */
INLINE void write_jacobian(const mnp_work *work, int32_t lane, const double *point,
                           const double *axes, mnp_output J) {
    const double *groups = work->groups, *lane_at = mnp_lane_at(work, lane, 0);
    wide p[3];
    locate(lane_at, point, p);
    const int32_t columns = writable(J, work->lanes->count);
    FOR_BLOCKS(block, work->lanes) {
        wide column[6] = {{0}};
        if (block->first <= lane && lane < block->reach) {
            const mask moves = ancestors_of(block, splat(lane));
            get(groups + block->start, MNP_MOTION, 6, column);
            add_cross(column + 3, p, column);
            if (axes)
                to_frame_axes(lane_at, axes, column);
            EACH(c, 6)
                column[c] = keep(moves, column[c]);
        }
        write_columns(block, column, J, columns);
    }
}

static void jacobian(mnp_work *work, int32_t lane, const double *point, const double *axes,
                     mnp_output J) {
    poses(work, lane);
    if (axes)
        write_jacobian(work, lane, point, axes, J);
    else
        write_jacobian(work, lane, point, NULL, J);
}

/* d/dt (Sv + Sω × p) = Ṡv + Ṡω × p + Sω × ṗ */
static void jacobian_rate(mnp_work *work, int32_t lane, const double *point, mnp_output J_rate) {
    velocities(work);
    const double *groups = work->groups, *lane_at = mnp_lane_at(work, lane, 0);
    wide p[3], V[6];
    locate(lane_at, point, p);
    broadcast(lane_at, MNP_VELOCITY, 6, V);
    add_cross(V + 3, p, V);
    const int32_t columns = writable(J_rate, work->lanes->count);
    FOR_BLOCKS(block, work->lanes) {
        const mask moves = ancestors_of(block, splat(lane));
        wide column[6], axis[3];
        get(groups + block->start, MNP_MOTION_RATE, 6, column);
        get(groups + block->start, MNP_MOTION + 3, 3, axis);
        add_cross(column + 3, p, column);
        add_cross(axis, V, column);
        EACH(c, 6)
            column[c] = keep(moves, column[c]);
        write_columns(block, column, J_rate, columns);
    }
}

#endif
