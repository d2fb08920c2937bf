/* The contacts' forces as a function of the acceleration. The unactuated motions S must balance,
 * S (M a + h − external) = S Jᵀ f, and so
 *
 *     f = target + K S (M a + h − external − Jᵀ target) + Nᵀ y
 *
 * K gives the forces that are nearest to their targets. The internal forces Nᵀ y move nothing. */
#ifndef MNP_CONTROLLER_CONTACT_FORCES_H
#define MNP_CONTROLLER_CONTACT_FORCES_H

#include "controller/contacts.h"
#include "math/row_space.h"

/* With p unactuated motions, and m rows of contacts. */
typedef struct {
    const mnp_contacts *contacts;

    /* The caller fills these, and then factors. */
    mnp_matrix S, inertias; /* p x nv: S, and S M */
    double *unbalanced;     /* p: S (h − external − Jᵀ target) */

    double *scales;      /* m: in which the distances from the targets count */
    mnp_row_space space; /* of S Jᵀ, with the forces in their scales */
    mnp_matrix Kt;       /* p x m */
    double *offset;      /* m: target + Nᵀ y */
    double support;      /* N: the sum of the normal forces that hold the robot still */

    double spare_friction; /* the fraction of their friction that this leaves */

    double *planned; /* m: of the whole step */

    /* Only on request. Row j of `columns` is ∂f/∂x_j for x = (a, y), and `map` is its transpose. */
    bool has_map;
    int32_t internal_count;
    mnp_matrix columns, map;

    mnp_matrix St, coupling, scaled_coupling;
    double *loads, *combination;      /* p each */
    double *forces, *shares, *change; /* m each */
    double *joint_forces, *missing;   /* nv each */
} mnp_contact_forces;

mnp_contact_forces mnp_contact_forces_allocate(mnp_arena *arena, const mnp_contacts *contacts,
                                               const mnp_control_context *context);

void mnp_contact_forces_factor(mnp_contact_forces *self, const mnp_control_context *context);

/* Factors anew, so that friction and moments are shared as the normal forces are at `a` (nv). */
void mnp_contact_forces_follow_loads(mnp_contact_forces *self, const mnp_control_context *context,
                                     const double *a);

/* For unactuated motion i: NULL if the forces can balance it. Otherwise the weights (p) of a
 * combination with the others on which they do no work. */
const double *mnp_contact_forces_unsupported(mnp_contact_forces *self, int32_t i);

/* Takes from `joint_forces` (nv) what the contacts bear of them: Jᵀ K S joint_forces. */
void mnp_contact_forces_bear(mnp_contact_forces *self, double *joint_forces);

/* K S M a (m), and f (m) for the acceleration a, which may be NULL for none. Each result holds
 * until the next call. */
const double *mnp_contact_forces_inertial(mnp_contact_forces *self, const double *a);
double *mnp_contact_forces_at(mnp_contact_forces *self, const double *a);

/* Makes `columns` and `map`, once in a step. */
void mnp_contact_forces_form_map(mnp_contact_forces *self, const mnp_control_context *context);

/* Adds the internal forces of `y` to the offset, and their joint forces to `external` (nv). */
void mnp_contact_forces_add_internal(mnp_contact_forces *self, const double *y, double *external);

/* By how much the internal forces at `a` (nv) differ from the last step's, as joint forces (nv).
 * The second takes a `fraction` of that back from the offset, and from `external`. */
const double *mnp_contact_forces_internal_change(mnp_contact_forces *self, const double *a);
void mnp_contact_forces_take_back(mnp_contact_forces *self, double fraction, double *external);

#endif
