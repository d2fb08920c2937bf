#include "controller/hierarchy.h"

#include <math.h>

/* A direction counts as a level's own down to this singular value. What lower levels do in weaker
 * ones changes the level by no more than this times their motion. */
#define RANK_TOLERANCE 1e-12

/* Rows of physics have unit length, and are either independent or redundant. */
#define REDUNDANT_ROW 1e-9

void mnp_hierarchy_allocate(mnp_hierarchy *hierarchy, const mnp_robot *robot, mnp_level *levels,
                            int32_t level_count, mnp_arena *arena) {
    int32_t n = robot->nv;
    hierarchy->robot = robot;
    hierarchy->levels = levels;
    hierarchy->level_count = level_count;
    hierarchy->all_stages = mnp_arena_alloc(arena, level_count, sizeof(mnp_stage));
    hierarchy->stages = mnp_arena_alloc(arena, level_count, sizeof(mnp_stage *));
    hierarchy->null_basis = mnp_arena_matrix(arena, n, n);
    hierarchy->plain = mnp_arena_numbers(arena, n);
    hierarchy->z = mnp_arena_numbers(arena, n);
    hierarchy->rest = mnp_arena_numbers(arena, n);
    hierarchy->move = mnp_arena_numbers(arena, n);
    hierarchy->momentum = mnp_arena_numbers(arena, n);
}

void mnp_hierarchy_allocate_level(mnp_hierarchy *hierarchy, int32_t index, int32_t rows,
                                  mnp_arena *arena) {
    int32_t n = rows > 0 ? hierarchy->robot->nv : 0;
    mnp_stage stage = {.inverse = mnp_inverse_allocate(arena, rows, n)};
    stage.after = mnp_basis_allocate(arena, n);
    stage.residual = mnp_arena_numbers(arena, rows);
    stage.motion = mnp_arena_numbers(arena, n);
    stage.own_shares = mnp_arena_numbers(arena, n);
    if (!hierarchy->all_stages)
        return;
    stage.level = &hierarchy->levels[index];
    hierarchy->all_stages[index] = stage;
}

static bool is_physics(const mnp_hierarchy *hierarchy, const mnp_stage *stage) {
    return stage->level == hierarchy->levels;
}

/* A large demand widens the damped zone, so that the robot neither slams into it nor jumps across
 * it in one step: the threshold is at least √(horizon demand). */
static double threshold_of(const mnp_robot *robot, const mnp_level *level) {
    double period = robot->options.period;
    const double horizons[MNP_ORDERS] = {mnp_clip(0.5 * period, 2e-3, INFINITY),
                                         mnp_clip(4 * period * period, 1e-4, INFINITY)};
    double threshold = robot->options.singular_threshold;
    for (int order = 0; order < MNP_ORDERS; order++) {
        if (!robot->solves[order])
            continue;
        const double *demand = level->demands[order];
        double step = horizons[order] * horizons[order] * mnp_dot(demand, demand, level->J.rows);
        if (step > threshold * threshold * threshold * threshold)
            threshold = sqrt(sqrt(step));
    }
    return threshold * level->sensitivity;
}

static mnp_damping damping_of(const mnp_hierarchy *hierarchy, const mnp_stage *stage) {
    if (is_physics(hierarchy, stage))
        return (mnp_damping){0, 0, REDUNDANT_ROW};
    if (hierarchy->robot->options.resolve != MANIP_RESOLVE_DAMPED)
        return (mnp_damping){0, 0, RANK_TOLERANCE};
    double threshold = threshold_of(hierarchy->robot, stage->level);
    return (mnp_damping){threshold, threshold, RANK_TOLERANCE};
}

const mnp_basis *mnp_hierarchy_remainder(mnp_hierarchy *hierarchy) {
    if (hierarchy->stage_count == 0)
        return hierarchy->start;
    const mnp_kernels *k = hierarchy->robot->k;
    mnp_stage *last = hierarchy->stages[hierarchy->stage_count - 1];
    mnp_inverse_null_basis(k, &last->inverse, &hierarchy->null_basis);
    mnp_multiply(k, &last->before->Z, &hierarchy->null_basis, &last->after.Z);
    mnp_transpose(k, &last->after.Z, &last->after.Zt);
    return &last->after;
}

/* Near a singularity the null space swings round in a motion as small as σ, and whatever pulls in
 * it would chatter. So the joints of that level follow later ones only by the share σ / threshold.
 */
static void restrain(mnp_hierarchy *hierarchy, mnp_stage *stage) {
    const mnp_robot *robot = hierarchy->robot;
    const mnp_inverse *inverse = &stage->inverse;
    const mnp_matrix *J = &stage->level->J;
    if (inverse->rank == 0 || inverse->values[inverse->rank - 1] >= inverse->damping.threshold)
        return;
    double share = inverse->values[inverse->rank - 1] / inverse->damping.threshold;
    for (int32_t j = 0; j < robot->nv; j++) {
        double effect = 0;
        for (int32_t i = 0; j >= robot->base_count && i < J->rows; i++)
            effect += fabs(mnp_row(J, i)[j]);
        double earlier = hierarchy->shares ? hierarchy->shares[j] : 1;
        stage->own_shares[j] = effect > 1e-9 ? fmin(share, earlier) : earlier;
    }
    hierarchy->shares = stage->own_shares;
}

manip_status mnp_hierarchy_factor(mnp_hierarchy *hierarchy, const mnp_weight *weight,
                                  const mnp_basis *start) {
    const mnp_robot *robot = hierarchy->robot;
    manip_status status = MANIP_OK;
    hierarchy->weight = weight;
    hierarchy->start = start;
    hierarchy->stage_count = 0;
    hierarchy->shares = NULL;
    for (int32_t i = 0; i < hierarchy->level_count; i++) {
        mnp_stage *stage = &hierarchy->all_stages[i];
        if (stage->level->J.rows == 0)
            continue;
        stage->before = mnp_hierarchy_remainder(hierarchy);
        stage->shares = hierarchy->shares;
        hierarchy->stages[hierarchy->stage_count++] = stage;
        mnp_basis_restrict(robot->k, stage->before, &stage->level->J, &stage->inverse.A);
        mnp_inverse_factor(robot->k, &stage->inverse, damping_of(hierarchy, stage));
        if (i > 0 && stage->inverse.damped) {
            status = MANIP_DAMPED;
            restrain(hierarchy, stage);
        }
    }
    return status;
}

/* u += Z z */
static void add_motion(mnp_hierarchy *hierarchy, const mnp_basis *basis, double *u) {
    mnp_basis_move(hierarchy->robot->k, basis, hierarchy->z, hierarchy->move, u);
}

void mnp_hierarchy_add_free(mnp_hierarchy *hierarchy, const mnp_basis *basis,
                            const double *momentum, double *u) {
    mnp_basis_take(hierarchy->robot->k, basis, momentum, hierarchy->z);
    add_motion(hierarchy, basis, u);
}

/* The acceleration that stops the robot, in the stage's freedom. */
static const double *rest_of(mnp_hierarchy *hierarchy, const mnp_stage *stage,
                             const mnp_request *request) {
    const mnp_robot *robot = hierarchy->robot;
    if (stage->inverse.fast || !request->velocity)
        return NULL;
    mnp_weigh(robot->k, hierarchy->weight, request->velocity, hierarchy->move);
    mnp_basis_take(robot->k, stage->before, hierarchy->move, hierarchy->rest);
    for (int32_t i = 0; i < stage->before->Z.columns; i++)
        hierarchy->rest[i] *= -robot->settle_rate;
    return hierarchy->rest;
}

static void solve_residual(mnp_hierarchy *hierarchy, mnp_stage *stage, const mnp_request *request,
                           const double *residual, double *u) {
    const mnp_robot *robot = hierarchy->robot;
    mnp_inverse *inverse = &stage->inverse;
    if (robot->options.resolve == MANIP_RESOLVE_TRANSPOSE && !is_physics(hierarchy, stage))
        mnp_apply_transposed(robot->k, &inverse->A, residual, hierarchy->z);
    else
        mnp_inverse_solve_toward(robot->k, inverse, residual, rest_of(hierarchy, stage, request),
                                 mnp_damping_growth(robot, request->order), hierarchy->z);
    add_motion(hierarchy, stage->before, u);
}

/* Blends `motion` with stopping `velocity` (NULL for rest), coordinate by coordinate. */
static void blend_with_rest(const mnp_robot *robot, const double *shares, const double *velocity,
                            double *motion) {
    for (int32_t j = 0; j < robot->nv; j++) {
        double stopping = velocity ? -robot->settle_rate * velocity[j] : 0;
        motion[j] = stopping + shares[j] * (motion[j] - stopping);
    }
}

/* The residual becomes that of the stage's own solution, blended with rest. */
static void restrain_residual(mnp_hierarchy *hierarchy, mnp_stage *stage,
                              const mnp_request *request) {
    const mnp_robot *robot = hierarchy->robot;
    double *free_velocity = request->velocity ? hierarchy->rest : NULL;
    mnp_zero(hierarchy->plain, robot->nv);
    solve_residual(hierarchy, stage, request, stage->residual, hierarchy->plain);
    if (free_velocity) {
        mnp_zero(free_velocity, robot->nv);
        mnp_weigh(robot->k, hierarchy->weight, request->velocity, hierarchy->momentum);
        mnp_hierarchy_add_free(hierarchy, stage->before, hierarchy->momentum, free_velocity);
    }
    blend_with_rest(robot, stage->shares, free_velocity, hierarchy->plain);
    mnp_apply(robot->k, &stage->level->J, hierarchy->plain, stage->residual);
}

void mnp_hierarchy_solve_stage(mnp_hierarchy *hierarchy, mnp_stage *stage,
                               const mnp_request *request, double *u) {
    const mnp_level *level = stage->level;
    mnp_apply(hierarchy->robot->k, &level->J, u, stage->residual);
    for (int32_t i = 0; i < level->J.rows; i++)
        stage->residual[i] = level->demands[request->order][i] - stage->residual[i];
    if (stage->shares)
        restrain_residual(hierarchy, stage, request);
    solve_residual(hierarchy, stage, request, stage->residual, u);
}

void mnp_hierarchy_restrain_objective(mnp_hierarchy *hierarchy, const mnp_request *request,
                                      double *objective) {
    if (!hierarchy->shares)
        return;
    mnp_zero(hierarchy->plain, hierarchy->robot->nv);
    mnp_hierarchy_add_free(hierarchy, hierarchy->start, objective, hierarchy->plain);
    blend_with_rest(hierarchy->robot, hierarchy->shares, request->velocity, hierarchy->plain);
    mnp_weigh(hierarchy->robot->k, hierarchy->weight, hierarchy->plain, objective);
}

/* Projecting within the last stage saves building the basis that it leaves. */
static void add_objective(mnp_hierarchy *hierarchy, const double *objective, double *u) {
    if (hierarchy->stage_count == 0) {
        mnp_hierarchy_add_free(hierarchy, hierarchy->start, objective, u);
        return;
    }
    const mnp_kernels *k = hierarchy->robot->k;
    mnp_stage *last = hierarchy->stages[hierarchy->stage_count - 1];
    mnp_basis_take(k, last->before, objective, hierarchy->z);
    mnp_inverse_project(k, &last->inverse, hierarchy->z);
    add_motion(hierarchy, last->before, u);
}

void mnp_hierarchy_solve(mnp_hierarchy *hierarchy, const mnp_request *request, double *u) {
    mnp_copy_optional(request->origin, hierarchy->robot->nv, u);
    for (int32_t i = 0; i < hierarchy->stage_count; i++) {
        mnp_stage *stage = hierarchy->stages[i];
        if (i == 0 && !request->origin)
            solve_residual(hierarchy, stage, request, stage->level->demands[request->order], u);
        else
            mnp_hierarchy_solve_stage(hierarchy, stage, request, u);
        mnp_copy(u, hierarchy->robot->nv, stage->motion);
    }
    if (request->objective)
        add_objective(hierarchy, request->objective, u);
}

/* A level's rows vanish on the freedom of later ones, so the forces follow from last to first. */
void mnp_hierarchy_split(mnp_hierarchy *hierarchy, const double *x, double *y) {
    const mnp_robot *robot = hierarchy->robot;
    double *unexplained = hierarchy->momentum;
    mnp_weigh(robot->k, hierarchy->weight, x, unexplained);
    if (y) {
        mnp_zero(y, robot->nv);
        add_objective(hierarchy, unexplained, y);
        for (int32_t i = 0; i < robot->nv; i++)
            y[i] = x[i] - y[i];
    }
    for (int32_t i = hierarchy->stage_count - 1; i >= 0; i--) {
        mnp_stage *stage = hierarchy->stages[i];
        mnp_basis_take(robot->k, stage->before, unexplained, hierarchy->z);
        mnp_inverse_solve_transposed(robot->k, &stage->inverse, hierarchy->z, stage->level->forces);
        if (i == 0)
            break;
        mnp_apply_transposed(robot->k, &stage->level->J, stage->level->forces, hierarchy->move);
        mnp_add_scaled(-1, hierarchy->move, robot->nv, unexplained);
    }
}
