/* Payloads: masses that a state adds to the model's bodies. */
#include "dynamics/state.h"

static void reload(manip_state *state, int32_t frame) {
    mnp_load_lane(state, mnp_frame_lane(state, frame));
    state->work.known &= MNP_KNOWN_VELOCITIES | MNP_KNOWN_BIASES;
    state->has_inertia = state->model->has_inertia;
    for (int32_t i = 0; i < state->payload_count; i++)
        state->has_inertia |= state->payloads[i].inertia.mass > 0;
}

static int32_t find_payload(const manip_state *state, int32_t frame) {
    int32_t i = 0;
    while (i < state->payload_count && state->payloads[i].frame != frame)
        i++;
    return i;
}

mnp_inertia mnp_state_payload(const manip_state *state, int32_t frame) {
    const int32_t slot = find_payload(state, frame);
    if (slot == state->payload_count)
        return (mnp_inertia){0};
    const mnp_pose body_in_frame = mnp_pose_inverse(&state->model->frames[frame].offset);
    return mnp_inertia_move(&body_in_frame, &state->payloads[slot].inertia);
}

/* Symmetric and positive semi-definite, to the rounding of single precision. */
static bool is_inertia(const double *J) {
    const double trace = J[0] + J[4] + J[8], slack = 1e-6 * trace;
    double normal[3];
    mnp_cross(J + 3, J + 6, normal);
    bool valid = trace >= 0 && mnp_dot3(J, normal) >= -slack * trace * trace;
    for (ptrdiff_t i = 0; i < 3; i++) {
        const ptrdiff_t j = (i + 1) % 3;
        valid &= J[4 * i] >= 0 && fabs(J[3 * i + j] - J[3 * j + i]) <= slack &&
                 J[4 * i] * J[4 * j] - J[3 * i + j] * J[3 * i + j] >= -slack * trace;
    }
    return valid;
}

manip_status manip_state_set_payload(manip_state *state, int32_t frame, double mass,
                                     const double *center, const double *inertia) {
    if (!state || !mnp_is_frame(state, frame))
        return MANIP_ERROR_ARGUMENT;
    if (!mnp_is_sane(mass) || mnp_check_optional(center, 3) || mnp_check_optional(inertia, 9))
        return MANIP_ERROR_NOT_FINITE;
    if (mass < 0 || (inertia && !is_inertia(inertia)))
        return MANIP_ERROR_ARGUMENT;
    const int32_t slot = find_payload(state, frame);
    if (slot == state->payload_capacity)
        return MANIP_ERROR_CAPACITY;
    const mnp_inertia own = mnp_inertia_make(mass, center, inertia);
    state->payloads[slot] =
        (mnp_payload){frame, mnp_inertia_move(&state->model->frames[frame].offset, &own)};
    state->payload_count += slot == state->payload_count;
    reload(state, frame);
    return MANIP_OK;
}

manip_status manip_state_clear_payload(manip_state *state, int32_t frame) {
    if (!state || !mnp_is_frame(state, frame))
        return MANIP_ERROR_ARGUMENT;
    const int32_t slot = find_payload(state, frame);
    if (slot < state->payload_count) {
        state->payloads[slot] = state->payloads[--state->payload_count];
        reload(state, frame);
    }
    return MANIP_OK;
}

/* Copies the loaded inertias themselves, so the target needs no room for payloads. */
manip_status mnp_state_copy_loads(manip_state *target, const manip_state *source) {
    if (target->model != source->model)
        return MANIP_ERROR_OTHER_MODEL;
    for (int32_t lane = 0; lane < source->work.lanes->count; lane += MNP_GROUP)
        memmove(mnp_lane_at(&target->work, lane, MNP_OWN_INERTIA),
                mnp_lane_at(&source->work, lane, MNP_OWN_INERTIA), MNP_GROUP * sizeof(mnp_inertia));
    mnp_copy(source->work.gravity, 3, target->work.gravity);
    mnp_copy(source->current, 3, target->current);
    target->has_inertia = source->has_inertia;
    target->work.known &= MNP_KNOWN_VELOCITIES | MNP_KNOWN_BIASES;
    return MANIP_OK;
}

bool mnp_state_has_payloads(const manip_state *state) {
    return state->payload_count > 0;
}

mnp_load_summary mnp_state_load_summary(const manip_state *state) {
    mnp_load_summary summary = {.payloads = {0}};
    mnp_copy(state->work.gravity, 3, summary.gravity);
    for (int32_t i = 0; i < state->payload_count; i++) {
        const mnp_inertia *inertia = &state->payloads[i].inertia;
        summary.payloads[0] += inertia->mass;
        summary.payloads[1] +=
            inertia->rotational[0] + inertia->rotational[3] + inertia->rotational[5];
        summary.payloads[2] += inertia->mass * state->model->frames[state->payloads[i].frame].body;
    }
    return summary;
}
