/* The collision kernels. See kernel/collision.h and docs/theory/collision.md. */
#ifndef MNP_KERNEL_VECTOR_COLLISION_H
#define MNP_KERNEL_VECTOR_COLLISION_H

#include "kernel/vector/algebra.h"

/* The largest of a stream of numbers, and its index. That takes the place of a number's last bits,
 * so one maximum finds both. Among 2¹⁶ the number is then uncertain by 2e-11 of it. */
typedef struct {
    wide best;
    wide_bits index;
    int64_t index_bits;
} running_maximum;

INLINE running_maximum start_maximum(int64_t capacity) {
    running_maximum self = {.best = splat(-INFINITY), .index_bits = capacity - 1};
    EACH(i, W)
        self.index[i] = i;
    return self;
}

INLINE void offer(running_maximum *self, wide x) {
    self->best = larger(self->best, (wide)(((wide_bits)x & ~self->index_bits) | self->index));
    self->index += W;
}

INLINE ptrdiff_t index_of_maximum(const running_maximum *self) {
    const double largest = largest_lane(self->best);
    int64_t bits;
    memcpy(&bits, &largest, sizeof bits);
    return bits & self->index_bits;
}

/* The tiny terms below keep a zero with its index from being subnormal, which a caller's
 * floating-point mode may flush. */
static void support(const double *vertices, int32_t count, const double *direction, double *point) {
    const wide x = splat(direction[0]), y = splat(direction[1]), z = splat(direction[2]);
    running_maximum farthest = start_maximum(MNP_MAX_HULL_VERTICES);
    for (const double *at = vertices; at < vertices + 3 * (ptrdiff_t)count;
         at += 3 * MNP_POINT_GROUP)
        EACH(part, MNP_POINT_GROUP / W) {
            const double *own = at + part * W;
            offer(&farthest, 1e-100 + load(own) * x + load(own + MNP_POINT_GROUP) * y +
                                 load(own + 2 * MNP_POINT_GROUP) * z);
        }
    const ptrdiff_t found = index_of_maximum(&farthest);
    EACH(i, 3)
        point[i] =
            vertices[(found / MNP_POINT_GROUP * 3 + i) * MNP_POINT_GROUP + found % MNP_POINT_GROUP];
}

INLINE void load_pose(const double *poses, int32_t body, wide *pose) {
    EACH(i, MNP_POSE_VECTORS)
        pose[i] = load(poses + ((ptrdiff_t)(body - MNP_WORLD) * MNP_POSE_VECTORS + i) * W);
}

INLINE void place_point(const wide *pose, const double *point, wide *placed) {
    EACH(i, 3)
        placed[i] = pose[9 + i] + pose[3 * i] * point[0] + pose[3 * i + 1] * point[1] +
                    pose[3 * i + 2] * point[2];
}

static void place_bodies(const mnp_tree *tree, const double *joints, double *poses) {
    for (int32_t j = 0; j < tree->count; j++) {
        const mnp_joint *joint = tree->joints + j;
        const double *L = joint->placement.rotation;
        const wide q = load(joints + (ptrdiff_t)j * W);
        double *out = poses + (ptrdiff_t)(j - MNP_WORLD) * MNP_POSE_VECTORS * W;
        wide parent[MNP_POSE_VECTORS], p[3], sine, cosine, c = splat(1), s = splat(0);
        if (!joint->prismatic) {
            sine_and_cosine(reduce_half_angle(q * 0.5), &sine, &cosine);
            c = cosine * cosine - sine * sine;
            s = (sine + sine) * cosine;
        }
        load_pose(poses, joint->parent, parent);
        place_point(parent, joint->placement.position, p);
        EACH(i, 3) {
            wide row[3];
            EACH(k, 3)
                row[k] = parent[3 * i] * L[k] + parent[3 * i + 1] * L[3 + k] +
                         parent[3 * i + 2] * L[6 + k];
            store(out + 3 * i * W, row[0] * c + row[1] * s);
            store(out + (3 * i + 1) * W, row[1] * c - row[0] * s);
            store(out + (3 * i + 2) * W, row[2]);
            store(out + (9 + i) * W, joint->prismatic ? p[i] + row[2] * q : p[i]);
        }
    }
}

static void sample_line(const double *starts, const double *changes, int32_t count,
                        const double *times, double shift, double *joints) {
    const wide t = load(times) + shift;
    for (ptrdiff_t j = 0; j < count; j++)
        store(joints + j * W, starts[j] + changes[j] * t);
}

static void place_parts(const double *poses, const mnp_part *parts, int32_t count,
                        const double *margins, double *centers, mnp_bounds *bounds) {
    wide below[3], above[3];
    EACH(i, 3)
        below[i] = above[i] = splat(-INFINITY);
    for (int32_t n = 0; n < count; n++) {
        wide pose[MNP_POSE_VECTORS], center[3];
        const double reach = parts[n].bound.outer + margins[n];
        load_pose(poses, parts[n].body, pose);
        place_point(pose, parts[n].bound.center, center);
        EACH(i, 3) {
            store(centers + (3 * (ptrdiff_t)n + i) * W, center[i]);
            below[i] = larger(below[i], reach - center[i]);
            above[i] = larger(above[i], reach + center[i]);
        }
    }
    EACH(i, 3) {
        bounds->lower[i] = -largest_lane(below[i]);
        bounds->upper[i] = largest_lane(above[i]);
    }
}

static uint64_t overlapping_boxes(const double *boxes, int32_t count, const mnp_bounds *bounds) {
    uint64_t found = 0;
    for (int32_t first = 0; first < count; first += W) {
        const double *at = boxes + (ptrdiff_t)first / MNP_POINT_GROUP * 6 * MNP_POINT_GROUP +
                           first % MNP_POINT_GROUP;
        wide gap = splat(-INFINITY);
        EACH(i, 3)
            gap = larger(gap, larger(load(at + i * MNP_POINT_GROUP) - bounds->upper[i],
                                     bounds->lower[i] - load(at + (3 + i) * MNP_POINT_GROUP)));
        found |= (uint64_t)lane_bits(at_most(gap, splat(0))) << first;
    }
    return found;
}

/* The squared distance from a point in the world to an envelope without its radius. */
INLINE wide squared_distance(const mnp_envelope *envelope, const wide *point) {
    const double *R = envelope->pose.rotation;
    wide offset[3], x[3], beyond[3];
    EACH(i, 3)
        offset[i] = point[i] - envelope->pose.position[i];
    EACH(i, 3)
        x[i] = offset[0] * R[i] + offset[1] * R[3 + i] + offset[2] * R[6 + i];
    if (envelope->is_cylinder) {
        x[0] = square_root(x[0] * x[0] + x[1] * x[1]);
        x[1] = splat(0);
    }
    EACH(i, 3)
        beyond[i] =
            larger(larger(envelope->box.lower[i] - x[i], x[i] - envelope->box.upper[i]), splat(0));
    return dot3(beyond, beyond);
}

INLINE uint32_t within(wide square, double reach) {
    return lane_bits(at_most(square, splat(reach * reach)));
}

/* Adds what one pair of balls shows; `inner` may be negative. */
INLINE void judge(wide square, double outer, double inner, mnp_lane_verdict *verdict) {
    verdict->near |= within(square, outer);
    verdict->hit |= lane_bits(less(square, splat(inner * fabs(inner))));
}

static uint64_t near_envelopes(const double *center, double reach, const mnp_envelope *envelopes,
                               uint64_t candidates, uint32_t lanes) {
    const wide point[3] = {load(center), load(center + W), load(center + 2 * W)};
    uint64_t found = 0;
    for (; candidates; candidates &= candidates - 1) {
        const int i = __builtin_ctzll(candidates);
        const wide square = squared_distance(envelopes + i, point);
        found |= (uint64_t)((within(square, reach + envelopes[i].radius) & lanes) != 0) << i;
    }
    return found;
}

static mnp_lane_verdict sift_envelope(const double *poses, int32_t body, const mnp_cover *cover,
                                      const mnp_envelope *envelope, double margin, uint32_t lanes) {
    const double outer = envelope->radius + margin;
    const double inner = envelope->is_exact ? envelope->radius : -1e30;
    wide pose[MNP_POSE_VECTORS], center[3];
    mnp_lane_verdict whole = {0}, verdict = {0};
    load_pose(poses, body, pose);
    place_point(pose, cover->bound.center, center);
    judge(squared_distance(envelope, center), cover->bound.outer + outer,
          cover->bound.inner + inner, &whole);
    if (!(whole.near & lanes) || cover->count == 0)
        return whole;
    for (const mnp_ball *ball = cover->balls; ball < cover->balls + cover->count; ball++) {
        place_point(pose, ball->center, center);
        judge(squared_distance(envelope, center), ball->outer + outer, ball->inner + inner,
              &verdict);
    }
    return (mnp_lane_verdict){whole.near & verdict.near, whole.hit | verdict.hit};
}

static uint64_t near_parts(const double *centers, const mnp_index_pair *pairs,
                           const double *reaches, int32_t count, uint32_t lanes) {
    uint64_t found = 0;
    for (int32_t n = 0; n < count; n++) {
        wide offset[3];
        EACH(i, 3)
            offset[i] = load(centers + (3 * (ptrdiff_t)pairs[n].first + i) * W) -
                        load(centers + (3 * (ptrdiff_t)pairs[n].second + i) * W);
        found |= (uint64_t)((within(dot3(offset, offset), reaches[n]) & lanes) != 0) << n;
    }
    return found;
}

/* A point of the first body, in the second. */
INLINE void carry_over(const wide *from, const wide *to, const double *point, wide *carried) {
    wide placed[3];
    place_point(from, point, placed);
    EACH(i, 3)
        placed[i] -= to[9 + i];
    unrotate(to, placed, carried);
}

INLINE void judge_balls(const wide *center, const mnp_ball *a, const mnp_ball *b, double margin,
                        mnp_lane_verdict *verdict) {
    const wide offset[3] = {center[0] - b->center[0], center[1] - b->center[1],
                            center[2] - b->center[2]};
    judge(dot3(offset, offset), a->outer + b->outer + margin, a->inner + b->inner, verdict);
}

/* The cover with fewer balls is carried over. */
static mnp_lane_verdict sift_covers(const double *poses, mnp_index_pair bodies, const mnp_cover *a,
                                    const mnp_cover *b, double margin, uint32_t lanes) {
    const bool swaps = a->count > b->count;
    const mnp_cover *few = swaps ? b : a, *many = swaps ? a : b;
    wide from[MNP_POSE_VECTORS], to[MNP_POSE_VECTORS], center[3];
    mnp_lane_verdict whole = {0}, verdict = {0};
    load_pose(poses, swaps ? bodies.second : bodies.first, from);
    load_pose(poses, swaps ? bodies.first : bodies.second, to);
    carry_over(from, to, few->bound.center, center);
    judge_balls(center, &few->bound, &many->bound, margin, &whole);
    if (!(whole.near & lanes) || many->count == 0)
        return whole;
    for (int32_t j = 0; j < many->count; j++)
        judge_balls(center, &few->bound, many->balls + j, margin, &verdict);
    whole = (mnp_lane_verdict){whole.near & verdict.near, whole.hit | verdict.hit};
    if (!(whole.near & lanes) || few->count == 0)
        return whole;
    verdict.near = 0;
    for (const mnp_ball *ball = few->balls; ball < few->balls + few->count; ball++) {
        carry_over(from, to, ball->center, center);
        for (int32_t j = 0; j < many->count; j++)
            judge_balls(center, ball, many->balls + j, margin, &verdict);
    }
    return (mnp_lane_verdict){whole.near & verdict.near, whole.hit | verdict.hit};
}

static int32_t nearest_point(const double *points, int32_t count, int32_t dimension,
                             const double *x) {
    running_maximum nearest = start_maximum(MNP_MAX_SCANNED_POINTS);
    for (ptrdiff_t first = 0; first < count; first += MNP_POINT_GROUP)
        EACH(part, MNP_POINT_GROUP / W) {
            const double *at = points + first * dimension + part * W;
            wide square = splat(-1e-100);
            for (ptrdiff_t i = 0; i < dimension; i++) {
                const wide offset = load(at + i * MNP_POINT_GROUP) - x[i];
                square -= offset * offset;
            }
            offer(&nearest, square);
        }
    return (int32_t)index_of_maximum(&nearest);
}

#endif
