#include "controller/weight.h"

#include "base/status.h"
#include "math/weighted_inverse.h"

/* How much heavier than the arm a base is made. */
#define HEAVY_BASE 25.0

/* A singular W⁻¹ is taken as the limit of weights this far apart. The projectors of a regular W
 * stay exact even where the remaining coordinates lose rank. */
#define IMMOVABLE 1e8

/* Keeps W regular where a velocity drive moves no mass. */
#define LIGHTEST 1e-6

mnp_basis mnp_basis_allocate(mnp_arena *arena, int32_t nv) {
    mnp_basis basis = {0};
    basis.Z = mnp_arena_matrix(arena, nv, nv);
    basis.Zt = mnp_arena_matrix(arena, nv, nv);
    return basis;
}

void mnp_weight_allocate(mnp_weight *weight, const mnp_robot *robot, mnp_arena *arena) {
    int32_t n = robot->nv;
    weight->W = mnp_arena_matrix(arena, n, n);
    weight->all = mnp_basis_allocate(arena, n);
    weight->prompt = mnp_basis_allocate(
        arena, robot->options.lags || robot->options.law == MANIP_LAW_OPSPACE ? n : 0);
    weight->scratch = mnp_arena_matrix(arena, n, n);
    weight->diagonal = mnp_arena_numbers(arena, n);
    weight->roots = mnp_arena_numbers(arena, n);
    weight->added = mnp_arena_numbers(arena, n);
    weight->spare = mnp_arena_numbers(arena, n);
    weight->product = mnp_arena_numbers(arena, n);
}

static void factor_prompt(mnp_weight *weight, const mnp_robot *robot) {
    mnp_matrix *Z = &weight->prompt.Z;
    mnp_matrix *Zt = &weight->prompt.Zt;
    mnp_matrix_copy(robot->k, &weight->W, &weight->scratch);
    for (int32_t i = 0; i < robot->nv; i++)
        for (int32_t j = 0; robot->lags[i] > 0 && j < robot->nv; j++)
            mnp_row(&weight->scratch, i)[j] = mnp_row(&weight->scratch, j)[i] = i == j;
    mnp_weight_factor(robot->k, &weight->scratch, NULL, Z);
    mnp_transpose(robot->k, Z, Zt);
    Zt->rows = 0;
    for (int32_t i = 0; i < robot->nv; i++)
        if (robot->lags[i] == 0)
            mnp_copy(mnp_row(Zt, i), robot->nv, mnp_row(Zt, Zt->rows++));
    mnp_transpose(robot->k, Zt, Z);
}

/* Returns -1, or the coordinate at which W is not positive definite. */
static int32_t factor(mnp_weight *weight, const mnp_robot *robot, const double *pivot_tolerances) {
    mnp_matrix_copy(robot->k, &weight->W, &weight->scratch);
    int32_t failed =
        mnp_weight_factor(robot->k, &weight->scratch, pivot_tolerances, &weight->all.Z);
    if (failed >= 0)
        return failed;
    mnp_transpose(robot->k, &weight->all.Z, &weight->all.Zt);
    if (robot->lagging_count > 0)
        factor_prompt(weight, robot);
    return -1;
}

static double squared_length(const mnp_robot *robot, int32_t i) {
    return robot->lengths[i] * robot->lengths[i];
}

static void find_base_sensitivity(mnp_weight *weight, const mnp_robot *robot,
                                  const double *diagonal) {
    double heaviest = 1;
    for (int32_t i = 0; i < robot->base_count; i++)
        heaviest = fmax(heaviest, diagonal[i] * weight->scale * squared_length(robot, i));
    weight->base_sensitivity = 1 / sqrt(heaviest);
}

/* The first coordinate that sets the scale: the base does only if it is all there is. */
static int32_t first_typical(const mnp_robot *robot) {
    return robot->nv > robot->base_count ? robot->base_count : 0;
}

static bool read_symmetric(const mnp_robot *robot, mnp_matrix *A) {
    mnp_matrix_read(robot->k, robot->options.weight_values, robot->nv, robot->nv, A);
    for (int32_t i = 0; i < robot->nv; i++)
        for (int32_t j = 0; j < i; j++) {
            double size = sqrt(fabs(mnp_row(A, i)[i] * mnp_row(A, j)[j]));
            if (fabs(mnp_row(A, i)[j] - mnp_row(A, j)[i]) > 1e-9 * size)
                return false;
            mnp_row(A, i)[j] = mnp_row(A, j)[i];
        }
    return true;
}

static bool invert_given(mnp_weight *weight, const mnp_robot *robot) {
    mnp_matrix *W = &weight->W;
    mnp_matrix_copy(robot->k, W, &weight->scratch);
    if (!mnp_inverse_weight_factor(&weight->scratch, &weight->all.Z))
        return false;
    double largest = 0;
    for (int32_t i = 0; i < robot->nv; i++)
        largest = fmax(largest, mnp_row(W, i)[i] / squared_length(robot, i));
    for (int32_t i = 0; weight->all.Z.columns < robot->nv && i < robot->nv; i++)
        mnp_row(W, i)[i] += largest * squared_length(robot, i) / IMMOVABLE;
    return mnp_invert_positive(robot->k, W, NULL) < 0;
}

static bool fill_constant(mnp_weight *weight, const mnp_robot *robot) {
    int32_t given = robot->options.weight;
    if (given == MANIP_WEIGHT_MATRIX)
        return read_symmetric(robot, &weight->W);
    if (given == MANIP_WEIGHT_INVERSE_MATRIX)
        return read_symmetric(robot, &weight->W) && invert_given(weight, robot);
    mnp_matrix_fill(&weight->W, robot->nv, robot->nv, 1);
    for (int32_t i = 0; i < robot->nv; i++) {
        double *entry = mnp_row(&weight->W, i) + i;
        if (given == MANIP_WEIGHT_DIAGONAL)
            *entry = robot->options.weight_values[i];
        else if (given == MANIP_WEIGHT_DEFAULT)
            *entry = (i < robot->base_count ? HEAVY_BASE : 1) / squared_length(robot, i);
    }
    return true;
}

/* The geometric mean of the joints' weights, leaving out those that are as good as frozen. */
static double typical_weight(const mnp_robot *robot, const double *diagonal) {
    double lightest = INFINITY;
    for (int32_t i = first_typical(robot); i < robot->nv; i++)
        lightest = fmin(lightest, diagonal[i] * squared_length(robot, i));
    double sum = 0;
    int32_t count = 0;
    for (int32_t i = first_typical(robot); i < robot->nv; i++) {
        double entry = diagonal[i] * squared_length(robot, i);
        if (entry < 1e4 * lightest) {
            sum += log(entry);
            count++;
        }
    }
    return count > 0 ? exp(sum / count) : 1;
}

static manip_status set_up_constant(mnp_weight *weight, const mnp_robot *robot,
                                    manip_error *error) {
    int32_t n = robot->nv;
    if (robot->options.weight >= MANIP_WEIGHT_DIAGONAL) {
        ptrdiff_t count = weight->kind == MANIP_WEIGHT_DIAGONAL ? n : (ptrdiff_t)n * n;
        manip_status status = mnp_check_array(robot->options.weight_values, count);
        if (status < 0)
            return MNP_FAIL(error, status, "option weight_values must hold %td finite numbers",
                            count);
    }
    if (!fill_constant(weight, robot) || factor(weight, robot, NULL) >= 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option weight_values is not symmetric and positive definite");
    for (int32_t i = 0; i < n; i++)
        weight->spare[i] = mnp_row(&weight->W, i)[i];
    weight->scale = 1 / typical_weight(robot, weight->spare);
    find_base_sensitivity(weight, robot, weight->spare);
    for (int32_t i = 0; i < n; i++)
        for (int32_t j = 0; j < n; j++)
            mnp_row(&weight->W, i)[j] *= weight->scale;
    if (factor(weight, robot, NULL) >= 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "option weight_values is nearly singular");
    for (int32_t i = 0; i < n; i++) {
        weight->diagonal[i] = mnp_row(&weight->W, i)[i];
        weight->roots[i] = mnp_row(&weight->all.Z, i)[i];
    }
    if (weight->kind <= MANIP_WEIGHT_DIAGONAL)
        weight->all.diagonal = weight->roots;
    return MANIP_OK;
}

/* What a velocity-driven base lacks to be the heavy part. */
static double base_ballast(const mnp_robot *robot, const double *inertias, int32_t i, double arm) {
    const mnp_tree *tree = &robot->model->tree;
    if (i >= (tree->floating ? 3 : 2))
        return fmax(0, HEAVY_BASE * arm - inertias[i]);
    double own = tree->floating ? tree->root_inertia.mass : tree->joints[2].inertia.mass;
    return fmax(0, HEAVY_BASE * (inertias[i] - own) - own);
}

static void set_up_mass(mnp_weight *weight, const mnp_robot *robot, const double *inertias) {
    double arm = 0;
    for (int32_t i = first_typical(robot); i < robot->nv; i++)
        arm = fmax(arm, inertias[i] * squared_length(robot, i));
    arm = arm > 0 ? arm : 1;
    bool scaled = weight->kind == MANIP_WEIGHT_MASS && robot->torque_count > 0;
    double k = scaled ? robot->options.torque_weight : 1;
    weight->scale = 1 / (k * arm);
    for (int32_t i = 0; i < robot->nv; i++) {
        double unit = arm / squared_length(robot, i);
        if (robot->drives[i] != MANIP_DRIVE_VELOCITY)
            weight->added[i] = 0;
        else if (weight->kind == MANIP_WEIGHT_CONSISTENT)
            weight->added[i] = IMMOVABLE * unit;
        else if (i < robot->base_count && first_typical(robot) > 0)
            weight->added[i] = fmax(base_ballast(robot, inertias, i, arm), LIGHTEST * unit);
        else
            weight->added[i] = LIGHTEST * unit;
        double own = robot->drives[i] == MANIP_DRIVE_TORQUE ? k : 1;
        weight->spare[i] = own * inertias[i] + weight->added[i];
    }
    find_base_sensitivity(weight, robot, weight->spare);
}

static int32_t default_kind(const mnp_robot *robot) {
    bool dynamic = robot->options.law == MANIP_LAW_OPSPACE || robot->passive_count > 0 ||
                   (robot->base_count > 0 && robot->drives[0] == MANIP_DRIVE_TORQUE);
    return dynamic && robot->model->has_inertia ? MANIP_WEIGHT_MASS : MANIP_WEIGHT_DIAGONAL;
}

manip_status mnp_weight_set_up(mnp_weight *weight, const mnp_robot *robot, const double *inertias,
                               manip_error *error) {
    int32_t given = robot->options.weight;
    weight->kind = given == MANIP_WEIGHT_DEFAULT ? default_kind(robot) : given;
    weight->varies = weight->kind >= MANIP_WEIGHT_MASS;
    if (!weight->varies)
        return set_up_constant(weight, robot, error);
    if (!robot->model->has_inertia)
        return MNP_FAIL(error, MANIP_ERROR_NO_INERTIA,
                        "option weight needs the mass matrix, but the model has no inertias");
    if (weight->kind == MANIP_WEIGHT_CONSISTENT && robot->torque_count == 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option weight: MANIP_WEIGHT_CONSISTENT needs a torque drive");
    set_up_mass(weight, robot, inertias);
    return MANIP_OK;
}

/* W = outer M + inner E M E + a constant diagonal, where the diagonal E picks a block. */
typedef struct {
    double outer, inner;
} mass_shares;

static mass_shares shares_of(const mnp_weight *weight, const mnp_robot *robot) {
    if (weight->kind == MANIP_WEIGHT_CONSISTENT)
        return (mass_shares){0, weight->scale};
    return (mass_shares){weight->scale, weight->scale * (robot->options.torque_weight - 1)};
}

static bool is_in_block(const mnp_weight *weight, const mnp_robot *robot, int32_t i) {
    return robot->drives[i] == MANIP_DRIVE_TORQUE ||
           (weight->kind == MANIP_WEIGHT_CONSISTENT && robot->drives[i] == MANIP_DRIVE_PASSIVE);
}

manip_status mnp_weight_update(mnp_weight *weight, const mnp_robot *robot, manip_state *state) {
    if (!weight->varies)
        return MANIP_OK;
    const mnp_matrix *M = mnp_mass_matrix(state);
    const double *pivot_tolerances = mnp_pivot_tolerances(state);
    mass_shares shares = shares_of(weight, robot);
    for (int32_t j = 0; j < robot->nv; j++) {
        weight->product[j] = is_in_block(weight, robot, j) ? shares.inner : 0;
        weight->spare[j] = weight->scale * pivot_tolerances[j];
    }
    for (int32_t i = 0; i < robot->nv; i++) {
        double *row = mnp_row(&weight->W, i);
        const double *masses = mnp_row(M, i);
        double inside = is_in_block(weight, robot, i);
        for (int32_t j = 0; j < robot->nv; j++)
            row[j] = (shares.outer + inside * weight->product[j]) * masses[j];
        row[i] += weight->scale * weight->added[i];
    }
    int32_t failed = factor(weight, robot, weight->spare);
    return failed < 0 ? MANIP_OK : mnp_state_record_massless(state, failed);
}

void mnp_weight_add_rate(mnp_weight *weight, const mnp_robot *robot, manip_state *state,
                         const double *y, double *sum) {
    mass_shares shares = shares_of(weight, robot);
    if (shares.outer != 0) {
        mnp_mass_rate_times(state, y, weight->product);
        mnp_add_scaled(shares.outer, weight->product, robot->nv, sum);
    }
    if (shares.inner == 0)
        return;
    for (int32_t i = 0; i < robot->nv; i++)
        weight->spare[i] = is_in_block(weight, robot, i) ? y[i] : 0;
    mnp_mass_rate_times(state, weight->spare, weight->product);
    for (int32_t i = 0; i < robot->nv; i++)
        if (is_in_block(weight, robot, i))
            sum[i] += shares.inner * weight->product[i];
}
