/* The inertia of MJCF's bodies, from <inertial> or from their geoms. */
#include "formats/mjcf.h"

static mnp_mass read_inertial(mnp_mjcf *self, const mnp_node *node) {
    double mass = 0, inertia[6] = {0};
    if (!mnp_mjcf_numbers(self, node, "mass", &mass, 1, 1))
        MNP_MJCF_REFUSE(self, node, "has no attribute 'mass'");
    if (mass < 0)
        MNP_MJCF_REFUSE(self, node, "has a negative mass");
    const bool is_diagonal = mnp_mjcf_numbers(self, node, "diaginertia", inertia, 3, 3);
    if (mnp_mjcf_numbers(self, node, "fullinertia", inertia, 6, 6) && is_diagonal)
        MNP_MJCF_REFUSE(self, node, "has both diaginertia and fullinertia");
    const mnp_pose pose = mnp_mjcf_pose(self, node, NULL);
    const mnp_mass own = mnp_mass_from_inertia(mass, inertia);
    mnp_mass placed = {0};
    mnp_mass_add(&placed, 1, &own, &pose);
    return placed;
}

/* A body that is fixed to the world takes no part in the dynamics, and can do without a mesh. */
static mnp_mass sum_geoms(mnp_mjcf *self, const mnp_mjcf_scope *body) {
    mnp_mass sum = {0};
    for (const mnp_node *node = NULL; (node = mnp_next_member(self, body->node, node));) {
        const manip_status status =
            mnp_is(node, "geom") ? mnp_mjcf_add_geom_mass(self, node, &sum) : MANIP_OK;
        if (status >= 0)
            continue;
        const char *mesh = mnp_mjcf_text(node, "mesh");
        if (body->moves || self->settings.total_mass > 0 || status == MANIP_ERROR_MEMORY)
            mnp_mjcf_fail(self, node, status, "needs the mesh '%s' for its mass: %s", mesh,
                          self->cause.message);
        else
            mnp_mjcf_warn(
                self, body->node,
                "is fixed to the world, and left without mass for want of the mesh '%s': %s", mesh,
                self->cause.message);
        return (mnp_mass){0};
    }
    return sum;
}

static mnp_mass mass_of(mnp_mjcf *self, const mnp_mjcf_scope *body) {
    const mnp_node *inertial = NULL;
    for (const mnp_node *node = NULL; (node = mnp_next_member(self, body->node, node));) {
        if (inertial && mnp_is(node, "inertial"))
            MNP_MJCF_REFUSE(self, node, "is the second of its body");
        inertial = mnp_is(node, "inertial") ? node : inertial;
    }
    const int32_t source = self->settings.inertia_source;
    const bool uses_geoms = source == MNP_FROM_GEOMS || (source == MNP_FROM_EITHER && !inertial);
    const mnp_mass sum = uses_geoms ? sum_geoms(self, body) : (mnp_mass){0};
    return sum.mass == 0 && inertial ? read_inertial(self, inertial) : sum;
}

/* Raises the principal moments of inertia to their bound, and may replace impossible ones by their
 * mean. */
static void repair(const mnp_mjcf_settings *settings, mnp_mass *mass) {
    mass->mass = fmax(mass->mass, settings->min_mass);
    if (settings->min_inertia <= 0 && !settings->balances_inertia)
        return;
    double S[3], I[3];
    const mnp_pose axes = mnp_principal_axes(mass, S);
    for (int i = 0; i < 3; i++)
        I[i] = fmax(S[(i + 1) % 3] + S[(i + 2) % 3], settings->min_inertia);
    const double trace = I[0] + I[1] + I[2];
    /* The slack keeps rounding from making a plate impossible. */
    const bool is_balanced = settings->balances_inertia && I[0] - I[1] - I[2] > 1e-13 * trace;
    for (int i = 0; i < 3; i++)
        S[i] = is_balanced ? trace / 6 : trace / 2 - I[i];
    *mass = mnp_mass_along(&axes, mass->mass, S);
}

static void set_inertia(mnp_mjcf *self, const mnp_mjcf_scope *body, double scale) {
    mnp_mass scaled = {0};
    double inertia[9];
    mnp_mass_add(&scaled, scale, &body->mass, &MNP_IDENTITY_POSE);
    mnp_mass_inertia(&scaled, inertia);
    const char *name = mnp_text(self->builder, self->builder->links[body->link].label.name);
    mnp_mjcf_check(self, body->node,
                   manip_builder_set_inertia(self->builder, name, scaled.mass, scaled.center,
                                             inertia, &self->cause));
}

void mnp_mjcf_add_inertias(mnp_mjcf *self) {
    double total = 0;
    for (int32_t i = 1; i < self->scope_count; i++) {
        mnp_mjcf_scope *body = &self->scopes[i];
        if (body->body != i)
            continue;
        body->mass = mass_of(self, body);
        repair(&self->settings, &body->mass);
        total += body->mass.mass;
    }
    const double wanted = self->settings.total_mass;
    for (int32_t i = 1; i < self->scope_count; i++)
        if (self->scopes[i].body == i)
            set_inertia(self, &self->scopes[i], wanted > 0 && total > 0 ? wanted / total : 1);
}
