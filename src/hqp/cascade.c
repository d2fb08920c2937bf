/* Factoring and solving level by level:
 *
 *     xₖ = xₖ₋₁ + Zₖ (Aₖ Zₖ)⁺ (bₖ − Aₖ xₖ₋₁)        Zₖ₊₁ = Zₖ null(Aₖ Zₖ)
 *
 * Only the inverse is damped. The null space is exact, so no level changes a higher one. */
#include "hqp/cascade.h"

#include "hqp/singularity.h"

#include <math.h>

mnp_hqp_cascade mnp_hqp_cascade_allocate(mnp_arena *arena, int32_t variables, int32_t level_count) {
    mnp_hqp_cascade cascade = {0};
    cascade.levels = mnp_arena_alloc(arena, level_count, sizeof(mnp_factored_level));
    cascade.nonempty = mnp_arena_alloc(arena, level_count, sizeof(mnp_factored_level *));
    double **vectors[] = {&cascade.z,
                          &cascade.step,
                          &cascade.unexplained,
                          &cascade.explained,
                          &cascade.weighted_target,
                          &cascade.target_coordinates,
                          &cascade.projected_target,
                          &cascade.attenuated};
    mnp_arena_vectors(arena, variables, vectors, MNP_COUNT(vectors));
    cascade.null_basis = mnp_arena_matrix(arena, variables, variables);
    return cascade;
}

void mnp_hqp_cascade_allocate_level(mnp_hqp_cascade *cascade, mnp_arena *arena, int32_t index,
                                    int32_t rows, int32_t variables) {
    int32_t n = rows > 0 ? variables : 0;
    mnp_factored_level factored = {.is_equality = index == 0};
    factored.inverse = mnp_inverse_allocate(arena, rows, n);
    factored.solution = mnp_arena_numbers(arena, n);
    factored.multipliers = mnp_arena_numbers(arena, rows);
    factored.residual = mnp_arena_numbers(arena, rows);
    factored.basis_out = mnp_basis_allocate(arena, n);
    factored.attenuation_out = mnp_arena_numbers(arena, n);
    factored.last_value = mnp_arena_numbers(arena, rows);
    if (cascade->levels)
        cascade->levels[index] = factored;
}

const mnp_basis *mnp_hqp_null_space(mnp_hqp_cascade *cascade) {
    if (cascade->nonempty_count == 0)
        return cascade->basis;
    const mnp_kernels *k = cascade->problem->k;
    mnp_factored_level *last = cascade->nonempty[cascade->nonempty_count - 1];
    mnp_inverse_null_basis(k, &last->inverse, &cascade->null_basis);
    mnp_multiply(k, &last->basis_in->Z, &cascade->null_basis, &last->basis_out.Z);
    mnp_transpose(k, &last->basis_out.Z, &last->basis_out.Zt);
    return &last->basis_out;
}

manip_status mnp_hqp_factor(mnp_hqp_cascade *cascade, const mnp_hqp_problem *problem,
                            const mnp_basis *basis) {
    manip_status status = MANIP_OK;
    cascade->problem = problem;
    cascade->basis = basis;
    cascade->nonempty_count = 0;
    cascade->attenuation = NULL;
    for (int32_t i = 0; i < problem->level_count; i++) {
        if (problem->levels[i].A.rows == 0)
            continue;
        mnp_factored_level *factored = &cascade->levels[i];
        factored->level = &problem->levels[i];
        factored->basis_in = mnp_hqp_null_space(cascade);
        factored->attenuation = cascade->attenuation;
        factored->blocked_fraction = 1;
        cascade->nonempty[cascade->nonempty_count++] = factored;
        mnp_basis_restrict(problem->k, factored->basis_in, &factored->level->A,
                           &factored->inverse.A);
        mnp_inverse_factor(problem->k, &factored->inverse,
                           mnp_level_damping(&problem->settings, factored));
        if (!factored->is_equality && factored->inverse.damped) {
            status = MANIP_DAMPED;
            cascade->attenuation = mnp_attenuation_below(problem, factored);
        }
    }
    return status;
}

/* Whether motion in `basis` changes an inequality that is on its bound. */
static bool moves_active_row(mnp_hqp_cascade *cascade, const mnp_basis *basis) {
    const mnp_hqp_problem *problem = cascade->problem;
    const mnp_hqp_inequalities *rows = &problem->inequalities;
    int32_t n = problem->variables;
    for (int32_t i = 0; i < mnp_inequalities_count(rows); i++) {
        if (mnp_hqp_active_side(problem, i) == 0)
            continue;
        if (i >= n)
            mnp_apply_transposed(problem->k, &basis->Z, mnp_row(&rows->C, i - n), cascade->z);
        const double *row = i < n ? mnp_row(&basis->Z, i) : cascade->z;
        if (sqrt(mnp_dot(row, row, basis->Z.columns)) > problem->settings.rank_tolerance)
            return true;
    }
    return false;
}

bool mnp_hqp_moves_active_row_below(mnp_hqp_cascade *cascade, int32_t index) {
    bool is_last = index + 1 == cascade->nonempty_count;
    return moves_active_row(cascade, is_last ? mnp_hqp_null_space(cascade)
                                             : &cascade->nonempty[index]->basis_out);
}

void mnp_hqp_mark_blocked(mnp_hqp_cascade *cascade, int32_t index, double fraction) {
    mnp_factored_level *blocked = cascade->nonempty[index];
    if (!(fraction < blocked->blocked_fraction))
        return;
    blocked->blocked_fraction = fraction;
    cascade->attenuation = blocked->attenuation;
    for (int32_t i = index; i < cascade->nonempty_count; i++) {
        cascade->nonempty[i]->attenuation = cascade->attenuation;
        cascade->attenuation = mnp_attenuation_below(cascade->problem, cascade->nonempty[i]);
    }
}

bool mnp_hqp_has_full_rank(const mnp_hqp_cascade *cascade) {
    for (int32_t i = 0; i < cascade->nonempty_count; i++) {
        const mnp_factored_level *factored = cascade->nonempty[i];
        if (!factored->is_equality && factored->inverse.rank < factored->level->A.rows)
            return false;
    }
    return true;
}

/* x += Z z */
static void add_step(mnp_hqp_cascade *cascade, const mnp_basis *basis, double *x) {
    mnp_basis_add(cascade->problem->k, basis, cascade->z, cascade->step, x);
}

void mnp_hqp_add_projection(mnp_hqp_cascade *cascade, const mnp_basis *basis,
                            const double *weighted, double *x) {
    mnp_basis_coordinates(cascade->problem->k, basis, weighted, cascade->z);
    add_step(cascade, basis, x);
}

static const double *weigh_target(mnp_hqp_cascade *cascade, const mnp_hqp_level *level) {
    const mnp_hqp_problem *problem = cascade->problem;
    mnp_weigh(problem->k, problem->metric, mnp_damping_target(problem, level),
              cascade->weighted_target);
    return cascade->weighted_target;
}

/* The damping target in the level's basis, or NULL if it plays no part. */
static const double *target_coordinates(mnp_hqp_cascade *cascade,
                                        const mnp_factored_level *factored) {
    const mnp_hqp_problem *problem = cascade->problem;
    double *coordinates = cascade->target_coordinates;
    if (factored->inverse.fast || !problem->damping_target)
        return NULL;
    mnp_basis_coordinates(problem->k, factored->basis_in, weigh_target(cascade, factored->level),
                          coordinates);
    for (int32_t i = 0; i < factored->basis_in->Z.columns; i++)
        coordinates[i] *= problem->damping_target_scale;
    return coordinates;
}

/* x += Z (A Z)⁺ residual */
static void add_inverse(mnp_hqp_cascade *cascade, mnp_factored_level *factored,
                        const double *residual, double *x) {
    const mnp_hqp_problem *problem = cascade->problem;
    if (problem->settings.inverse == MNP_INVERSE_TRANSPOSE && !factored->is_equality)
        mnp_apply_transposed(problem->k, &factored->inverse.A, residual, cascade->z);
    else
        mnp_inverse_solve_toward(problem->k, &factored->inverse, residual,
                                 target_coordinates(cascade, factored), problem->damping_growth,
                                 cascade->z);
    add_step(cascade, factored->basis_in, x);
}

/* The residual becomes what the level's own solution gives once it is attenuated. That solution
 * may leave the null space of the levels above, but solving for its residual does not. */
static void attenuate_residual(mnp_hqp_cascade *cascade, mnp_factored_level *factored) {
    const mnp_hqp_problem *problem = cascade->problem;
    double *target = problem->damping_target ? cascade->projected_target : NULL;
    mnp_zero(cascade->attenuated, problem->variables);
    add_inverse(cascade, factored, factored->residual, cascade->attenuated);
    if (target) {
        mnp_zero(target, problem->variables);
        mnp_hqp_add_projection(cascade, factored->basis_in, weigh_target(cascade, factored->level),
                               target);
    }
    mnp_attenuate(factored->attenuation, target, problem->damping_target_scale, problem->variables,
                  cascade->attenuated);
    mnp_apply(problem->k, &factored->level->A, cascade->attenuated, factored->residual);
}

void mnp_hqp_add_level(mnp_hqp_cascade *cascade, mnp_factored_level *factored, double *x) {
    const mnp_hqp_level *level = factored->level;
    mnp_apply(cascade->problem->k, &level->A, x, factored->residual);
    for (int32_t i = 0; i < level->A.rows; i++)
        factored->residual[i] = level->b[i] - factored->residual[i];
    if (factored->attenuation)
        attenuate_residual(cascade, factored);
    add_inverse(cascade, factored, factored->residual, x);
}

void mnp_hqp_attenuate_reference(mnp_hqp_cascade *cascade) {
    const mnp_hqp_problem *problem = cascade->problem;
    if (!cascade->attenuation || !problem->weighted_reference)
        return;
    mnp_zero(cascade->attenuated, problem->variables);
    mnp_hqp_add_projection(cascade, cascade->basis, problem->weighted_reference,
                           cascade->attenuated);
    mnp_attenuate(cascade->attenuation, problem->damping_target, problem->damping_target_scale,
                  problem->variables, cascade->attenuated);
    mnp_weigh(problem->k, problem->metric, cascade->attenuated, problem->weighted_reference);
}

void mnp_hqp_add_below_level(mnp_hqp_cascade *cascade, mnp_factored_level *factored,
                             const double *weighted, double *x) {
    const mnp_kernels *k = cascade->problem->k;
    mnp_basis_coordinates(k, factored->basis_in, weighted, cascade->z);
    mnp_inverse_project(k, &factored->inverse, cascade->z);
    add_step(cascade, factored->basis_in, x);
}

/* x += N W⁻¹ weighted. Projecting within the last level saves building its `basis_out`. */
static void add_in_null_space(mnp_hqp_cascade *cascade, const double *weighted, double *x) {
    if (cascade->nonempty_count == 0) {
        mnp_hqp_add_projection(cascade, cascade->basis, weighted, x);
        return;
    }
    mnp_hqp_add_below_level(cascade, cascade->nonempty[cascade->nonempty_count - 1], weighted, x);
}

void mnp_hqp_solve(mnp_hqp_cascade *cascade, double *x) {
    const mnp_hqp_problem *problem = cascade->problem;
    mnp_copy_optional(problem->origin, problem->variables, x);
    for (int32_t i = 0; i < cascade->nonempty_count; i++) {
        mnp_factored_level *factored = cascade->nonempty[i];
        if (i == 0 && !problem->origin)
            add_inverse(cascade, factored, factored->level->b, x);
        else
            mnp_hqp_add_level(cascade, factored, x);
        mnp_copy(x, problem->variables, factored->solution);
    }
    if (problem->weighted_reference)
        add_in_null_space(cascade, problem->weighted_reference, x);
}

void mnp_hqp_solve_alone(mnp_hqp_cascade *cascade, mnp_factored_level *factored, const double *b,
                         double *x) {
    mnp_zero(x, cascade->problem->variables);
    if (!factored) {
        add_in_null_space(cascade, b, x);
        return;
    }
    mnp_copy(b, factored->level->A.rows, factored->residual);
    if (factored->attenuation)
        attenuate_residual(cascade, factored);
    add_inverse(cascade, factored, factored->residual, x);
}

/* A level's rows vanish on the bases of those below, so the multipliers follow from last to first.
 */
void mnp_hqp_multipliers(mnp_hqp_cascade *cascade, const double *x, double *y) {
    const mnp_kernels *k = cascade->problem->k;
    int32_t n = cascade->problem->variables;
    mnp_weigh(k, cascade->problem->metric, x, cascade->unexplained);
    if (y) {
        mnp_zero(y, n);
        add_in_null_space(cascade, cascade->unexplained, y);
        for (int32_t i = 0; i < n; i++)
            y[i] = x[i] - y[i];
    }
    for (int32_t i = cascade->nonempty_count - 1; i >= 0; i--) {
        mnp_factored_level *factored = cascade->nonempty[i];
        mnp_basis_coordinates(k, factored->basis_in, cascade->unexplained, cascade->z);
        mnp_inverse_solve_transposed(k, &factored->inverse, cascade->z, factored->multipliers);
        if (i == 0)
            break;
        mnp_apply_transposed(k, &factored->level->A, factored->multipliers, cascade->explained);
        mnp_add_scaled(-1, cascade->explained, n, cascade->unexplained);
    }
}
