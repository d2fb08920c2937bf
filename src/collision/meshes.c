/* The obstacles that are made of points: hulls, meshes and clouds. */
#include "collision/meshes.h"

#include "base/ranges.h"
#include "collision/obstacles.h"
#include "formats/mesh_file.h"
#include "formats/mesh_path.h"
#include "geometry/hull.h"

#include <stdlib.h>

manip_status mnp_load_hull(const manip_scene *scene, const char *name, const char *folder,
                           const double *scale, mnp_hull **hull, manip_error *error) {
    char path[MNP_MAX_PATH];
    mnp_mesh mesh;
    manip_error cause;
    MNP_TRY(mnp_find_mesh(name, folder, scene->search_path, path, error));
    manip_status status = mnp_read_mesh(path, &mesh, error);
    if (status >= 0) {
        for (ptrdiff_t i = 0; scale && i < 3 * (ptrdiff_t)mesh.count; i++)
            mesh.points[i] *= scale[i % 3];
        if ((status = mnp_hull_create(mesh.points, mesh.count, hull, &cause)) < 0)
            mnp_describe(error, "%s: %s", mnp_short_path(path), cause.message);
    }
    free(mesh.points);
    return status;
}

manip_status manip_scene_add_mesh(manip_scene *scene, const double *pose, const char *path,
                                  const double *scale, int32_t *obstacle, manip_error *error) {
    mnp_pose own;
    mnp_hull *hull = NULL;
    MNP_TRY(mnp_read_obstacle_pose(scene, pose, &own, error));
    MNP_TRY(mnp_check_entries("scale", scale, 3, -MNP_LARGEST, MNP_LARGEST, error));
    if (!path)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the mesh's path is NULL");
    MNP_TRY(mnp_load_hull(scene, path, "", scale, &hull, error));
    return mnp_add_obstacle(scene, &own, mnp_hull_shape(hull), NULL, obstacle, error);
}

static manip_status check_count(const double *points, int32_t count, int32_t least,
                                manip_error *error) {
    if (count > MNP_MAX_MESH_POINTS)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY, "more than the limit of %d points",
                        MNP_MAX_MESH_POINTS);
    MNP_TRY(mnp_check_range("count", count, least, MNP_MAX_MESH_POINTS, error));
    return points || count == 0 ? MANIP_OK
                                : MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the points are NULL");
}

manip_status manip_scene_add_hull(manip_scene *scene, const double *pose, const double *points,
                                  int32_t count, int32_t *obstacle, manip_error *error) {
    mnp_pose own;
    mnp_hull *hull = NULL;
    MNP_TRY(mnp_read_obstacle_pose(scene, pose, &own, error));
    MNP_TRY(check_count(points, count, 1, error));
    MNP_TRY(mnp_check_entries("points", points, 3 * (ptrdiff_t)count, -MNP_LARGEST, MNP_LARGEST,
                              error));
    MNP_TRY(mnp_hull_create(points, count, &hull, error));
    return mnp_add_obstacle(scene, &own, mnp_hull_shape(hull), NULL, obstacle, error);
}

/* Drops the points within `reach` of a shape whose body is at `body` in the cloud's frame. */
static void drop_points_near(const manip_scene *scene, const mnp_scene_shape *shape,
                             const mnp_pose *body, double reach, mnp_cloud *cloud) {
    const mnp_convex point = mnp_capsule_shape(0, 0);
    const mnp_pose pose = mnp_compose(body, &shape->pose);
    const double outer = shape->cover.bound.outer + reach;
    double center[3], offset[3];
    mnp_transform(body, shape->cover.bound.center, center);
    for (ptrdiff_t i = cloud->count - 1; i >= 0; i--) {
        double *x = cloud->points + 3 * i;
        mnp_add3(center, -1, x, offset);
        if (mnp_dot3(offset, offset) > outer * outer)
            continue;
        mnp_shape_couple couple = {scene->k, &shape->convex, &point, pose};
        mnp_add3(pose.position, -1, x, couple.pose.position);
        if (mnp_separate(&couple, offset, (mnp_distance_question){reach, reach, 1}).lower <= reach)
            mnp_copy(cloud->points + 3 * (ptrdiff_t)--cloud->count, 3, x);
    }
}

static void drop_robot(const manip_scene *scene, const mnp_pose *pose, manip_state *state,
                       double padding, mnp_cloud *cloud) {
    const mnp_pose back = mnp_pose_inverse(pose);
    for (const mnp_part *part = scene->parts; part < scene->parts + scene->part_count; part++) {
        const mnp_pose placed = mnp_body_pose(state, part->body),
                       body = mnp_compose(&back, &placed);
        for (int32_t i = part->first; i < part->first + part->count; i++)
            drop_points_near(scene, scene->shapes + i, &body,
                             cloud->radius + padding + 2 * MNP_TOUCHING, cloud);
    }
}

/* Depth cameras give NaN, and some infinity, where they see nothing. */
manip_status manip_scene_add_cloud(manip_scene *scene, const double *pose, const double *points,
                                   int32_t count, double radius, manip_state *state, double padding,
                                   int32_t *obstacle, manip_error *error) {
    mnp_pose own;
    MNP_TRY(mnp_read_obstacle_pose(scene, pose, &own, error));
    MNP_TRY(check_count(points, count, 0, error));
    MNP_TRY(mnp_check_range("radius", radius, 0, MNP_LARGEST, error));
    MNP_TRY(mnp_check_range("padding", padding, 0, MNP_LARGEST, error));
    manip_status status = state ? mnp_state_check(state, scene->model) : MANIP_OK;
    if (status < 0)
        return MNP_FAIL(error, status, "the state is not set, or is of another model");
    mnp_cloud *cloud = mnp_cloud_create(count, radius);
    if (!cloud)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a cloud");
    for (ptrdiff_t i = 0; i < count; i++)
        if (mnp_check_array(points + 3 * i, 3) == MANIP_OK)
            mnp_copy(points + 3 * i, 3, cloud->points + 3 * (ptrdiff_t)cloud->count++);
    if (state)
        drop_robot(scene, &own, state, padding, cloud);
    mnp_cloud_build(cloud);
    mnp_convex box = {.core = MNP_BOX, .radius = radius};
    mnp_copy(cloud->nodes->half, 3, box.half);
    return mnp_add_obstacle(scene, &own, box, cloud, obstacle, error);
}
