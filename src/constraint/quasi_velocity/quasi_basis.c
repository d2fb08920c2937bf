/* The quasi-velocity form at one state (Aghili, 2010); docs/theory/quasi-velocities.md derives
 * it. */
#include "constraint/quasi_velocity/quasi_velocity.h"
#include "math/svd.h"

/* Below this cosine the previous basis says nothing about a direction of the new one. */
#define MIN_OVERLAP 1e-6

/* M = W Wᵀ by Cholesky, and v = Wᵀ q̇. */
static manip_status factor_mass(manip_quasi *quasi, manip_state *state, mnp_quasi_form *form) {
    const mnp_kernels *k = quasi->kernels;
    mnp_matrix_copy(k, mnp_mass_matrix(state), &form->Wt);
    int32_t massless = mnp_cholesky(k, &form->Wt, mnp_pivot_tolerances(state));
    if (massless >= 0)
        return mnp_state_record_massless(state, massless);
    mnp_matrix_fill(&form->Wt_inverse, quasi->nv, quasi->nv, 1);
    mnp_solve_upper(k, &form->Wt, &form->Wt_inverse);
    mnp_copy(mnp_state_v(state), quasi->nv, form->velocity);
    mnp_apply(k, &form->Wt, form->velocity, form->v);
    return MANIP_OK;
}

/* With Y = W⁻¹ C W⁻ᵀ, Z = W⁻¹ Ẇ is the lower triangle of Y + Yᵀ with its diagonal halved. So
 * Γ = Y − Zᵀ keeps Y below the diagonal and mirrors it above. */
static void find_coriolis(manip_quasi *quasi, manip_state *state, mnp_quasi_form *form) {
    const mnp_kernels *k = quasi->kernels;
    mnp_matrix *C = &quasi->work[0], *product = &quasi->work[1], *Y = &quasi->Zt;
    mnp_coriolis_matrix(state, C);
    mnp_apply(k, C, form->velocity, quasi->vectors[0]);
    mnp_copy(mnp_bias_forces(state), quasi->nv, form->gravity);
    mnp_add_scaled(-1, quasi->vectors[0], quasi->nv, form->gravity);
    mnp_multiply(k, C, &form->Wt_inverse, product);
    mnp_multiply_transposed(k, &form->Wt_inverse, product, Y);
    for (int32_t i = 0; i < quasi->nv; i++)
        for (int32_t j = 0; j < i; j++) {
            double below = mnp_row(Y, i)[j];
            mnp_row(&form->Gamma, i)[j] = below;
            mnp_row(&form->Gamma, j)[i] = -below;
            mnp_row(Y, j)[i] += below;
            mnp_row(Y, i)[j] = 0;
        }
}

/* Orthogonal Procrustes (Schönemann, 1966): with fresh V₂ᵀ previous = U Σ Vᵀ, the nearest basis is
 * V₂ U Vᵀ. */
static void continue_basis(manip_quasi *quasi, const mnp_matrix *V2t, mnp_matrix *V2) {
    const mnp_kernels *k = quasi->kernels;
    mnp_matrix *Vt = &quasi->work[0], *Ut = &quasi->work[1], *rotation = &quasi->work[2];
    double *cosines = quasi->vectors[0];
    int32_t dof = V2t->rows;
    mnp_multiply(k, V2t, &quasi->form->V2, Vt);
    Ut->rows = Ut->columns = dof;
    mnp_svd(Vt, Ut, cosines);
    if (cosines[dof - 1] < MIN_OVERLAP)
        return;
    for (int32_t i = 0; i < dof; i++)
        for (int32_t j = 0; j < dof; j++)
            mnp_row(Vt, i)[j] /= cosines[i];
    mnp_multiply_transposed(k, Ut, Vt, rotation);
    mnp_multiply_transposed(k, V2t, rotation, V2);
}

/* V₁ spans the rows of L = A W⁻ᵀ and V₂ its null space; vr = V₂ᵀ v and T = W⁻ᵀ V₂. */
static manip_status find_bases(manip_quasi *quasi, mnp_quasi_form *form) {
    const mnp_kernels *k = quasi->kernels;
    int32_t rank = quasi->set->space.rank;
    mnp_constraint_fill_independent(quasi->set);
    mnp_multiply(k, &quasi->set->independent.A, &form->Wt_inverse, &quasi->work[0]);
    mnp_row_space_factor(&quasi->space, &quasi->work[0], 0, rank);
    if (quasi->space.rank < rank)
        return MANIP_ERROR_SINGULAR;
    mnp_matrix_copy(k, &quasi->space.Q, &form->V1t);
    mnp_matrix V2t = mnp_row_space_complement(&quasi->space);
    mnp_transpose(k, &V2t, &form->V2);
    if (quasi->form && rank > 0 && rank < quasi->nv)
        continue_basis(quasi, &V2t, &form->V2);
    mnp_apply_transposed(k, &form->V2, form->v, form->vr);
    mnp_multiply(k, &form->Wt_inverse, &form->V2, &form->T);
    return MANIP_OK;
}

/* Row i of Lr⁺ is the λ of least norm with Aᵀ λ = W times column i of V₁. L stays in work[0]. */
static void find_normal_maps(manip_quasi *quasi, mnp_quasi_form *form) {
    const mnp_kernels *k = quasi->kernels;
    mnp_matrix *L = &quasi->work[0], *V1 = &quasi->work[1], *forces = &quasi->work[2];
    mnp_multiply(k, &quasi->set->rows.A, &form->Wt_inverse, L);
    mnp_transpose(k, &form->V1t, V1);
    mnp_multiply(k, L, V1, &form->Lr);
    mnp_multiply(k, &form->V1t, &form->Wt, forces);
    form->Lr_inverse.rows = forces->rows;
    for (int32_t i = 0; i < forces->rows; i++)
        mnp_constraint_multipliers(quasi->set, mnp_row(forces, i), mnp_row(&form->Lr_inverse, i));
}

static void negate(mnp_matrix *A) {
    for (int32_t i = 0; i < A->rows; i++)
        for (int32_t j = 0; j < A->columns; j++)
            mnp_row(A, i)[j] = -mnp_row(A, i)[j];
}

/* The rate of W⁻ᵀ is −W⁻ᵀ Zᵀ, so with D = −Zᵀ V₂:
 *
 *     L̇ V₂ = Ȧ T + L D    V̇₂ = −V₁ Lr⁺ L̇ V₂    Ṫ = W⁻ᵀ (D + V̇₂)
 *
 * and V̇₂ adds nothing to Γr, as V₂ᵀ V₁ = 0. */
static void find_rates(manip_quasi *quasi, mnp_quasi_form *form) {
    const mnp_kernels *k = quasi->kernels;
    mnp_matrix *L = &quasi->work[0], *D = &quasi->work[1], *product = &quasi->work[2];
    mnp_multiply(k, &quasi->Zt, &form->V2, D);
    negate(D);
    mnp_multiply(k, &quasi->set->A_rate, &form->T, product);
    mnp_add_product(k, 1, L, D, product);
    mnp_multiply(k, &form->Lr_inverse, product, &form->Gamma_o);
    negate(&form->Gamma_o);
    mnp_add_product_transposed(k, 1, &form->V1t, &form->Gamma_o, D);
    mnp_multiply(k, &form->Wt_inverse, D, &form->T_rate);
    mnp_multiply(k, &form->Gamma, &form->V2, product);
    mnp_multiply_transposed(k, &form->V2, product, &form->Gamma_r);
    mnp_add_product(k, 1, &form->V1t, product, &form->Gamma_o);
}

manip_status manip_quasi_update(manip_quasi *quasi, manip_state *state) {
    if (!quasi)
        return MANIP_ERROR_ARGUMENT;
    manip_constraint_set *set = quasi->set;
    mnp_quasi_form *form = &quasi->forms[quasi->form == quasi->forms];
    manip_status status;
    if ((status = mnp_state_check_dynamics(state, set->model)) < 0 ||
        (status = mnp_constraint_fill(set, state, true)) < 0 ||
        (status = mnp_constraint_factor(set, NULL)) < 0)
        return status;
    if (quasi->form && set->space.rank != quasi->form->V1t.rows)
        return MANIP_ERROR_RANK_CHANGED;
    if ((status = factor_mass(quasi, state, form)) < 0 || (status = find_bases(quasi, form)) < 0)
        return status;
    find_coriolis(quasi, state, form);
    find_normal_maps(quasi, form);
    find_rates(quasi, form);
    quasi->form = form;
    return MANIP_OK;
}
