/* A robot can stop without a step while its capture point ξ = c + T ċ lies in the support region.
 * So for each edge, with its outward normal e and the distance d inside it,
 *
 *     e · (ċ + T c̈) ≤ gain (d − margin)
 *
 * Within the margin, it asks for no more than a centre of pressure on the edge can give. Outside
 * the whole polygon it lets go, as only a step would help. */
#include "controller/limits/limit.h"

static int64_t max_rows(const mnp_limit *self) {
    return mnp_max_corners(self->torque_map->contacts);
}

static double allowed_rate(const mnp_balance *balance, double distance) {
    if (distance < 0 && balance->capture_margin < 0)
        return -MNP_BALANCE_GAIN * mnp_greater(distance, balance->capture_margin);
    const double room = mnp_greater(distance, balance->capture_margin);
    return mnp_greater(MNP_BALANCE_GAIN * (distance - balance->margin),
                       -MNP_BALANCE_RECOVERY * room / balance->polygon.time);
}

static manip_status append(const mnp_limit *self, mnp_pass pass, mnp_hqp_inequalities *rows) {
    const mnp_balance *balance = self->balance;
    const mnp_support_polygon *polygon = &balance->polygon;
    manip_status flags = MANIP_OK;
    if (polygon->corner_count < 3 || polygon->leans || !(polygon->time > 0) ||
        (pass.derivative == MNP_VELOCITIES && !pass.is_step))
        return flags;
    for (int32_t i = 0; i < polygon->corner_count; i++) {
        const double *a = polygon->corners[i],
                     *b = polygon->corners[(i + 1) % polygon->corner_count];
        double e[] = {b[1] - a[1], a[0] - b[0], 0};
        mnp_scale(1 / mnp_length3(e), 2, e);
        const double standing = mnp_dot(e, a, 2);
        const double distance = standing - mnp_dot3(e, polygon->capture);
        mnp_rotate(polygon->pose.rotation, e, e);
        const double rate = allowed_rate(balance, distance);
        const double upper = pass.is_step
                                 ? mnp_greater(standing - balance->margin, 0)
                                 : (rate - mnp_dot3(e, balance->velocity)) / polygon->time -
                                       mnp_dot3(e, balance->bias);
        const mnp_row_label label = {{self->kind, i}, MNP_BALANCE_FIRMNESS};
        mnp_apply_transposed(self->context->k, &balance->J, e,
                             mnp_inequalities_append(rows, -INFINITY, upper, label));
        flags |= distance < 0 ? MANIP_OUTSIDE_LIMIT : MANIP_OK;
    }
    return flags;
}

static void append_room(const mnp_limit *self, mnp_hqp_inequalities *rows) {
    append(self, MNP_STEP_PASS, rows);
}

const mnp_limit_type mnp_balance_limit = {
    .max_rows = max_rows, .append = append, .append_room = append_room};
