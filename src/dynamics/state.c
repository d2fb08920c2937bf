/* Making a state and setting its q and v. */
#include "dynamics/state.h"

#include "base/options.h"
#include "base/ranges.h"

#include <stdlib.h>

/* With more coordinates, a sparse factor is faster than M⁻¹. */
enum { MAX_INVERTED = 16 };

enum { MAX_FRAMES = 256, MAX_PAYLOADS = 4096 };

static const manip_state_options defaults = {.size = sizeof defaults, .frames = 4, .payloads = 4};
static const mnp_struct_type options_type = {"manip_state_options", &defaults, "i3"};

manip_status manip_state_options_init(manip_state_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static double *allocate_vector(mnp_arena *arena, int32_t count) {
    return mnp_arena_alloc(arena, mnp_padded(count), sizeof(double));
}

/* Without a map the state's q and v are the lanes'. A floating base has one number more in q, which
 * lies just before the aligned rest. */
static void allocate_coordinates(manip_state *state, mnp_arena *arena) {
    const manip_model *model = state->model;
    double *q = allocate_vector(arena, MNP_GROUP + model->nv);
    state->work.q = q ? q + MNP_GROUP : NULL;
    state->q = q ? state->work.q - (model->nq - model->nv) : NULL;
    state->v = state->work.v = allocate_vector(arena, model->nv);
    if (!model->map.identity) {
        state->work.q = allocate_vector(arena, model->lanes->count);
        state->work.v = allocate_vector(arena, model->lanes->count);
    }
}

static void allocate(manip_state *state, mnp_arena *arena) {
    const mnp_lanes *lanes = state->model->lanes;
    const int32_t nv = state->nv, longest = nv > lanes->count ? nv : lanes->count;
    const int32_t inverted = state->dense ? nv : 0;
    const int32_t mapped = state->model->map.identity ? 0 : lanes->count;
    allocate_coordinates(state, arena);
    double **vectors[] = {&state->bias_forces, &state->pivot_tolerances, &state->lane_tolerances,
                          &state->input,       &state->vector,           &state->lane_input,
                          &state->lane_vector};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        *vectors[i] = allocate_vector(arena, longest);
    state->work.groups = mnp_arena_alloc(
        arena, (ptrdiff_t)mnp_padded(lanes->count) * MNP_GROUP_ROWS, sizeof(double));
    state->work.pivots = mnp_arena_alloc(arena, lanes->count, sizeof(mnp_lane_row));
    state->work.slots =
        mnp_arena_alloc(arena, 6 * (ptrdiff_t)lanes->slot_count * MNP_SLOT_COLUMNS, sizeof(double));
    state->column = mnp_arena_matrix(arena, 2 * inverted, MNP_GROUP);
    state->lane_rows = mnp_arena_matrix(arena, 6, mapped);
    for (int i = 0; i < 3; i++) {
        state->rows[i] = mnp_arena_matrix(arena, 6, longest > 6 ? longest : 6);
        state->inner_rows[i] = mnp_arena_matrix(arena, 6, longest > 6 ? longest : 6);
    }
    state->payloads = mnp_arena_alloc(arena, state->payload_capacity, sizeof(mnp_payload));
    mnp_opspace_allocate(state, arena);
    state->mass = mnp_arena_matrix(arena, nv, nv);
    state->inverse_mass = mnp_arena_matrix(arena, inverted, inverted);
    state->lane_square = mnp_arena_matrix(arena, 2 * mapped, mapped ? longest : 0);
}

static manip_status check_options(const manip_state_options *options, manip_error *error) {
    if (options->frames < 1 || options->frames > MAX_FRAMES)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "state option frames is %d, not 1 to %d",
                        options->frames, MAX_FRAMES);
    if (options->payloads < 0 || options->payloads > MAX_PAYLOADS)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "state option payloads is %d, not 0 to %d",
                        options->payloads, MAX_PAYLOADS);
    return MANIP_OK;
}

/* Summed afresh each time, so that a payload leaves no rounding error behind. */
void mnp_load_lane(manip_state *state, int32_t lane) {
    if (lane < 0)
        return;
    mnp_inertia sum;
    double central[MNP_INERTIA_NUMBERS];
    memcpy(&sum, state->work.lanes->inertias[lane], sizeof sum);
    for (int32_t i = 0; i < state->payload_count; i++)
        if (mnp_frame_lane(state, state->payloads[i].frame) == lane)
            mnp_inertia_add(&sum, &state->payloads[i].inertia);
    mnp_inertia_about_center(&sum, central);
    for (int32_t c = 0; c < MNP_INERTIA_NUMBERS; c++)
        *mnp_lane_at(&state->work, lane, MNP_OWN_INERTIA + c) = central[c];
}

static void start(manip_state *state, const manip_model *model) {
    state->kernels = model->kernels;
    state->work.lanes = model->lanes;
    state->plain = model->map.identity && model->submerged_count == 0;
    state->massless_coordinate = -1;
    memcpy(state->work.gravity, model->gravity, sizeof model->gravity);
    memcpy(state->work.origin, model->lanes->origin, sizeof model->lanes->origin);
    for (int32_t lane = 0; lane < model->lanes->count; lane++)
        mnp_load_lane(state, lane);
    state->has_inertia = model->has_inertia;
}

manip_status manip_state_create(const manip_model *model, const manip_state_options *options,
                                manip_state **state, manip_error *error) {
    if (!model || !state)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "%s is NULL", model ? "state" : "model");
    manip_state_options chosen;
    manip_status status = mnp_options_read(&options_type, options, &chosen, error);
    if (status == MANIP_OK)
        status = check_options(&chosen, error);
    if (status < 0)
        return status;

    manip_state plan = {.model = mnp_model_retain(model),
                        .nv = model->nv,
                        .dense = model->nv <= MNP_GROUP || model->map.coupled ||
                                 mnp_has_added_mass(model),
                        .payload_capacity = chosen.payloads,
                        .opspace.frames = chosen.frames};
    plan.inverts = plan.dense && model->nv <= MAX_INVERTED;
    mnp_arena arena = {0};
    mnp_arena_alloc(&arena, 1, sizeof plan);
    allocate(&plan, &arena);
    if (!mnp_arena_commit(&arena)) {
        manip_model_free(plan.model);
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a state of %zu bytes",
                        arena.used);
    }
    manip_state *made = mnp_arena_alloc(&arena, 1, sizeof plan);
    allocate(&plan, &arena);
    *made = plan;
    start(made, model);
    *state = made;
    return MANIP_OK;
}

void manip_state_free(manip_state *state) {
    if (state)
        manip_model_free(state->model);
    free(state);
}

/* The kernels' origin is the base's, so a robot far from the world's loses no digits. */
static manip_status place_floating_base(manip_state *state, const double *q) {
    mnp_work *work = &state->work;
    const double square = mnp_dot3(q + 3, q + 3) + q[6] * q[6];
    state->q[0] = q[0];
    if (!mnp_is_sane(q[0]))
        return MANIP_ERROR_NOT_FINITE;
    if (square < 1e-12)
        return MANIP_ERROR_ZERO_QUATERNION;
    double unit[4] = {q[3], q[4], q[5], q[6]};
    if (fabs(square - 1) > 1e-15) {
        const double scale = 1 / sqrt(square);
        for (int i = 0; i < 4; i++)
            state->q[3 + i] = unit[i] *= scale;
    }
    if (!work->lanes->root_is_placed) {
        memcpy(work->base_quaternion, unit, sizeof unit);
        memcpy(work->origin, q, sizeof work->origin);
        return MANIP_OK;
    }
    const double *placed = work->lanes->root_quaternion;
    double *product = work->base_quaternion;
    mnp_cross(placed, unit, product);
    mnp_add3(product, placed[3], unit, product);
    mnp_add3(product, unit[3], placed, product);
    product[3] = placed[3] * unit[3] - mnp_dot3(placed, unit);
    mnp_transform(&state->model->tree.root_placement, q, work->origin);
    return MANIP_OK;
}

static void move_origin(mnp_work *work) {
    const mnp_lanes *lanes = work->lanes;
    mnp_add3(lanes->origin, work->q[0], lanes->carrier_axes[0], work->origin);
    mnp_add3(work->origin, work->q[1], lanes->carrier_axes[1], work->origin);
}

manip_status manip_state_set(manip_state *state, const double *q, const double *v) {
    if (!state)
        return MANIP_ERROR_ARGUMENT;
    mnp_work *work = &state->work;
    state->is_set = false;
    work->posed = 0;
    work->known = 0;
    if (!q) {
        state->is_set = state->nv == 0;
        return state->is_set ? MANIP_OK : MANIP_ERROR_ARGUMENT;
    }
    const bool floating = work->lanes->base_lanes > 0;
    double *copy = state->q + floating;
    if (!state->kernels->read_pair(q + floating, v, state->nv, copy, state->v) ||
        (!state->model->map.identity && !state->kernels->map_state(work, copy, state->v)))
        return MANIP_ERROR_NOT_FINITE;
    const manip_status status = floating ? place_floating_base(state, q) : MANIP_OK;
    if (work->lanes->carriers)
        move_origin(work);
    state->is_set = status == MANIP_OK;
    return status;
}

manip_status manip_state_get(const manip_state *state, double *q, double *v) {
    const manip_status status = mnp_check_set(state);
    if (status == MANIP_OK && q)
        mnp_copy(state->q, state->model->nq, q);
    if (status == MANIP_OK && v)
        mnp_copy(state->v, state->nv, v);
    return status;
}

manip_status manip_state_set_gravity(manip_state *state, const double *gravity) {
    const manip_status status = state ? mnp_check_array(gravity, 3) : MANIP_ERROR_ARGUMENT;
    if (status < 0)
        return status;
    mnp_copy(gravity, 3, state->work.gravity);
    state->work.known &= ~(uint32_t)MNP_KNOWN_BIAS_FORCES;
    return MANIP_OK;
}

manip_status mnp_state_check(const manip_state *state, const manip_model *model) {
    if (state && model && state->model != model)
        return MANIP_ERROR_OTHER_MODEL;
    return mnp_check_set(state);
}

manip_status mnp_state_check_dynamics(const manip_state *state, const manip_model *model) {
    const manip_status status = mnp_state_check(state, model);
    return status < 0 ? status : mnp_check_dynamics(state, state);
}

manip_status mnp_check_frames(const manip_state *state, const int32_t *frames, int32_t count,
                              int32_t in, const void *output) {
    const manip_status status = mnp_check_dynamics(state, output);
    if (status < 0)
        return status;
    bool valid = mnp_is_axes(in) && (count == 0 || (count > 0 && frames));
    for (int32_t i = 0; valid && i < count; i++)
        valid = mnp_is_frame(state, frames[i]);
    return valid ? MANIP_OK : MANIP_ERROR_ARGUMENT;
}

const manip_model *mnp_state_model(const manip_state *state) {
    return state->model;
}

const double *mnp_state_q(const manip_state *state) {
    return state->q;
}

const double *mnp_state_v(const manip_state *state) {
    return state->v;
}

const double *mnp_state_gravity(const manip_state *state) {
    return state->work.gravity;
}

manip_status mnp_check_axes_choice(const char *name, int32_t value, manip_error *error) {
    return MNP_CHECK_CHOICE(name, value, error, MANIP_IN_WORLD, MANIP_IN_FRAME);
}
