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

static void read_gravity(mnp_mjcf *self) {
    double gravity[] = {0, 0, -9.81};
    int32_t is_on = true;
    for (const mnp_node *node = self->root->first_child; node; node = node->sibling)
        if (mnp_is(node, "option"))
            mnp_mjcf_numbers(self, node, "gravity", gravity, 3, 3);
    for (const mnp_node *node = NULL; (node = mnp_next_entry(self, "option", node));)
        if (mnp_is(node, "flag"))
            is_on = mnp_mjcf_keyword(self, node, "gravity", "disable enable", is_on);
    if (!is_on)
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
}
