/* The constraint Jacobian A, the bias Ȧ v and the position error at a state.
 *
 * A constraint between frames has A = S J and Ȧ = S J̇ + Ṡ J, where J is the Jacobian of its frame
 * as seen from its reference, and each row of S is the wrench of a unit multiplier. */
#include "base/status.h"
#include "constraint/constraint_set.h"
#include "math/pose.h"

enum { LINEAR_AXES = 7, DRIFT_MARGIN = 10, MAX_WIDENING = 100 };

static mnp_relative_motion frame_motion(manip_constraint_set *set, manip_state *state,
                                        const mnp_constraint *item, bool with_rate) {
    if (item->reference != MANIP_WORLD)
        return mnp_frame_relative(state, item->frame, item->reference, &set->J,
                                  with_rate ? &set->J_rate : NULL);
    mnp_frame_jacobian(state, item->frame, NULL, &set->J);
    if (with_rate)
        mnp_frame_jacobian_rate(state, item->frame, NULL, &set->J_rate);
    return mnp_frame_motion(state, item->frame);
}

static void column(const double *R, int32_t index, double *axis) {
    mnp_set3(axis, R[index], R[3 + index], R[6 + index]);
}

/* Along an axis e of the anchor, the point at `lever` from the frame's origin moves at
 * e · (v + ω × lever) = (e, lever × e) · twist. Returns the number of rows. */
static int32_t select_linear(manip_constraint_set *set, const mnp_constraint *item,
                             const mnp_relative_motion *motion) {
    double lever[3], lever_rate[3], displacement[3];
    mnp_rotate(motion->pose.rotation, item->offset.position, lever);
    mnp_cross(motion->twist + 3, lever, lever_rate);
    mnp_add3(motion->pose.position, -1, item->anchor.position, displacement);
    mnp_add3(displacement, 1, lever, displacement);
    int32_t row = 0;
    for (int32_t i = 0; i < 3; i++) {
        if (!(item->axes >> i & 1))
            continue;
        double *wrench = mnp_row(&set->selection, row);
        double *rate = mnp_row(&set->selection_rate, row);
        double axis[3];
        column(item->anchor.rotation, i, axis);
        mnp_copy(axis, 3, wrench);
        mnp_cross(lever, axis, wrench + 3);
        mnp_zero(rate, 3);
        mnp_cross(lever_rate, axis, rate + 3);
        set->rows.error[item->first + row] = mnp_dot3(axis, displacement);
        set->row_scales[item->first + row++] = 1 / set->model->reach;
    }
    return row;
}

/* The error of the locked angular axes (bits 0 to 2), for the rotation R relative to the anchor. */
static void angular_error(uint32_t locked, const double *R, double *error) {
    if (locked == 7) {
        mnp_rotation_log(R, error);
    } else if (__builtin_popcount(locked) == 2) {
        int32_t free_axis = __builtin_ctz(~locked);
        double axis[3] = {0}, frame_axis[3];
        axis[free_axis] = 1;
        column(R, free_axis, frame_axis);
        mnp_rotation_between(axis, frame_axis, error);
    } else {
        int32_t i = __builtin_ctz(locked), j = (i + 1) % 3, k = (i + 2) % 3;
        error[i] = atan2(R[3 * k + j] - R[3 * j + k], R[3 * j + j] + R[3 * k + k]);
    }
}

/* The twist about one axis e, which the frame carries to z, changes at ω · (e + z) / (1 + e · z).
 * `moment` arrives as e. */
static void bisect(const double *z, const double *omega, double *moment, double *rate) {
    double z_rate[3];
    mnp_cross(omega, z, z_rate);
    double inverse = 1 / fmax(1 + mnp_dot3(moment, z), 1e-12);
    double growth = mnp_dot3(moment, z_rate);
    for (int32_t i = 0; i < 3; i++) {
        moment[i] = (moment[i] + z[i]) * inverse;
        rate[i] = (z_rate[i] - growth * moment[i]) * inverse;
    }
}

static void select_angular(manip_constraint_set *set, const mnp_constraint *item,
                           const mnp_relative_motion *motion, int32_t row) {
    uint32_t locked = item->axes >> 3;
    mnp_pose held = mnp_compose(&motion->pose, &item->offset);
    mnp_pose to_anchor = mnp_pose_inverse(&item->anchor);
    mnp_pose relative = mnp_compose(&to_anchor, &held);
    double error[3] = {0};
    angular_error(locked, relative.rotation, error);
    for (int32_t i = 0; i < 3; i++) {
        if (!(locked >> i & 1))
            continue;
        double *wrench = mnp_row(&set->selection, row);
        double *rate = mnp_row(&set->selection_rate, row);
        mnp_zero(wrench, 3);
        column(item->anchor.rotation, i, wrench + 3);
        mnp_zero(rate, 6);
        if (locked == 1U << i) {
            double moved_axis[3];
            column(held.rotation, i, moved_axis);
            bisect(moved_axis, motion->twist + 3, wrench + 3, rate + 3);
        }
        set->rows.error[item->first + row] = error[i];
        set->row_scales[item->first + row++] = 1;
    }
}

static void fill_from_frames(manip_constraint_set *set, manip_state *state,
                             const mnp_constraint *item, bool with_rate) {
    mnp_relative_motion motion = frame_motion(set, state, item, with_rate);
    int32_t linear_rows = select_linear(set, item, &motion);
    if (item->axes > LINEAR_AXES)
        select_angular(set, item, &motion, linear_rows);
    mnp_matrix S = mnp_rows(&set->selection, 0, item->rows);
    mnp_matrix S_rate = mnp_rows(&set->selection_rate, 0, item->rows);
    mnp_matrix A = mnp_rows(&set->rows.A, item->first, item->rows);
    mnp_multiply(set->kernels, &S, &set->J, &A);
    for (int32_t i = 0; i < item->rows; i++)
        set->rows.bias[item->first + i] =
            mnp_dot6(mnp_row(&S, i), motion.bias) + mnp_dot6(mnp_row(&S_rate, i), motion.twist);
    if (with_rate) {
        mnp_matrix A_rate = mnp_rows(&set->A_rate, item->first, item->rows);
        mnp_multiply(set->kernels, &S, &set->J_rate, &A_rate);
        mnp_add_product(set->kernels, 1, &S_rate, &set->J, &A_rate);
    }
}

/* The unit of a callback's rows is unknown, so their largest entry sets it. */
static void scale_callback_rows(manip_constraint_set *set, const mnp_constraint *item) {
    double largest = 0;
    for (int32_t i = 0; i < item->rows; i++)
        for (int32_t j = 0; j < set->nv; j++)
            largest =
                fmax(largest, fabs(mnp_row(&set->rows.A, item->first + i)[j]) * set->units[j]);
    for (int32_t i = 0; i < item->rows; i++)
        set->row_scales[item->first + i] = largest > 1 / MNP_LARGEST ? 1 / largest : 1;
}

static manip_status fill_from_callback(manip_constraint_set *set, manip_state *state,
                                       const mnp_constraint *item) {
    ptrdiff_t entries = (ptrdiff_t)item->rows * set->nv;
    double *error = set->rows.error + item->first;
    mnp_zero(error, item->rows);
    mnp_zero(set->callback_A, entries);
    mnp_zero(set->callback_rate, entries);
    manip_status status = item->callback(item->user, state, mnp_state_q(state), mnp_state_v(state),
                                         error, set->callback_A, set->callback_rate);
    if (!item->holonomic)
        mnp_zero(error, item->rows);
    if (status < 0 || mnp_check_array(error, item->rows) < 0 ||
        mnp_check_array(set->callback_A, entries) < 0 ||
        mnp_check_array(set->callback_rate, entries) < 0)
        return MANIP_ERROR_CALLBACK;
    mnp_matrix A = mnp_rows(&set->rows.A, item->first, item->rows);
    mnp_matrix A_rate = mnp_rows(&set->A_rate, item->first, item->rows);
    mnp_matrix_read(set->kernels, set->callback_A, item->rows, set->nv, &A);
    mnp_matrix_read(set->kernels, set->callback_rate, item->rows, set->nv, &A_rate);
    mnp_apply(set->kernels, &A_rate, mnp_state_v(state), set->rows.bias + item->first);
    scale_callback_rows(set, item);
    return MANIP_OK;
}

static void fill_with_zeros(manip_constraint_set *set, const mnp_constraint *item) {
    for (int32_t i = item->first; i < item->first + item->rows; i++) {
        mnp_zero(mnp_row(&set->rows.A, i), set->nv);
        mnp_zero(mnp_row(&set->A_rate, i), set->nv);
        set->rows.bias[i] = set->rows.error[i] = 0;
        set->row_scales[i] = 1;
    }
}

/* Rows that are redundant in a closed loop part by about as much as it has drifted open, which it
 * does inside every step of an integrator. The cap keeps a gap elsewhere from hiding a small loop.
 */
static double drifted_tolerance(const manip_constraint_set *set) {
    double tolerance = set->list->options.rank_tolerance, drift = 0;
    for (int32_t i = 0; i < set->m; i++) {
        double error = fabs(set->rows.error[i]) * set->row_scales[i];
        drift = error > drift ? error : drift;
    }
    return fmin(tolerance + DRIFT_MARGIN * drift, MAX_WIDENING * tolerance);
}

manip_status mnp_constraint_fill(manip_constraint_set *set, manip_state *state, bool with_rate) {
    for (int32_t i = 0; i < set->list->count; i++) {
        const mnp_constraint *item = &set->list->items[i];
        if (!item->enabled)
            fill_with_zeros(set, item);
        else if (!item->callback)
            fill_from_frames(set, state, item, with_rate);
        else if (fill_from_callback(set, state, item) < 0)
            return MANIP_ERROR_CALLBACK;
    }
    set->rank_tolerance = drifted_tolerance(set);
    return MANIP_OK;
}

manip_status mnp_constraint_evaluate(manip_constraint_set *own, manip_state *state,
                                     mnp_constraint_rows *rows) {
    *rows = own->rows;
    return mnp_constraint_fill(own, state, false);
}

manip_status manip_constraint_evaluate(manip_constraint_set *set, manip_state *state, double *error,
                                       double *A, double *bias) {
    manip_status status;
    if ((status = mnp_constraint_check(set, state)) < 0 ||
        (status = mnp_constraint_fill(set, state, false)) < 0)
        return status;
    if (error)
        mnp_copy(set->rows.error, set->m, error);
    if (A)
        mnp_matrix_write(set->kernels, &set->rows.A, A);
    if (bias)
        mnp_copy(set->rows.bias, set->m, bias);
    return MANIP_OK;
}
