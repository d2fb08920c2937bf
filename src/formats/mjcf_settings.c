/* MJCF's <compiler> and <option>, which hold for the whole file wherever they stand. */
#include "formats/mjcf.h"
#include "math/pose.h"

static void read_angles(mnp_mjcf *self, const mnp_node *node) {
    const int32_t unit = mnp_mjcf_keyword(self, node, "angle", "radian degree", -1);
    if (unit >= 0)
        self->settings.angle_unit = unit ? MNP_PI / 180 : 1;
    const char *sequence = mnp_own_text(node, "eulerseq");
    if (sequence && (strlen(sequence) != 3 || strspn(sequence, "xyzXYZ") != 3))
        MNP_MJCF_REFUSE(self, node, "needs three of the letters xyzXYZ in eulerseq=\"%s\"",
                        sequence);
    else if (sequence)
        self->settings.euler_sequence = sequence;
}

static void read_compiler(mnp_mjcf *self, const mnp_node *node) {
    mnp_mjcf_settings *settings = &self->settings;
    read_angles(self, node);
    mnp_mjcf_keyword(self, node, "coordinate", "local", 0);
    const char *folder = mnp_own_text(node, "meshdir");
    if (folder || (folder = mnp_own_text(node, "assetdir")))
        settings->mesh_folder = folder;
    settings->inertia_source = mnp_mjcf_keyword(self, node, "inertiafromgeom", "false true auto",
                                                settings->inertia_source);
    mnp_mjcf_numbers(self, node, "inertiagrouprange", settings->groups, 2, 2);
    mnp_mjcf_numbers(self, node, "boundmass", &settings->min_mass, 1, 1);
    mnp_mjcf_numbers(self, node, "boundinertia", &settings->min_inertia, 1, 1);
    mnp_mjcf_numbers(self, node, "settotalmass", &settings->total_mass, 1, 1);
    settings->balances_inertia =
        mnp_mjcf_flag(self, node, "balanceinertia", settings->balances_inertia);
    settings->strips_path = mnp_mjcf_flag(self, node, "strippath", settings->strips_path);
    settings->fits_bounding_box = mnp_mjcf_flag(self, node, "fitaabb", settings->fits_bounding_box);
}

/* The <flag> that disables `attribute`, or NULL. The last that has it counts. */
static const mnp_node *disabler_of(mnp_mjcf *self, const char *attribute) {
    const mnp_node *found = NULL;
    for (const mnp_node *node = NULL; (node = mnp_next_entry(self, "option", node));)
        if (mnp_is(node, "flag") && mnp_own_text(node, attribute))
            found = mnp_mjcf_keyword(self, node, attribute, "disable enable", true) ? NULL : node;
    return found;
}

/* Warns, as a flag that was set to try something in a simulator may not hold for the real robot. */
static bool is_enabled(mnp_mjcf *self, const char *attribute, const char *outcome) {
    const mnp_node *node = disabler_of(self, attribute);
    if (node)
        mnp_mjcf_warn(self, node, "has %s=\"disable\", %s", attribute, outcome);
    return !node;
}

static void read_flags(mnp_mjcf *self) {
    mnp_mjcf_settings *settings = &self->settings;
    const bool constrains = is_enabled(
        self, "constraint", "so the model has no ranges, Coulomb friction or equalities");
    settings->has_springs = is_enabled(self, "spring", "so the model has no springs");
    settings->has_damping = is_enabled(self, "damper", "so the model has no viscous friction");
    settings->has_friction =
        is_enabled(self, "frictionloss", "so the model has no Coulomb friction") && constrains;
    settings->has_limits = is_enabled(self, "limit", "so the joints have no ranges") && constrains;
    settings->has_equalities =
        is_enabled(self, "equality", "so the model has no couplings or loops") && constrains;
    is_enabled(self, "contact", "which is ignored: the model keeps its collision shapes");
    is_enabled(self, "actuation", "which is ignored: the model keeps its actuators");
    is_enabled(self, "clampctrl", "which is ignored: ctrlrange still limits the efforts");
}

static void read_gravity(mnp_mjcf *self) {
    double gravity[] = {0, 0, -9.81};
    for (const mnp_node *node = self->root->first_child; node; node = node->sibling)
        if (mnp_is(node, "option"))
            mnp_mjcf_numbers(self, node, "gravity", gravity, 3, 3);
    if (disabler_of(self, "gravity"))
        mnp_set3(gravity, 0, 0, 0);
    mnp_mjcf_check(self, self->root,
                   manip_builder_set_gravity(self->builder, gravity, &self->cause));
}

void mnp_mjcf_read_settings(mnp_mjcf *self) {
    self->settings = (mnp_mjcf_settings){.angle_unit = MNP_PI / 180,
                                         .euler_sequence = "xyz",
                                         .mesh_folder = "",
                                         .inertia_source = MNP_FROM_EITHER,
                                         .groups = {0, 5}};
    for (const mnp_node *node = self->root->first_child; node; node = node->sibling)
        if (mnp_is(node, "compiler"))
            read_compiler(self, node);
    read_gravity(self);
    read_flags(self);
}
