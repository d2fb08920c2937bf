/* The articulated-body factor of M (Featherstone, 1983) and the sweeps that solve with it, all
 * linear in the joints.
 *
 * A joint has to wait for its children, so here a vector holds a row of a 6x6 inertia, or one
 * number from each of several right-hand sides. In the common frame no transform is left. For the
 * joint forces b, with sums over a joint's children:
 *
 *     IA = I + Σ (IA − U Uᵀ / D)      U = IA S      D = S · U + armature
 *     P  =     Σ (P + U u / D)        u = b − S · P
 *     x  = (u − U · A) / D            A = the sum of S x over the ancestors */
#ifndef MNP_KERNEL_VECTOR_ARTICULATED_H
#define MNP_KERNEL_VECTOR_ARTICULATED_H

#include "kernel/vector/limbs.h"

/* Six vectors of a lane's slot. */
INLINE wide *slot_of(const mnp_work *work, int32_t lane, ptrdiff_t part) {
    const ptrdiff_t slot = work->lanes->lane[lane].slot;
    return (wide *)(work->slots + 6 * (slot * MNP_SLOT_COLUMNS + W * part));
}

INLINE void pass_up(wide *slot, bool starts, const wide *rows) {
    EACH(r, 6)
        slot[r] = starts ? rows[r] : slot[r] + rows[r];
}

/* Inward, a first child comes just before its parent and leaves its contribution in the registers.
 * The others sum theirs in the parent's slot, which the last child starts. */
INLINE void pass_to_parent(const mnp_work *work, const mnp_lane *lanes, int32_t lane,
                           wide (*rows)[6], ptrdiff_t parts) {
    const int32_t parent = lanes[lane].parent;
    if (parent >= 0 && parent != lane - 1) {
        const bool last = lanes[lane].end == lanes[parent].end;
        EACH(part, parts)
            pass_up(slot_of(work, parent, part), last, rows[part]);
    }
}

INLINE void gather_children(const mnp_work *work, int32_t lane, wide (*rows)[6], ptrdiff_t parts) {
    const mnp_lane *own = &work->lanes->lane[lane];
    if (own->end == lane + 1) {
        EACH(part, parts) {
            EACH(r, 6)
                rows[part][r] = splat(0);
        }
    } else if (own->branches) {
        EACH(part, parts) {
            EACH(r, 6)
                rows[part][r] += slot_of(work, lane, part)[r];
        }
    }
}

/* Adds a part of each row of a body's 6x6 inertia. */
INLINE void add_inertia_rows(const double *lane_at, ptrdiff_t part, wide *rows) {
    /* Which of the ten numbers, counted from 1 and with its sign, goes where. */
    static const int entries[6][6] = {{1, 0, 0, 0, 4, -3}, {0, 1, 0, -4, 0, 2},
                                      {0, 0, 1, 3, -2, 0}, {0, -4, 3, 5, 6, 7},
                                      {4, 0, -2, 6, 8, 9}, {-3, 2, 0, 7, 9, 10}};
    static const mnp_lane_row unit[6] = {{1}, {0, 1}, {0, 0, 1}, {[3] = 1}, {[4] = 1}, {[5] = 1}};
    const double *inertia = lane_at + (ptrdiff_t)MNP_GROUP * MNP_INERTIA;
    EACH(r, 6) {
        wide row = splat(0);
        EACH(c, 6) {
            const ptrdiff_t entry = entries[r][c];
            if (entry > 0 && c / W == part)
                row += load(unit[c] + W * part) * inertia[MNP_GROUP * (entry - 1)];
            if (entry < 0 && c / W == part)
                row -= load(unit[c] + W * part) * inertia[MNP_GROUP * (-entry - 1)];
        }
        rows[r] += row;
    }
}

INLINE void gather_inertia(const mnp_work *work, int32_t lane, wide (*rows)[6]) {
    gather_children(work, lane, rows, PARTS);
    EACH(part, PARTS)
        add_inertia_rows(mnp_lane_at(work, lane, 0), part, rows[part]);
}

INLINE wide motion_dot(const double *lane_at, const wide *x) {
    wide S[6];
    broadcast(lane_at, MNP_MOTION, 6, S);
    return dot6(S, x);
}

/* S · x, for an S that is zero outside its `count` numbers from `from`, which are 3 or 6. */
#define PARTIAL_DOT(S, x, from, count)                                                             \
    ((count) == 6 ? ((S)[0] * (x)[0] + (S)[1] * (x)[1] + (S)[2] * (x)[2]) +                        \
                        ((S)[3] * (x)[3] + (S)[4] * (x)[4] + (S)[5] * (x)[5])                      \
                  : (S)[from] * (x)[from] + (S)[(from) + 1] * (x)[(from) + 1] +                    \
                        (S)[(from) + 2] * (x)[(from) + 2])

/* Frees one joint, unless its pivot is not above `tolerance`, or that is negative. Fails in the
 * first case. */
INLINE bool eliminate(const mnp_work *work, int32_t lane, double tolerance, const double *forces,
                      wide (*rows)[6], ptrdiff_t from, ptrdiff_t count) {
    const double b = forces ? forces[mnp_lane_coordinate(work->lanes, lane)] : 0;
    double *pivot = work->pivots[lane], S[6], numbers[6];
    wide U[PARTS];
    mnp_lane_read(work, lane, MNP_MOTION, 6, S);
    EACH(part, PARTS) {
        U[part] = PARTIAL_DOT(S, rows[part], from, count);
        store(pivot + W * part, U[part]);
    }
    /* Loads take the numbers out of the vector without the shuffle unit, which the sums need. */
    __asm__("" : "+m"(*(mnp_lane_row *)pivot));
    EACH(c, 6)
        numbers[c] = pivot[c];
    U[PARTS - 1] -= keep(column_mask(W * (PARTS - 1), SEVENTH), splat(b));
    const double D = PARTIAL_DOT(S, numbers, from, count) +
                     (count == 6 ? work->lanes->lane[lane].armature : -0.0);
    const bool moves = tolerance >= 0 && D > tolerance;
    const double inverse = moves ? 1 / D : 0;
    EACH(part, PARTS) {
        U[part] *= inverse;
        EACH(r, 6)
            rows[part][r] -= U[part] * numbers[r];
        store(pivot + W * part, U[part]);
    }
    pivot[INVERSE_PIVOT] = inverse;
    return moves || tolerance < 0;
}

/* A floating base has its inertia in its last lane, and each of its S is half zeros. */
INLINE int32_t eliminate_base(const mnp_work *work, const double *tolerance, const double *b,
                              wide (*rows)[6]) {
    int32_t massless = -1;
    gather_inertia(work, MNP_BASE_LANES - 1, rows);
    EACH(step, MNP_BASE_LANES) {
        const int32_t lane = MNP_BASE_LANES - 1 - (int32_t)step;
        if (!eliminate(work, lane, tolerance[lane], b, rows, lane < 3 ? 0 : 3, 3) && massless < 0)
            massless = lane;
    }
    return massless;
}

/* Over the lanes from `end` down to `first`, whose contribution is left in `last`. Returns the
 * outermost lane that moves no mass, or -1. */
static int32_t eliminate_range(mnp_work *work, int32_t first, int32_t end, const double *tolerance,
                               const double *b, wide (*last)[6]) {
    inertias(work);
    const mnp_work own = *work;
    wide rows[PARTS][6] = {{{0}}};
    wide limb_rows[W][PARTS][6];
    int32_t massless = -1;
    for (int32_t lane = end - 1; lane >= first && lane >= own.lanes->base_lanes; lane--) {
        /* A set of limbs may reach beyond any range but the whole. */
        const mnp_limb *limb = first == 0 ? own.lanes->lane[lane].limb : NULL;
        int32_t failed = -1;
        if (limb) {
            if (limb->place == 0)
                failed = eliminate_limbs(work, &limb->set, tolerance, b, limb_rows);
            EACH(part, PARTS) {
                EACH(r, 6)
                    rows[part][r] = limb_rows[limb->place][part][r];
            }
            lane = limb->top;
        } else {
            gather_inertia(&own, lane, rows);
            failed = eliminate(&own, lane, tolerance[lane], b, rows, 0, 6) ? -1 : lane;
        }
        massless = failed > massless ? failed : massless;
        pass_to_parent(&own, own.lanes->lane, lane, rows, PARTS);
    }
    if (first < own.lanes->base_lanes) {
        const int32_t failed = eliminate_base(&own, tolerance, b, rows);
        return failed > massless ? failed : massless;
    }
    EACH(part, PARTS) {
        EACH(r, 6)
            last[part][r] = rows[part][r];
    }
    return massless;
}

/* The outward sweep for the right-hand side that went through the factoring. */
static void accelerate(const mnp_work *work, double *x) {
    const mnp_lane *lanes = work->lanes->lane;
    double A[6] = {0}, S[6];
    for (int32_t lane = 0; lane < work->lanes->count; lane++) {
        const double *U = work->pivots[lane];
        const int32_t parent = lanes[lane].parent;
        if (parent != lane - 1)
            EACH(c, 6)
                A[c] = parent < 0 ? 0 : ((const double *)slot_of(work, parent, 0))[c];
        const double own = (-U[SEVENTH] - U[0] * A[0] - U[1] * A[1]) - (U[2] * A[2] + U[3] * A[3]) -
                           (U[4] * A[4] + U[5] * A[5]);
        x[mnp_lane_coordinate(work->lanes, lane)] = own;
        mnp_lane_read(work, lane, MNP_MOTION, 6, S);
        EACH(c, 6)
            A[c] += own * S[c];
        if (lanes[lane].branches)
            memcpy(slot_of(work, lane, 0), A, sizeof A);
    }
}

static int32_t factor(mnp_work *work, const double *tolerance, const double *b, double *x) {
    wide rows[PARTS][6];
    const int32_t massless = eliminate_range(work, 0, work->lanes->count, tolerance, b, rows);
    if (b && massless < 0)
        accelerate(work, x);
    return massless;
}

static void articulated_inertia(mnp_work *work, int32_t lane, const double *tolerance, double *IA) {
    wide rows[PARTS][6];
    eliminate_range(work, lane + 1, work->lanes->lane[lane].end, tolerance, NULL, rows);
    gather_inertia(work, lane, rows);
    for (int i = 0; i < 36; i++)
        IA[i] = rows[i % 6 / W][i / 6][i % 6 % W];
}

/* The sweeps take a few vectors of columns at a time, so that their chains of dependent steps
 * overlap, but no more than stay in registers from a lane to the next. */
enum { MAX_CHUNKS = W == 8 ? 3 : 2 };
_Static_assert(MAX_CHUNKS *W <= MNP_SLOT_COLUMNS && PARTS * W <= MNP_SLOT_COLUMNS, "slots fit");

/* Leaves scale u / D in B. Unless `tip` is negative, only it and its ancestors have forces. */
INLINE void sweep_inward(const mnp_work *work, double scale, int32_t tip, mnp_output B,
                         int32_t columns, ptrdiff_t chunks) {
    const mnp_lane *lanes = work->lanes->lane;
    const mnp_entry *coordinates = work->lanes->map.G.entries;
    wide P[MAX_CHUNKS][6] = {{{0}}};
    for (int32_t lane = tip < 0 ? work->lanes->count - 1 : tip; lane >= 0;
         lane = tip < 0 ? lane - 1 : lanes[lane].parent) {
        const double *U = work->pivots[lane], *lane_at = mnp_lane_at(work, lane, 0);
        double *row = B.at + coordinates[lane].column * B.stride;
        if (tip < 0)
            gather_children(work, lane, P, chunks);
        wide u[MAX_CHUNKS];
        EACH(k, chunks) {
            const int32_t count = k + 1 < chunks ? W : columns - W * (int32_t)k;
            u[k] = scale * load_first(row + W * k, count) - motion_dot(lane_at, P[k]);
            EACH(c, 6)
                P[k][c] += u[k] * U[c];
            u[k] *= U[INVERSE_PIVOT];
        }
        EACH(k, chunks)
            store_first(row + W * k, u[k], k + 1 < chunks ? W : columns - W * (int32_t)k);
        if (tip < 0)
            pass_to_parent(work, lanes, lane, P, chunks);
    }
}

INLINE void sweep_outward(const mnp_work *work, mnp_output B, int32_t columns, ptrdiff_t chunks) {
    const mnp_lane *lanes = work->lanes->lane;
    const mnp_entry *coordinates = work->lanes->map.G.entries;
    wide A[MAX_CHUNKS][6] = {{{0}}};
    for (int32_t lane = 0, count = work->lanes->count; lane < count; lane++) {
        const int32_t parent = lanes[lane].parent;
        double *row = B.at + coordinates[lane].column * B.stride;
        if (parent != lane - 1) {
            EACH(k, chunks) {
                EACH(c, 6)
                    A[k][c] = parent < 0 ? splat(0) : slot_of(work, parent, k)[c];
            }
        }
        wide U[6], S[6], x[MAX_CHUNKS];
        EACH(c, 6)
            U[c] = splat(work->pivots[lane][c]);
        EACH(k, chunks) {
            x[k] = load_first(row + W * k, k + 1 < chunks ? W : columns - W * (int32_t)k) -
                   dot6(U, A[k]);
        }
        broadcast(mnp_lane_at(work, lane, 0), MNP_MOTION, 6, S);
        EACH(k, chunks) {
            store_first(row + W * k, x[k], k + 1 < chunks ? W : columns - W * (int32_t)k);
            EACH(c, 6)
                A[k][c] += x[k] * S[c];
        }
        if (lanes[lane].branches)
            EACH(k, chunks)
                pass_up(slot_of(work, lane, k), true, A[k]);
    }
}

static void solve(const mnp_work *work, double scale, int32_t tip, mnp_output B, int32_t columns) {
    const mnp_work own = *work;
    for (int32_t j = 0; j < columns; j += MAX_CHUNKS * W) {
        const mnp_output part = {B.at + j, B.stride};
        const int32_t count = columns - j < MAX_CHUNKS * W ? columns - j : MAX_CHUNKS * W;
        EACH(last, MAX_CHUNKS) {
            if ((count - 1) / W == last) {
                if (tip < 0)
                    sweep_inward(&own, scale, -1, part, count, last + 1);
                else
                    sweep_inward(&own, scale, tip, part, count, last + 1);
                sweep_outward(&own, part, count, last + 1);
            }
        }
    }
}

/* A free joint passes on f − U (S · f) / D of a wrench f: the force propagator. */
static int32_t propagate(const mnp_work *work, int32_t lane, int32_t first,
                         const mnp_matrix *wrenches, mnp_output Y) {
    int32_t up = lane;
    for (int32_t column = 0; column < 6; column += W) {
        wide f[6];
        EACH(c, 6)
            f[c] = load(wrenches->at + c * wrenches->stride + column);
        for (up = lane; up >= first; up = work->lanes->lane[up].parent) {
            const double *U = work->pivots[up];
            const wide joint_force = motion_dot(mnp_lane_at(work, up, 0), f);
            store_first(Y.at + (up - first) * Y.stride + column,
                        joint_force * sqrt(U[INVERSE_PIVOT]), 6 - column);
            EACH(c, 6)
                f[c] -= joint_force * U[c];
        }
        EACH(c, 6)
            store(wrenches->at + c * wrenches->stride + column, f[c]);
    }
    return up;
}

#endif
