/* A model with other parameters.
 *
 * A body may be several links. Its old and new pseudo-inertias have the factors L0 and L, and
 * T = L L0⁻¹ is a scaling of the density with an affine map of space that turns one into the other.
 * Each link goes through T, so the links add up to the new body and each stays physical. */
#include "base/status.h"
#include "identification/regressor.h"

#include <manip/builder.h>

/* As a fraction of the characteristic length: makes a point mass's J positive definite. */
static const double min_radius = 1e-4;

typedef struct {
    const manip_model *model;
    int32_t link; /* the frame that the body's parameters are given in */
} body_links;

static bool belongs(const body_links *body, int32_t frame) {
    return body->model->frames[frame].body == body->model->frames[body->link].body;
}

static mnp_pose pose_in_body(const body_links *body, int32_t frame) {
    if (frame == body->link)
        return MNP_IDENTITY_POSE;
    mnp_pose back = mnp_pose_inverse(&body->model->frames[body->link].offset);
    return mnp_compose(&back, &body->model->frames[frame].offset);
}

/* A link's part of the old body; positive definite, or zero if it has no mass. */
static mnp_square old_part(const body_links *body, int32_t frame) {
    const mnp_inertia *own = &body->model->frames[frame].inertia;
    if (own->mass <= 0)
        return (mnp_square){{{0}}};
    mnp_pose pose = pose_in_body(body, frame);
    mnp_inertia moved = mnp_inertia_move(&pose, own);
    mnp_square J = mnp_pseudo_inertia(&moved);
    mnp_regularize_inertia(&J, min_radius * body->model->reach);
    return J;
}

static int32_t heaviest_link(const body_links *body) {
    const mnp_frame *frames = body->model->frames;
    int32_t heaviest = body->link;
    for (int32_t frame = 0; frame < body->model->frame_count; frame++)
        if (belongs(body, frame) && frames[frame].inertia.mass > frames[heaviest].inertia.mass)
            heaviest = frame;
    return heaviest;
}

/* T, or zero if either body has no mass. */
static mnp_square choose_map(const body_links *body, const mnp_inertia *target) {
    mnp_square old = {{{0}}}, T = {{{0}}}, new = mnp_pseudo_inertia(target), L0, L;
    for (int32_t frame = 0; frame < body->model->frame_count; frame++)
        if (belongs(body, frame)) {
            mnp_square part = old_part(body, frame);
            for (int i = 0; i < 4; i++)
                mnp_add_scaled(1, part.at[i], 4, old.at[i]);
        }
    if (target->mass <= 0 || !mnp_square_factor(&old, 4, &L0))
        return T;
    if (!mnp_square_factor(&new, 4, &L))
        L = mnp_regularize_inertia(&new, 1e-8 * body->model->reach);
    mnp_square inverse = mnp_square_invert_lower(&L0, 4);
    for (int i = 0; i < 4; i++)
        for (int k = 0; k <= i; k++)
            mnp_add_scaled(L.at[i][k], inverse.at[k], 4, T.at[i]);
    return T;
}

static manip_status set_link(manip_builder *builder, const body_links *body, int32_t frame,
                             const mnp_inertia *in_body, manip_error *error) {
    mnp_pose pose = pose_in_body(body, frame), back = mnp_pose_inverse(&pose);
    mnp_inertia own = mnp_inertia_move(&back, in_body);
    double central[10];
    mnp_inertia_about_center(&own, central);
    const double *center = central + 1, *I = central + 4;
    const double matrix[9] = {I[0], I[1], I[2], I[1], I[3], I[4], I[2], I[4], I[5]};
    return manip_builder_set_inertia(builder, body->model->frames[frame].name, own.mass, center,
                                     matrix, error);
}

/* The heaviest link takes what the others leave, so that the sum is exact. */
static manip_status set_body(manip_builder *builder, const body_links *body,
                             const double *parameters, manip_error *error) {
    mnp_inertia target = mnp_inertia_of(parameters);
    if (target.mass < 0 || (target.mass == 0 && mnp_dot3(target.moment, target.moment) > 0))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "link '%s' has a negative mass, or a first moment without a mass",
                        body->model->frames[body->link].name);
    mnp_square T = choose_map(body, &target), remainder = mnp_pseudo_inertia(&target);
    int32_t heaviest = heaviest_link(body);
    for (int32_t frame = 0; frame < body->model->frame_count; frame++) {
        if (!belongs(body, frame) || frame == heaviest)
            continue;
        mnp_square old = old_part(body, frame), part = mnp_square_congruence(&T, &old);
        for (int i = 0; i < 4; i++)
            mnp_add_scaled(-1, part.at[i], 4, remainder.at[i]);
        mnp_inertia inertia = mnp_inertia_from_pseudo(&part);
        manip_status status = set_link(builder, body, frame, &inertia, error);
        if (status < 0)
            return status;
    }
    mnp_inertia inertia = mnp_inertia_from_pseudo(&remainder);
    return set_link(builder, body, heaviest, &inertia, error);
}

static bool differ(const double *a, const double *b, int count) {
    for (int i = 0; i < count; i++)
        if (a[i] != b[i])
            return true;
    return false;
}

static manip_status set_parameters(manip_builder *builder, const manip_regressor *regressor,
                                   const double *parameters, manip_error *error) {
    manip_status status = MANIP_OK;
    for (int32_t n = 0; n < regressor->body_count && status >= 0; n++) {
        int32_t first = MNP_BODY_PARAMETERS * n;
        body_links body = {regressor->model, regressor->links[n]};
        if (differ(parameters + first, regressor->values + first, MNP_BODY_PARAMETERS))
            status = set_body(builder, &body, parameters + first, error);
    }
    for (int32_t n = 0; n < regressor->joint_count && status >= 0; n++) {
        int32_t first = mnp_joint_parameters(regressor, n);
        const char *name = regressor->model->joint_info[regressor->joints[n]].name;
        const double *own = parameters + first;
        if (!differ(own, regressor->values + first, MNP_JOINT_PARAMETERS))
            continue;
        status = manip_builder_set_armature(builder, name, own[MNP_ARMATURE], error);
        if (status >= 0)
            status = manip_builder_set_friction(builder, name, own[MNP_COULOMB], own[MNP_VISCOUS],
                                                own[MNP_OFFSET], error);
    }
    return status;
}

manip_status manip_regressor_make_model(const manip_regressor *regressor, const double *parameters,
                                        manip_model **model, manip_error *error) {
    if (!regressor || !parameters || !model)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "the regressor, the parameters or the model's place is NULL");
    for (int32_t i = 0; i < regressor->count; i++)
        if (!mnp_is_sane(parameters[i]))
            return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE,
                            "parameter %s is NaN, infinite or above 1e15", regressor->names[i]);
    manip_builder *builder = NULL;
    manip_status status = manip_builder_from_model(regressor->model, &builder, error);
    if (status >= 0)
        status = set_parameters(builder, regressor, parameters, error);
    if (status >= 0)
        status = manip_builder_compile(builder, NULL, model, error);
    manip_builder_free(builder);
    return status;
}
