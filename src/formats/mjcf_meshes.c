/* MJCF's meshes: their files, their placement, and their mass. */
#include "formats/hull_triangles.h"
#include "formats/mjcf.h"
#include "formats/parse_number.h"

#include <stdio.h>
#include <stdlib.h>

enum { LEGACY, EXACT, CONVEX, SHELL };

bool mnp_mjcf_mesh_file(mnp_mjcf *self, const mnp_node *mesh, char *name) {
    const char *file = mnp_own_text(mesh, "file"), *folder = self->settings.mesh_folder;
    if (!file || !*file)
        return false;
    for (const char *at = file; self->settings.strips_path && *at; at++)
        if (*at == '/' || *at == '\\')
            file = at + 1;
    folder = *file == '/' ? "" : folder;
    if (snprintf(name, MNP_MAX_PATH, "%s%s%s", folder, *folder ? "/" : "", file) >= MNP_MAX_PATH) {
        mnp_mjcf_fail(self, mesh, MANIP_ERROR_CAPACITY,
                      "has a path longer than the limit of 4095 bytes");
        return false;
    }
    char path[MNP_MAX_PATH];
    if (mesh->file != self->root->file &&
        !mnp_mjcf_find_file(self, self->root->file->folder, name, path) &&
        mnp_mjcf_find_file(self, mesh->file->folder, file, path))
        stpcpy(name, path);
    return true;
}

mnp_pose mnp_mjcf_mesh_placement(mnp_mjcf *self, const mnp_node *mesh, double *scale) {
    mnp_pose reference = MNP_IDENTITY_POSE;
    double quaternion[4];
    mnp_set3(scale, 1, 1, 1);
    mnp_mjcf_numbers(self, mesh, "scale", scale, 3, 3);
    mnp_mjcf_numbers(self, mesh, "refpos", reference.position, 3, 3);
    if (mnp_mjcf_numbers(self, mesh, "refquat", quaternion, 4, 4))
        mnp_mjcf_quaternion(self, mesh, quaternion, reference.rotation);
    return mnp_pose_inverse(&reference);
}

/* Reads an attribute of three numbers for each vertex or face. */
static manip_status read_triples(mnp_mjcf *self, const mnp_node *node, const char *attribute,
                                 mnp_mesh *triples) {
    const char *text = mnp_own_text(node, attribute);
    const int count = text ? mnp_parse_list(text, NULL, 3 * MNP_MAX_MESH_POINTS) : 0;
    if (count < 0 || count % 3 != 0)
        return MNP_FAIL(&self->cause, MANIP_ERROR_DESCRIPTION,
                        "its %s is not up to %d triples of numbers", attribute,
                        MNP_MAX_MESH_POINTS);
    if (count == 0)
        return MANIP_OK;
    if (!(triples->points = malloc((size_t)count * sizeof *triples->points)))
        return MNP_OUT_OF_MEMORY(&self->cause);
    mnp_parse_list(text, triples->points, count);
    triples->count = triples->capacity = count / 3;
    return MANIP_OK;
}

/* The corners of its faces, or without faces its vertices. */
static manip_status list_corners(mnp_mjcf *self, const mnp_mesh *vertices, const mnp_mesh *faces,
                                 mnp_mesh *mesh) {
    if (vertices->count == 0)
        return MNP_FAIL(&self->cause, MANIP_ERROR_DESCRIPTION,
                        "it has neither a file nor vertices");
    mesh->as_triangles = faces->count > 0;
    for (int32_t i = 0; i < (faces->count > 0 ? 3 * faces->count : vertices->count); i++) {
        const double index = faces->count > 0 ? faces->points[i] : i;
        if (!(index >= 0 && index < vertices->count) || index != floor(index))
            return MNP_FAIL(&self->cause, MANIP_ERROR_DESCRIPTION,
                            "a face names a vertex that is not among the %d", vertices->count);
        MNP_TRY(mnp_mesh_add_point(mesh, vertices->points + 3 * (ptrdiff_t)index, &self->cause));
    }
    return MANIP_OK;
}

static manip_status read_inline(mnp_mjcf *self, const mnp_node *node, mnp_mesh *mesh) {
    mnp_mesh vertices = {0}, faces = {0};
    manip_status status = read_triples(self, node, "vertex", &vertices);
    if (status >= 0)
        status = read_triples(self, node, "face", &faces);
    if (status >= 0)
        status = list_corners(self, &vertices, &faces, mesh);
    free(vertices.points);
    free(faces.points);
    return status;
}

static manip_status read_points(mnp_mjcf *self, const mnp_node *node, int32_t rule,
                                mnp_mesh *mesh) {
    char name[MNP_MAX_PATH], path[MNP_MAX_PATH];
    if (mnp_own_text(node, "builtin") && strcmp(mnp_own_text(node, "builtin"), "none") != 0)
        return MNP_FAIL(&self->cause, MANIP_ERROR_UNSUPPORTED,
                        "builtin meshes are not supported; give the body an <inertial>, or use a "
                        "primitive or a file");
    if (!mnp_mjcf_mesh_file(self, node, name))
        return read_inline(self, node, mesh);
    if (!self->may_open_files)
        return MNP_FAIL(&self->cause, MANIP_ERROR_FILE,
                        "a robot from text reads no file, such as %s", name);
    if (!mnp_mjcf_find_file(self, self->root->file->folder, name, path))
        return MNP_FAIL(&self->cause, MANIP_ERROR_FILE, "there is no file %s", name);
    return rule == CONVEX ? mnp_read_mesh(path, mesh, &self->cause)
                          : mnp_read_triangles(path, mesh, &self->cause);
}

static manip_status find_mass(mnp_mjcf *self, const mnp_node *node, mnp_mesh *mesh,
                              mnp_mass *mass) {
    const int32_t rule =
        mnp_mjcf_keyword(self, node, "inertia", "legacy exact convex shell", LEGACY);
    double scale[3];
    const mnp_pose placement = mnp_mjcf_mesh_placement(self, node, scale);
    MNP_TRY(read_points(self, node, rule, mesh));
    if (mesh->has_more)
        mnp_mjcf_warn(self, node,
                      "has several objects, of which only the first has mass, as in MuJoCo");
    if (rule == CONVEX || !mesh->as_triangles)
        MNP_TRY(mnp_replace_by_hull(mesh, &self->cause));
    for (ptrdiff_t i = 0; i < mesh->count; i++) {
        double *x = mesh->points + 3 * i;
        mnp_transform(&placement, x, x);
        mnp_set3(x, scale[0] * x[0], scale[1] * x[1], scale[2] * x[2]);
    }
    const mnp_mass found = mnp_mesh_mass(mesh->points, mesh->count / 3,
                                         rule == SHELL   ? MNP_AREAS
                                         : rule == EXACT ? MNP_SIGNED_VOLUMES
                                                         : MNP_ABSOLUTE_VOLUMES);
    /* A mirror turns the faces inward. */
    const bool is_mirrored = rule == EXACT && scale[0] * scale[1] * scale[2] < 0;
    *mass = (mnp_mass){0};
    mnp_mass_add(mass, is_mirrored ? -1 : 1, &found, &MNP_IDENTITY_POSE);
    if (mass->mass > 1e-30)
        return MANIP_OK;
    return MNP_FAIL(&self->cause, MANIP_ERROR_DESCRIPTION, "%s",
                    mass->mass < 0 ? "its faces point inward"
                                   : "it has no volume; try inertia=\"shell\"");
}

manip_status mnp_mjcf_mesh_mass(mnp_mjcf *self, const mnp_node *mesh, mnp_mass *mass) {
    mnp_mjcf_mesh *kept = &self->meshes[mesh->index];
    if (!kept->is_read) {
        mnp_mesh points = {0};
        kept->status = find_mass(self, mesh, &points, &kept->mass);
        kept->is_read = true;
        free(points.points);
    } else if (kept->status < 0) {
        mnp_describe(&self->cause, "an earlier warning has the cause");
    }
    *mass = kept->mass;
    return kept->status;
}
