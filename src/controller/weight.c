/* The constant weights, and those that are made from the mass matrix. */
#include "controller/weight.h"

#include "controller/tuning.h"
#include "math/weighted_inverse.h"

typedef struct {
    bool varies, diagonal;
    bool takes_values; /* from the option `weight_values` */
} weight_traits;

static const weight_traits traits[] = {
    [MANIP_WEIGHT_DEFAULT] = {.takes_values = false}, /* it resolves to one of the others */
    [MANIP_WEIGHT_IDENTITY] = {.diagonal = true},
    [MANIP_WEIGHT_DIAGONAL] = {.diagonal = true, .takes_values = true},
    [MANIP_WEIGHT_MATRIX] = {.takes_values = true},
    [MANIP_WEIGHT_INVERSE_MATRIX] = {.takes_values = true},
    [MANIP_WEIGHT_MASS] = {.varies = true},
    [MANIP_WEIGHT_CONSISTENT] = {.varies = true},
};

void mnp_weight_allocate(mnp_weight *weight, const mnp_control_context *context, mnp_arena *arena) {
    const manip_controller_options *options = &context->options;
    int32_t n = context->nv;
    int32_t inverted = options->weight == MANIP_WEIGHT_INVERSE_MATRIX ? n : 0;
    bool can_lag = options->lags || options->delays || options->law == MANIP_LAW_OPSPACE;
    weight->metric = mnp_metric_allocate(arena, n);
    weight->lag_free = mnp_basis_allocate(arena, can_lag ? n : 0);
    double **vectors[] = {&weight->added_inertias,   &weight->block_scales,
                          &weight->pivot_tolerances, &weight->mass_rate_product,
                          &weight->block_motion,     &weight->floor,
                          &weight->mean_inertias,    &weight->typical_diagonal};
    mnp_arena_vectors(arena, n, vectors, MNP_COUNT(vectors));
    weight->given_inverse = mnp_arena_matrix(arena, inverted, inverted);
    weight->given_factor = mnp_arena_matrix(arena, inverted, inverted);
}

/* Returns -1, or the coordinate at which W is not positive definite. */
static int32_t factor(mnp_weight *weight, const mnp_control_context *context,
                      const double *pivot_tolerances) {
    int32_t failed = mnp_metric_factor(context->k, &weight->metric, pivot_tolerances);
    if (failed < 0 && context->lagging_count > 0)
        mnp_metric_subspace(context->k, &weight->metric, context->lagging, &weight->lag_free);
    return failed;
}

static double squared_scale(const mnp_control_context *context, int32_t i) {
    return context->scales[i] * context->scales[i];
}

/* σ ~ 1 / √W */
static void find_base_singular_value(mnp_weight *weight, const mnp_control_context *context) {
    double heaviest = 1;
    for (int32_t i = 0; i < context->base.count; i++)
        heaviest =
            fmax(heaviest, weight->typical_diagonal[i] * weight->scale * squared_scale(context, i));
    weight->base_singular_value = 1 / sqrt(heaviest);
}

/* The first coordinate that sets the scale: the base does only if it is all there is. */
static int32_t first_typical(const mnp_control_context *context) {
    return context->nv > context->base.count ? context->base.count : 0;
}

static bool read_symmetric(const mnp_control_context *context, mnp_matrix *A) {
    mnp_matrix_read(context->k, context->options.weight_values, context->nv, context->nv, A);
    for (int32_t i = 0; i < context->nv; i++)
        for (int32_t j = 0; j < i; j++) {
            double size = sqrt(fabs(mnp_row(A, i)[i] * mnp_row(A, j)[j]));
            if (fabs(mnp_row(A, i)[j] - mnp_row(A, j)[i]) > MNP_SYMMETRY_TOLERANCE * size)
                return false;
            mnp_row(A, i)[j] = mnp_row(A, j)[i];
        }
    return true;
}

/* W holds the user's W⁻¹. A singular one is first made regular. */
static bool invert_given(mnp_weight *weight, const mnp_control_context *context) {
    mnp_matrix *W = &weight->metric.W;
    mnp_matrix_copy(context->k, W, &weight->given_inverse);
    if (!mnp_inverse_weight_factor(&weight->given_inverse, &weight->given_factor))
        return false;
    double largest = 0;
    for (int32_t i = 0; i < context->nv; i++)
        largest = fmax(largest, mnp_row(W, i)[i] / squared_scale(context, i));
    for (int32_t i = 0; weight->given_factor.columns < context->nv && i < context->nv; i++)
        mnp_row(W, i)[i] += largest * squared_scale(context, i) / MNP_IMMOVABLE_WEIGHT;
    return mnp_invert_positive(context->k, W, NULL) < 0;
}

static bool fill_constant(mnp_weight *weight, const mnp_control_context *context) {
    mnp_matrix *W = &weight->metric.W;
    int32_t given = context->options.weight;
    if (given == MANIP_WEIGHT_MATRIX)
        return read_symmetric(context, W);
    if (given == MANIP_WEIGHT_INVERSE_MATRIX)
        return read_symmetric(context, W) && invert_given(weight, context);
    const bool is_base_late = context->base.count > 0 && context->dead_times[0] > 0;
    double base_weight = is_base_late ? MNP_DELAYED_BASE_WEIGHT : MNP_BASE_WEIGHT;
    mnp_matrix_fill(W, context->nv, context->nv, 1);
    for (int32_t i = 0; i < context->nv; i++) {
        double *entry = mnp_row(W, i) + i;
        if (given == MANIP_WEIGHT_DIAGONAL)
            *entry = context->options.weight_values[i];
        else if (given == MANIP_WEIGHT_DEFAULT)
            *entry = (i < context->base.count ? base_weight : 1) / squared_scale(context, i);
    }
    return true;
}

/* The geometric mean of the joints' weights, leaving out those that are as good as frozen. */
static double typical_weight(const mnp_control_context *context, const double *diagonal) {
    double lightest = INFINITY;
    for (int32_t i = first_typical(context); i < context->nv; i++)
        lightest = fmin(lightest, diagonal[i] * squared_scale(context, i));
    double sum = 0;
    int32_t count = 0;
    for (int32_t i = first_typical(context); i < context->nv; i++) {
        double entry = diagonal[i] * squared_scale(context, i);
        if (entry < MNP_FROZEN_WEIGHT * lightest) {
            sum += log(entry);
            count++;
        }
    }
    return count > 0 ? exp(sum / count) : 1;
}

static manip_status set_up_constant(mnp_weight *weight, const mnp_control_context *context,
                                    manip_error *error) {
    mnp_matrix *W = &weight->metric.W;
    int32_t n = context->nv;
    bool diagonal = traits[weight->kind].diagonal;
    if (traits[context->options.weight].takes_values) {
        ptrdiff_t count = diagonal ? n : (ptrdiff_t)n * n;
        manip_status status = mnp_check_array(context->options.weight_values, count);
        if (status < 0)
            return MNP_FAIL(error, status, "option weight_values must hold %td finite numbers",
                            count);
    }
    if (!fill_constant(weight, context) || factor(weight, context, NULL) >= 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option weight_values is not symmetric and positive definite");
    for (int32_t i = 0; i < n; i++)
        weight->typical_diagonal[i] = mnp_row(W, i)[i];
    weight->scale = 1 / typical_weight(context, weight->typical_diagonal);
    find_base_singular_value(weight, context);
    for (int32_t i = 0; i < n; i++)
        for (int32_t j = 0; j < n; j++)
            mnp_row(W, i)[j] *= weight->scale;
    if (factor(weight, context, NULL) >= 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "option weight_values is nearly singular");
    if (diagonal)
        mnp_metric_use_diagonal(&weight->metric);
    return MANIP_OK;
}

/* What a servoed base lacks to be the heavy part, as an arm's file gives its base no mass. */
static double added_base_inertia(const mnp_control_context *context, double inertia, int32_t i,
                                 double arm) {
    const mnp_tree *tree = &context->model->tree;
    if (i >= (tree->floating ? 3 : 2))
        return fmax(0, MNP_BASE_WEIGHT * arm - inertia);
    double own = tree->floating ? tree->root_inertia.mass : tree->joints[2].inertia.mass;
    return fmax(0, MNP_BASE_WEIGHT * (inertia - own) - own);
}

static double added_inertia(const mnp_weight *weight, const mnp_control_context *context, int32_t i,
                            double arm) {
    double unit = arm / squared_scale(context, i);
    if (!context->drives[i].servoed)
        return 0;
    if (weight->kind == MANIP_WEIGHT_CONSISTENT)
        return MNP_IMMOVABLE_WEIGHT * unit;
    bool carries_joints = i < context->base.count && first_typical(context) > 0;
    double added =
        carries_joints ? added_base_inertia(context, weight->mean_inertias[i], i, arm) : 0;
    return fmax(added, MNP_MIN_SERVO_WEIGHT * unit);
}

/* The metric's floor is the identity in the coordinates' scales. Without it a finger would weigh
 * next to nothing, and be spun as a reaction wheel to keep a limit. */
static void set_up_mass(mnp_weight *weight, const mnp_control_context *context) {
    const double *inertias = weight->mean_inertias;
    double arm = 0;
    for (int32_t i = first_typical(context); i < context->nv; i++)
        arm = fmax(arm, inertias[i] * squared_scale(context, i));
    arm = arm > 0 ? arm : 1;
    bool scaled = weight->kind == MANIP_WEIGHT_MASS && context->torque_count > 0;
    double k = scaled ? context->options.torque_weight : 1;
    weight->scale = 1 / (k * arm);
    for (int32_t i = 0; i < context->nv; i++) {
        weight->added_inertias[i] = added_inertia(weight, context, i, arm);
        weight->typical_diagonal[i] =
            (context->drives[i].takes_torque ? k : 1) * inertias[i] + weight->added_inertias[i];
    }
    weight->metric.floor = weight->floor;
    find_base_singular_value(weight, context);
}

static int32_t default_kind(const mnp_control_context *context) {
    bool dynamic = context->options.law == MANIP_LAW_OPSPACE || context->passive_count > 0 ||
                   (context->base.count > 0 && context->drives[0].takes_torque);
    return dynamic && context->model->has_inertia ? MANIP_WEIGHT_MASS : MANIP_WEIGHT_DIAGONAL;
}

manip_status mnp_weight_set_up(mnp_weight *weight, const mnp_control_context *context,
                               manip_error *error) {
    int32_t given = context->options.weight;
    weight->kind = given == MANIP_WEIGHT_DEFAULT ? default_kind(context) : given;
    weight->varies = traits[weight->kind].varies;
    if (!weight->varies)
        return set_up_constant(weight, context, error);
    if (!context->model->has_inertia)
        return MNP_FAIL(error, MANIP_ERROR_NO_INERTIA,
                        "option weight needs the mass matrix, but the model has no inertias");
    if (weight->kind == MANIP_WEIGHT_CONSISTENT && context->torque_count == 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option weight: MANIP_WEIGHT_CONSISTENT needs a torque drive");
    set_up_mass(weight, context);
    return MANIP_OK;
}

/* W = whole M + block E M E + a constant diagonal, where the diagonal E picks a block. */
typedef struct {
    double whole, block;
} mass_scales;

static mass_scales scales_of(const mnp_weight *weight, const mnp_control_context *context) {
    if (weight->kind == MANIP_WEIGHT_CONSISTENT)
        return (mass_scales){0, weight->scale};
    return (mass_scales){weight->scale, weight->scale * (context->options.torque_weight - 1)};
}

static bool is_in_block(const mnp_weight *weight, const mnp_control_context *context, int32_t i) {
    const mnp_drive_traits *drive = &context->drives[i];
    return weight->kind == MANIP_WEIGHT_CONSISTENT ? !drive->servoed : drive->takes_torque;
}

/* A light wrist looks strong under a mass weight, so it is not damped until it whips through its
 * own singularity, and toward a far target it swings about the line to that. So there W gains its
 * floor. */
static double floor_ramp(const mnp_weight *weight, const mnp_control_context *context) {
    return context->follows ? weight->floor_ramp : 0;
}

static double advance_ramp(double ramp, const mnp_control_context *context, bool rises) {
    double rate = rises ? 1 / MNP_FLOOR_RISE_TIME : -1 / MNP_FLOOR_FALL_TIME;
    return mnp_clip(ramp + context->options.period * rate, 0, 1);
}

/* A floor on a passive joint makes the driven ones resist its motion. That would swing them about
 * for a joint that its friction stops anyway, so only one that spins has it. */
static void ramp_passive_floors(mnp_weight *weight, const mnp_control_context *context) {
    for (int32_t i = context->base.count; i < context->nv; i++) {
        if (context->drives[i].actuated)
            continue;
        bool spins = fabs(context->v[i]) > MNP_SPIN_SPEED * context->scales[i];
        double full = MNP_SPIN_FLOOR / squared_scale(context, i);
        double last = context->follows ? weight->floor[i] / full : 0;
        weight->floor[i] = full * advance_ramp(last, context, spins);
    }
}

void mnp_weight_commit(mnp_weight *weight, const mnp_control_context *context, bool needs_floor) {
    weight->floor_ramp = advance_ramp(floor_ramp(weight, context), context, needs_floor);
    if (context->is_underactuated)
        ramp_passive_floors(weight, context);
}

manip_status mnp_weight_update(mnp_weight *weight, const mnp_control_context *context) {
    if (!weight->varies)
        return MANIP_OK;
    for (int32_t i = 0; !context->started && i < context->nv; i++)
        weight->floor[i] = context->drives[i].actuated ? 1 / squared_scale(context, i) : 0;
    const mnp_matrix *M = mnp_mass_matrix(context->state);
    const double *tolerances = mnp_pivot_tolerances(context->state);
    mass_scales scales = scales_of(weight, context);
    double raised = pow(floor_ramp(weight, context), 2);
    for (int32_t j = 0; j < context->nv; j++) {
        weight->block_scales[j] = is_in_block(weight, context, j) ? scales.block : 0;
        weight->pivot_tolerances[j] = weight->scale * tolerances[j];
    }
    for (int32_t i = 0; i < context->nv; i++) {
        double *row = mnp_row(&weight->metric.W, i);
        const double *masses = mnp_row(M, i);
        double inside = is_in_block(weight, context, i);
        for (int32_t j = 0; j < context->nv; j++)
            row[j] = (scales.whole + inside * weight->block_scales[j]) * masses[j];
        for (int32_t j = 0; context->base_waits && j < context->nv; j++)
            if (mnp_is_servoed_base(context, i) != mnp_is_servoed_base(context, j))
                row[j] = 0;
        if (context->base_waits && context->is_underactuated && mnp_is_servoed_base(context, i))
            row[i] += weight->scale * weight->added_inertias[i] * MNP_WAITING_BASE_WEIGHT;
        row[i] += weight->scale * weight->added_inertias[i] + raised * weight->floor[i];
    }
    int32_t failed = factor(weight, context, weight->pivot_tolerances);
    return failed < 0 ? MANIP_OK : mnp_state_record_massless(context->state, failed);
}

void mnp_weight_add_rate(mnp_weight *weight, const mnp_control_context *context, const double *y,
                         double *sum) {
    mass_scales scales = scales_of(weight, context);
    double *product = weight->mass_rate_product;
    if (scales.whole != 0) {
        mnp_mass_rate_times(context->state, y, product);
        mnp_add_scaled(scales.whole, product, context->nv, sum);
    }
    if (scales.block == 0)
        return;
    for (int32_t i = 0; i < context->nv; i++)
        weight->block_motion[i] = is_in_block(weight, context, i) ? y[i] : 0;
    mnp_mass_rate_times(context->state, weight->block_motion, product);
    for (int32_t i = 0; i < context->nv; i++)
        if (is_in_block(weight, context, i))
            sum[i] += scales.block * product[i];
}
