/* Making a quasi-velocity solver, and reading what its last update found. */
#include "constraint/quasi_velocity/quasi_velocity.h"

#include "base/options.h"
#include "base/ranges.h"

#include <stdlib.h>

static const manip_quasi_options defaults = {
    .size = sizeof defaults, .position_gain = 10, .velocity_gain = 20, .horizon = 0.01};
static const mnp_struct_type options_type = {"manip_quasi_options", &defaults, "i2 d4"};

manip_status manip_quasi_options_init(manip_quasi_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static void allocate_form(mnp_quasi_form *form, int32_t nv, int32_t m, mnp_arena *arena) {
    mnp_matrix *squares[] = {&form->Wt,      &form->Wt_inverse, &form->Gamma,
                             &form->V1t,     &form->V2,         &form->Gamma_r,
                             &form->Gamma_o, &form->T,          &form->T_rate};
    for (size_t i = 0; i < sizeof squares / sizeof(mnp_matrix *); i++)
        *squares[i] = mnp_arena_matrix(arena, nv, nv);
    form->Lr = mnp_arena_matrix(arena, m, nv);
    form->Lr_inverse = mnp_arena_matrix(arena, nv, m);
    form->velocity = mnp_arena_numbers(arena, nv);
    form->gravity = mnp_arena_numbers(arena, nv);
    form->v = mnp_arena_numbers(arena, nv);
    form->vr = mnp_arena_numbers(arena, nv);
}

static void allocate(manip_quasi *quasi, mnp_arena *arena) {
    int32_t nv = quasi->nv, larger = quasi->m > nv ? quasi->m : nv;
    for (int i = 0; i < 2; i++)
        allocate_form(&quasi->forms[i], nv, quasi->m, arena);
    quasi->Zt = mnp_arena_matrix(arena, nv, nv);
    for (size_t i = 0; i < sizeof quasi->work / sizeof *quasi->work; i++)
        quasi->work[i] = mnp_arena_matrix(arena, larger, larger);
    quasi->space = mnp_row_space_allocate(arena, quasi->kernels, nv, nv);
    for (size_t i = 0; i < sizeof quasi->vectors / sizeof *quasi->vectors; i++)
        quasi->vectors[i] = mnp_arena_numbers(arena, larger);
}

static manip_status read_options(const manip_quasi_options *given, manip_quasi_options *options,
                                 manip_error *error) {
    MNP_TRY(mnp_options_read(&options_type, given, options, error));
    const mnp_range ranges[] = {
        {"reserved", options->reserved, 0, 0},
        {"position_gain", options->position_gain, 0, MNP_LARGEST},
        {"velocity_gain", options->velocity_gain, 0, MNP_LARGEST},
        {"horizon", options->horizon, 0, MNP_LARGEST},
    };
    return mnp_check_ranges(ranges, MNP_COUNT(ranges), error);
}

static manip_status out_of_memory(manip_error *error) {
    return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a quasi-velocity solver");
}

static manip_status set_up(manip_quasi *quasi, const manip_model *model,
                           const manip_quasi_options *options, manip_error *error) {
    manip_status status = read_options(options, &quasi->options, error);
    if (status < 0)
        return status;
    status = quasi->options.constraints
                 ? mnp_constraint_set_share(quasi->options.constraints, model, &quasi->set, error)
                 : manip_constraint_set_create(model, NULL, &quasi->set, error);
    if (status < 0)
        return status;
    quasi->kernels = model->kernels;
    quasi->nv = model->nv;
    quasi->m = quasi->set->m;
    mnp_arena arena = {0};
    allocate(quasi, &arena);
    if (!mnp_arena_commit(&arena))
        return out_of_memory(error);
    allocate(quasi, &arena);
    quasi->memory = arena.base;
    return MANIP_OK;
}

manip_status manip_quasi_create(const manip_model *model, const manip_quasi_options *options,
                                manip_quasi **quasi, manip_error *error) {
    if (!model || !quasi)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "the model or the place for the solver is NULL");
    manip_quasi *made = calloc(1, sizeof *made);
    manip_status status = made ? set_up(made, model, options, error) : out_of_memory(error);
    if (status < 0)
        manip_quasi_free(made);
    else
        *quasi = made;
    return status;
}

void manip_quasi_free(manip_quasi *quasi) {
    if (!quasi)
        return;
    manip_constraint_set_free(quasi->set);
    free(quasi->memory);
    free(quasi);
}

manip_status manip_quasi_reset(manip_quasi *quasi) {
    if (!quasi)
        return MANIP_ERROR_ARGUMENT;
    quasi->form = NULL;
    return MANIP_OK;
}

int32_t manip_quasi_freedoms(const manip_quasi *quasi) {
    manip_status status = mnp_quasi_check(quasi);
    return status < 0 ? status : quasi->form->V2.columns;
}

static void write_optional(const manip_quasi *quasi, const mnp_matrix *A, double *array) {
    if (array)
        mnp_matrix_write(quasi->kernels, A, array);
}

static void write_transposed(const mnp_matrix *A, double *array) {
    for (int32_t i = 0; array && i < A->rows; i++)
        for (int32_t j = 0; j < A->columns; j++)
            array[(ptrdiff_t)j * A->rows + i] = mnp_row(A, i)[j];
}

manip_status manip_quasi_form(const manip_quasi *quasi, double *W, double *v, double *Gamma) {
    manip_status status = mnp_quasi_check(quasi);
    if (status < 0)
        return status;
    write_transposed(&quasi->form->Wt, W);
    if (v)
        mnp_copy(quasi->form->v, quasi->nv, v);
    write_optional(quasi, &quasi->form->Gamma, Gamma);
    return MANIP_OK;
}

manip_status manip_quasi_reduced_form(const manip_quasi *quasi, double *V2, double *vr,
                                      double *Gamma_r) {
    manip_status status = mnp_quasi_check(quasi);
    if (status < 0)
        return status;
    write_optional(quasi, &quasi->form->V2, V2);
    if (vr)
        mnp_copy(quasi->form->vr, quasi->form->V2.columns, vr);
    write_optional(quasi, &quasi->form->Gamma_r, Gamma_r);
    return MANIP_OK;
}

manip_status manip_quasi_normal_form(const manip_quasi *quasi, double *V1, double *Lr,
                                     double *Gamma_o) {
    manip_status status = mnp_quasi_check(quasi);
    if (status < 0)
        return status;
    write_transposed(&quasi->form->V1t, V1);
    write_optional(quasi, &quasi->form->Lr, Lr);
    write_optional(quasi, &quasi->form->Gamma_o, Gamma_o);
    return MANIP_OK;
}

enum { PLAIN = 0, INVERSE = 1, TRANSPOSED = 2 };

/* y = Wᵀ x, with Wᵀ inverted or transposed as `how` says. */
static manip_status convert(manip_quasi *quasi, int how, const double *x, double *y) {
    manip_status status = y ? mnp_quasi_check(quasi) : MANIP_ERROR_ARGUMENT;
    if (status < 0 || (status = mnp_check_array(x, quasi->nv)) < 0)
        return status;
    const mnp_matrix *A = how & INVERSE ? &quasi->form->Wt_inverse : &quasi->form->Wt;
    (how & TRANSPOSED ? mnp_apply_transposed : mnp_apply)(quasi->kernels, A, x, quasi->vectors[0]);
    return mnp_constraint_deliver(quasi->set, quasi->vectors[0], y, NULL);
}

manip_status manip_quasi_from_velocity(manip_quasi *quasi, const double *velocity, double *v) {
    return convert(quasi, PLAIN, velocity, v);
}

manip_status manip_quasi_to_velocity(manip_quasi *quasi, const double *v, double *velocity) {
    return convert(quasi, INVERSE, v, velocity);
}

manip_status manip_quasi_from_force(manip_quasi *quasi, const double *force, double *u) {
    return convert(quasi, INVERSE | TRANSPOSED, force, u);
}

manip_status manip_quasi_to_force(manip_quasi *quasi, const double *u, double *force) {
    return convert(quasi, TRANSPOSED, u, force);
}
