/* The shapes of a model's file as it gives them, for programs that draw or check a robot. */
#include "base/options.h"
#include "formats/mesh_path.h"
#include "math/pose.h"
#include "model/model.h"

#include <manip/scene.h>

static const manip_link_shape_report empty_report = {.size = sizeof empty_report};
static const mnp_struct_type report_type = {"manip_link_shape_report", &empty_report, "i4 d21"};

int32_t manip_model_shape_count(const manip_model *model) {
    return model ? model->description->count.shapes : MANIP_ERROR_ARGUMENT;
}

manip_status manip_model_describe_shape(const manip_model *model, int32_t index,
                                        manip_link_shape_report *report, manip_error *error) {
    static const int32_t types[] = {[MNP_SHAPE_BOX] = MANIP_SHAPE_BOX,
                                    [MNP_SHAPE_CYLINDER] = MANIP_SHAPE_CYLINDER,
                                    [MNP_SHAPE_CAPSULE] = MANIP_SHAPE_CAPSULE,
                                    [MNP_SHAPE_MESH] = MANIP_SHAPE_MESH};
    if (index < 0 || index >= manip_model_shape_count(model))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the model is NULL or has no shape %d", index);
    const mnp_link_shape *shape = model->description->shapes + index;
    const char *name = mnp_text(model->description, shape->label.name);
    if (shape->type == MNP_SHAPE_MALFORMED)
        return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "%s", name);
    manip_link_shape_report filled = {.type = types[shape->type],
                                      .frame = model->frame_of_link[shape->link],
                                      .mesh = name,
                                      .folder = mnp_text(model->description, shape->folder)};
    mnp_pose_to_matrix(&shape->origin, filled.pose);
    memcpy(filled.dimensions, shape->size, sizeof shape->size);
    const manip_status status = mnp_report_write(&report_type, &filled, report);
    return status < 0 ? MNP_FAIL(error, status, "the report is NULL, or its size is wrong")
                      : status;
}

manip_status manip_find_mesh(const char *name, const char *folder, const char *search_path,
                             char *path, int64_t capacity, int64_t *length, manip_error *error) {
    char found[MNP_MAX_PATH];
    if (!name || !folder || !length)
        return MNP_IS_NULL(error, "the name, the folder or the place for the length");
    if (path && capacity < 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the capacity is negative");
    MNP_TRY(mnp_find_mesh(name, folder, search_path, found, error));
    const size_t size = strlen(found);
    if (path && (size_t)capacity < size)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY, "the path needs %zu bytes", size);
    if (path)
        memcpy(path, found, size + ((size_t)capacity > size));
    *length = (int64_t)size;
    return MANIP_OK;
}
