/* MJCF's geoms, and their mass. */
#include "formats/mjcf.h"
#include "math/pose.h"

static void read_size(mnp_mjcf *self, const mnp_node *node, double half_length,
                      mnp_mjcf_geom *geom) {
    double size[3] = {0};
    mnp_mjcf_numbers(self, node, "size", size, 1, 3);
    if (geom->type == MNP_GEOM_SPHERE)
        mnp_set3(geom->half, size[0], size[0], size[0]);
    else if (half_length > 0)
        mnp_set3(geom->half, size[0], size[0], half_length);
    else if (geom->type == MNP_GEOM_CAPSULE || geom->type == MNP_GEOM_CYLINDER)
        mnp_set3(geom->half, size[0], size[0], size[1]);
    else
        memcpy(geom->half, size, sizeof size);
    if (geom->half[0] <= 0 || geom->half[1] <= 0 || geom->half[2] <= 0)
        MNP_MJCF_REFUSE(self, node, "needs a size above zero in each of its dimensions");
}

mnp_mjcf_geom mnp_mjcf_read_geom(mnp_mjcf *self, const mnp_node *node) {
    double half_length = 0;
    mnp_mjcf_geom geom = {
        .type = mnp_mjcf_keyword(self, node, "type",
                                 "sphere capsule cylinder ellipsoid box mesh plane hfield sdf",
                                 MNP_GEOM_SPHERE),
        .pose = mnp_mjcf_pose(self, node, &half_length)};
    if (geom.type == MNP_GEOM_PLANE || geom.type == MNP_GEOM_HEIGHT_FIELD)
        return geom;
    const bool needs_mesh = geom.type == MNP_GEOM_MESH || geom.type == MNP_GEOM_SDF;
    geom.mesh = (needs_mesh ? mnp_mjcf_required : mnp_mjcf_reference)(self, node, "mesh", "mesh");
    if (!geom.mesh)
        read_size(self, node, half_length, &geom);
    return geom;
}

/* Adds a part at the origin, with its mean x², y² and z². */
static void add_part(mnp_mass *sum, double mass, double xx, double yy, double zz) {
    sum->mass += mass;
    sum->moments[0] += mass * xx;
    sum->moments[4] += mass * yy;
    sum->moments[8] += mass * zz;
}

/* Two half balls whose flat sides lie at ±h have z² = r²/5 + h² + 2 h (3 r/8). */
static mnp_mass solid(int32_t type, const double *half) {
    const double a = half[0], b = half[1], c = half[2], r = a, h = c;
    mnp_mass sum = {0};
    if (type == MNP_GEOM_BOX)
        add_part(&sum, 8 * a * b * c, a * a / 3, b * b / 3, c * c / 3);
    else if (type == MNP_GEOM_SPHERE || type == MNP_GEOM_ELLIPSOID)
        add_part(&sum, 4 * MNP_PI * a * b * c / 3, a * a / 5, b * b / 5, c * c / 5);
    else
        add_part(&sum, 2 * MNP_PI * r * r * h, r * r / 4, r * r / 4, h * h / 3);
    if (type == MNP_GEOM_CAPSULE)
        add_part(&sum, 4 * MNP_PI * r * r * r / 3, r * r / 5, r * r / 5,
                 r * r / 5 + h * h + 3 * h * r / 4);
    return sum;
}

/* As in MuJoCo, the area is Thomsen's approximation, and the mass lies between this ellipsoid and
 * one whose radii are all a little longer: x² = a²/5 + 2 a / (5 (1/a + 1/b + 1/c)). */
static void add_ellipsoid_shell(mnp_mass *sum, double a, double b, double c) {
    const double p = 1.6075, k = 2 / (1 / a + 1 / b + 1 / c);
    const double area =
        4 * MNP_PI * pow((pow(a * b, p) + pow(b * c, p) + pow(c * a, p)) / 3, 1 / p);
    add_part(sum, area, a * (a + k) / 5, b * (b + k) / 5, c * (c + k) / 5);
}

static mnp_mass shell(int32_t type, const double *half) {
    const double a = half[0], b = half[1], c = half[2], r = a, h = c;
    mnp_mass sum = {0};
    if (type == MNP_GEOM_BOX) {
        add_part(&sum, 8 * b * c, a * a, b * b / 3, c * c / 3);
        add_part(&sum, 8 * c * a, a * a / 3, b * b, c * c / 3);
        add_part(&sum, 8 * a * b, a * a / 3, b * b / 3, c * c);
    } else if (type == MNP_GEOM_SPHERE || type == MNP_GEOM_ELLIPSOID) {
        add_ellipsoid_shell(&sum, a, b, c);
    } else {
        add_part(&sum, 4 * MNP_PI * r * h, r * r / 2, r * r / 2, h * h / 3);
        if (type == MNP_GEOM_CAPSULE)
            add_part(&sum, 4 * MNP_PI * r * r, r * r / 3, r * r / 3, r * r / 3 + h * h + h * r);
        else
            add_part(&sum, 2 * MNP_PI * r * r, r * r / 4, r * r / 4, h * h);
    }
    return sum;
}

/* MuJoCo sizes a primitive by the box that has the mesh's inertia, and puts it on that box. */
static void fit_to_mesh(mnp_mjcf_geom *geom, const mnp_mass *mesh, double scale) {
    double box[3];
    const mnp_pose axes = mnp_principal_axes(mesh, box);
    geom->pose = mnp_compose(&geom->pose, &axes);
    for (int i = 0; i < 3; i++)
        box[i] = scale * sqrt(3 * fmax(box[i], 0) / mesh->mass);
    const double radius = (box[0] + box[1]) / 2, mean = (box[0] + box[1] + box[2]) / 3;
    if (geom->type == MNP_GEOM_SPHERE)
        mnp_set3(geom->half, mean, mean, mean);
    else if (geom->type == MNP_GEOM_CAPSULE)
        mnp_set3(geom->half, radius, radius, fmax(0, box[2] - radius / 2));
    else if (geom->type == MNP_GEOM_CYLINDER)
        mnp_set3(geom->half, radius, radius, box[2]);
    else
        memcpy(geom->half, box, sizeof box);
}

/* At a density of 1, in the frame at the geom's pose. */
static manip_status unit_mass(mnp_mjcf *self, const mnp_node *node, mnp_mjcf_geom *geom,
                              mnp_mass *mass) {
    if (geom->mesh) {
        MNP_TRY(mnp_mjcf_mesh_mass(self, geom->mesh, mass));
        if (geom->type == MNP_GEOM_MESH || geom->type == MNP_GEOM_SDF)
            return MANIP_OK;
        if (self->settings.fits_bounding_box)
            return MNP_FAIL(&self->cause, MANIP_ERROR_UNSUPPORTED,
                            "a fit by fitaabb is not supported");
        fit_to_mesh(geom, mass, mnp_mjcf_number(self, node, "fitscale", 1));
    }
    *mass =
        (mnp_mjcf_flag(self, node, "shellinertia", false) ? shell : solid)(geom->type, geom->half);
    return MANIP_OK;
}

manip_status mnp_mjcf_add_geom_mass(mnp_mjcf *self, const mnp_node *node, mnp_mass *sum) {
    const double group = mnp_mjcf_number(self, node, "group", 0);
    double amount = mnp_mjcf_number(self, node, "density", 1000);
    const bool is_total = mnp_mjcf_numbers(self, node, "mass", &amount, 1, 1);
    if (amount < 0)
        MNP_MJCF_REFUSE(self, node, "has a negative mass or density");
    if (amount == 0 || group < self->settings.groups[0] || group > self->settings.groups[1])
        return MANIP_OK;
    mnp_mjcf_geom geom = mnp_mjcf_read_geom(self, node);
    if (self->status < 0 || geom.type == MNP_GEOM_PLANE || geom.type == MNP_GEOM_HEIGHT_FIELD)
        return MANIP_OK;
    mnp_mass unit;
    MNP_TRY(unit_mass(self, node, &geom, &unit));
    if (unit.mass > 0)
        mnp_mass_add(sum, is_total ? amount / unit.mass : amount, &unit, &geom.pose);
    return MANIP_OK;
}
