/* Constrained forward dynamics and impacts. Both solve
 *
 *     M x = force + Aᵀ λ,    A x = b
 *
 * for the set's `motion` x and its `multipliers`, through the Delassus matrix G = A M⁻¹ Aᵀ. */
#include "base/status.h"
#include "constraint/constraint_set.h"

/* The rows serve as they are while every pivot of G keeps this much of its diagonal entry. */
#define REGULAR_PIVOT 1e-5
#define ROUNDING_PIVOT 1e-13

/* `first` becomes [Bᵀ force], which the caller turns into X = M⁻¹ [Bᵀ force]. */
static mnp_matrix *stack(manip_constraint_set *set, const mnp_matrix *B) {
    mnp_matrix *X = &set->first;
    mnp_transpose(set->kernels, B, X);
    X->columns++;
    for (int32_t j = 0; j < set->nv; j++)
        mnp_row(X, j)[B->rows] = set->force[j];
    return X;
}

/* Finds `motion`, and the multipliers of the independent rows B x = b in `y`. Fails if a pivot is
 * not above `relative_tolerance` times its diagonal entry. */
static bool eliminate(manip_constraint_set *set, const mnp_matrix *B, const double *b,
                      double relative_tolerance, double *y) {
    mnp_matrix *X = &set->first, *G = &set->second;
    int32_t count = B->rows;
    mnp_multiply(set->kernels, B, X, G);
    for (int32_t i = 0; i < count; i++) {
        set->shortfall[i] = b[i] - mnp_row(G, i)[count];
        set->pivot_tolerances[i] = relative_tolerance * mnp_row(G, i)[i];
    }
    G->columns = count;
    if (mnp_invert_positive(set->kernels, G, set->pivot_tolerances) >= 0)
        return false;
    mnp_apply_transposed(set->kernels, G, set->shortfall, y);
    y[count] = 1;
    mnp_apply(set->kernels, X, y, set->motion);
    return true;
}

static bool is_nonzero_row(const manip_constraint_set *set, int32_t index) {
    const double *row = mnp_row(&set->rows.A, index);
    double threshold = set->rank_tolerance / set->row_scales[index];
    for (int32_t j = 0; j < set->nv; j++)
        if (fabs(row[j]) * set->units[j] > threshold)
            return true;
    return false;
}

/* The rows that are not zero, with their right-hand sides in `independent.bias`. Zero rows are the
 * usual redundancy: contacts that are off, and the normal of a planar loop. */
static const mnp_matrix *nonzero_rows(manip_constraint_set *set, double *residual) {
    int32_t count = 0;
    for (int32_t i = 0; i < set->m; i++)
        if (is_nonzero_row(set, i)) {
            set->independent.bias[count] = set->rhs[i];
            set->live[count++] = i;
        } else {
            *residual = fmax(*residual, fabs(set->rhs[i]) * set->row_scales[i]);
        }
    if (count == set->m)
        return &set->rows.A;
    set->independent.A.rows = count;
    for (int32_t i = 0; i < count; i++)
        mnp_copy(mnp_row(&set->rows.A, set->live[i]), set->nv, mnp_row(&set->independent.A, i));
    return &set->independent.A;
}

/* The common case: M is regular, and the rows that are not zero are clearly independent. */
static bool solve_regular(manip_constraint_set *set, manip_state *state, double *residual) {
    const mnp_matrix *B = nonzero_rows(set, residual);
    int32_t expected = set->list->expected_rank;
    double relative_tolerance = fmax(REGULAR_PIVOT, set->rank_tolerance);
    if (B->rows > set->nv || (expected >= 0 && B->rows != expected) ||
        mnp_mass_solve(state, stack(set, B)) < 0 ||
        !eliminate(set, B, set->independent.bias, relative_tolerance, set->row_work))
        return false;
    mnp_zero(set->multipliers, set->m);
    for (int32_t i = 0; i < B->rows; i++)
        set->multipliers[set->live[i]] = set->row_work[i];
    return true;
}

/* An inertia per squared unit of D that is typical of the robot. */
static double typical_inertia(const manip_constraint_set *set, const mnp_matrix *M) {
    double sum = 0;
    for (int32_t j = 0; j < set->nv; j++)
        sum += mnp_row(M, j)[j] * set->units[j] * set->units[j];
    return sum > 0 ? sum / set->nv : 1;
}

/* Takes a held coordinate out of M x = force, by making its equation x = 0. */
static void decouple(manip_constraint_set *set, mnp_matrix *M, int32_t index) {
    for (int32_t j = 0; j < set->nv; j++)
        mnp_row(M, index)[j] = mnp_row(M, j)[index] = j == index;
    set->force[index] = set->pivot_tolerances[index] = 0;
}

/* Forms X where M is singular or coordinates are held. Adding ρ Bᵀ (B x − b), which is zero,
 * changes no solution, and makes M + ρ Bᵀ B regular if every allowed motion moves mass. */
static manip_status solve_augmented(manip_constraint_set *set, manip_state *state,
                                    const int32_t *held) {
    const mnp_matrix *B = &set->independent.A;
    mnp_matrix *M = &set->second;
    mnp_matrix_copy(set->kernels, mnp_mass_matrix(state), M);
    double rho = typical_inertia(set, M);
    mnp_add_product_transposed(set->kernels, rho, B, B, M);
    mnp_apply_transposed(set->kernels, B, set->independent.bias, set->joint_work);
    mnp_add_scaled(rho, set->joint_work, set->nv, set->force);
    const double *pivot_tolerances = mnp_pivot_tolerances(state);
    for (int32_t j = 0; j < set->nv; j++) {
        set->pivot_tolerances[j] = pivot_tolerances[j] + ROUNDING_PIVOT * mnp_row(M, j)[j];
        if (held && held[j])
            decouple(set, M, j);
    }
    int32_t massless = mnp_cholesky(set->kernels, M, set->pivot_tolerances);
    if (massless >= 0)
        return mnp_state_record_massless(state, massless);
    mnp_matrix *X = stack(set, B);
    mnp_solve_upper_transposed(set->kernels, M, X);
    mnp_solve_upper(set->kernels, M, X);
    return MANIP_OK;
}

static manip_status solve_general(manip_constraint_set *set, manip_state *state,
                                  const int32_t *held, bool with_multipliers, double *residual) {
    manip_status status = mnp_constraint_factor(set, held);
    if (status < 0)
        return status;
    const mnp_matrix *B = &set->independent.A;
    mnp_constraint_fill_independent(set);
    *residual = mnp_constraint_reduce(set, set->rhs, set->independent.bias);
    if ((held || mnp_mass_solve(state, stack(set, B)) < 0) &&
        (status = solve_augmented(set, state, held)) < 0)
        return status;
    if (!eliminate(set, B, set->independent.bias, ROUNDING_PIVOT, set->row_work))
        return MANIP_ERROR_SINGULAR;
    if (with_multipliers) {
        mnp_apply_transposed(set->kernels, B, set->row_work, set->force);
        mnp_constraint_multipliers(set, set->force, set->multipliers);
    }
    return MANIP_OK;
}

/* The scaled size of the terms from which the right-hand side was summed. */
static double rhs_size(const manip_constraint_set *set, const manip_state *state) {
    double speed = mnp_constraint_size(set, mnp_state_v(state));
    double size = speed * speed;
    for (int32_t i = 0; i < set->m; i++)
        size = fmax(size, fabs(set->rhs[i]) * set->row_scales[i]);
    return size;
}

static manip_status solve(manip_constraint_set *set, manip_state *state, const int32_t *held,
                          bool with_multipliers) {
    double residual = 0;
    if (held || !solve_regular(set, state, &residual)) {
        manip_status status = solve_general(set, state, held, with_multipliers, &residual);
        if (status < 0)
            return status;
    }
    bool met = residual <= set->rank_tolerance ||
               mnp_constraint_is_consistent(set, residual, rhs_size(set, state));
    return met ? MANIP_OK : MANIP_UNREACHED;
}

/* Baumgarte stabilisation (1972): A a = −Ȧ v − damping A v − stiffness error */
static void set_acceleration_rhs(manip_constraint_set *set, const manip_state *state) {
    const manip_constraint_set_options *options = &set->list->options;
    for (int32_t i = 0; i < set->m; i++)
        set->rhs[i] = -set->rows.bias[i] - options->stiffness * set->rows.error[i];
    if (options->damping > 0) {
        mnp_apply(set->kernels, &set->rows.A, mnp_state_v(state), set->row_work);
        mnp_add_scaled(-options->damping, set->row_work, set->m, set->rhs);
    }
}

/* Moves the known accelerations to the right-hand sides. */
static void subtract_held(manip_constraint_set *set, manip_state *state, const int32_t *held,
                          const double *given) {
    for (int32_t j = 0; j < set->nv; j++)
        set->motion[j] = held[j] ? given[j] : 0;
    mnp_apply_transposed(set->kernels, mnp_mass_matrix(state), set->motion, set->joint_work);
    mnp_add_scaled(-1, set->joint_work, set->nv, set->force);
    mnp_apply(set->kernels, &set->rows.A, set->motion, set->row_work);
    mnp_add_scaled(-1, set->row_work, set->m, set->rhs);
}

static manip_status prepare(manip_constraint_set *set, manip_state *state) {
    manip_status status = mnp_state_check_dynamics(state, set->model);
    return status < 0 ? status : mnp_constraint_fill(set, state, false);
}

manip_status mnp_constrained_hybrid_dynamics(manip_constraint_set *own, manip_state *state,
                                             const int32_t *held, const double *given, double *a,
                                             double *multipliers) {
    manip_status status = own && a ? mnp_check_array(given, own->nv) : MANIP_ERROR_ARGUMENT;
    if (status < 0 || (status = prepare(own, state)) < 0)
        return status;
    const double *h = mnp_bias_forces(state);
    for (int32_t j = 0; j < own->nv; j++)
        own->force[j] = given[j] - h[j];
    set_acceleration_rhs(own, state);
    if (held)
        subtract_held(own, state, held, given);
    manip_status caveats = solve(own, state, held, multipliers != NULL);
    if (caveats < 0)
        return caveats;
    for (int32_t j = 0; held && j < own->nv; j++)
        if (held[j])
            own->motion[j] = given[j];
    status = mnp_constraint_deliver(own, own->motion, a, multipliers);
    return status < 0 ? status : caveats;
}

manip_status manip_constrained_forward_dynamics(manip_constraint_set *set, manip_state *state,
                                                const double *tau, double *a, double *multipliers) {
    return mnp_constrained_hybrid_dynamics(set, state, NULL, tau, a, multipliers);
}

/* M Δv = Aᵀ impulses, with A Δv = −(1 + restitution) A v⁻. */
manip_status manip_constrained_impact(manip_constraint_set *set, manip_state *state,
                                      double restitution, double *v, double *impulses) {
    if (!mnp_is_sane(restitution))
        return MANIP_ERROR_NOT_FINITE;
    if (!set || !v || restitution < 0 || restitution > 1)
        return MANIP_ERROR_ARGUMENT;
    manip_status status = prepare(set, state);
    if (status < 0)
        return status;
    mnp_zero(set->force, set->nv);
    mnp_apply(set->kernels, &set->rows.A, mnp_state_v(state), set->rhs);
    for (int32_t i = 0; i < set->m; i++)
        set->rhs[i] *= -(1 + restitution);
    /* This right-hand side lies in the range of A, so the rows are consistent. */
    if ((status = solve(set, state, NULL, impulses != NULL)) < 0)
        return status;
    mnp_add_scaled(1, mnp_state_v(state), set->nv, set->motion);
    return mnp_constraint_deliver(set, set->motion, v, impulses);
}
