/* Builders and models from URDF in a file or in memory. */
#include "formats/mesh_path.h"
#include "formats/urdf.h"
#include "model/compile.h"

#include <stdlib.h>

static void release(mnp_urdf *reader) {
    for (int32_t i = 0; i < reader->joint_count; i++) {
        free(reader->joints[i].name);
        free(reader->joints[i].parent);
        free(reader->joints[i].child);
        free(reader->joints[i].leader);
    }
    free(reader->joints);
    free(reader->link.name);
    for (int32_t i = 0; i < reader->ros2.count; i++)
        free(reader->ros2.joints[i].name);
    free(reader->ros2.joints);
}

/* The folder is absolute, so that its meshes are found after a change of the working directory. */
static manip_status note_file(manip_builder *builder, const char *path, manip_error *error) {
    char folder[MNP_MAX_PATH];
    const char *file = mnp_short_path(path);
    mnp_folder_of(path, folder);
    const mnp_counts more = {.text = (int32_t)(strlen(file) + strlen(folder)) + 2};
    MNP_TRY(mnp_builder_reserve(builder, more, error));
    builder->file = mnp_push_text(builder, file, "");
    builder->folder = mnp_push_text(builder, folder, "");
    return MANIP_OK;
}

/* `error` is not NULL here. */
static manip_status fill(manip_builder *builder, const char *bytes, size_t length, const char *path,
                         manip_error *error) {
    const char *file = path ? mnp_short_path(path) : NULL;
    if (path)
        MNP_TRY(note_file(builder, path, error));
    mnp_urdf reader = {.builder = builder, .error = error, .kind = "the robot"};
    const mnp_xml_visitor visitor = {&reader, mnp_urdf_open, mnp_urdf_close, mnp_urdf_text};
    manip_status status = mnp_xml_read(bytes, length, file, &visitor, error);
    if (status >= 0 && builder->count.links == 0)
        status =
            MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "%s has no links%s", file ? file : "the robot",
                     builder->skipped_xacro ? ": run xacro on it first" : "");
    if (status >= 0)
        status = mnp_urdf_add_joints(&reader);
    if (status >= 0)
        mnp_ros2_add_limits(&reader);
    release(&reader);
    builder->file = builder->line = builder->folder = 0;
    return status >= 0 && builder->warnings.out_of_memory ? MNP_OUT_OF_MEMORY(error) : status;
}

static manip_status read_urdf(const char *bytes, size_t length, const char *path,
                              manip_builder **builder, manip_error *error) {
    manip_builder *self = NULL;
    manip_error cause;
    manip_status status = manip_builder_create(&self, &cause);
    if (status >= 0)
        status = fill(self, bytes, length, path, &cause);
    if (status < 0) {
        manip_builder_free(self);
        return MNP_FAIL(error, status, "%s", cause.message);
    }
    *builder = self;
    return MANIP_OK;
}

manip_status manip_builder_load(const char *path, manip_builder **builder, manip_error *error) {
    if (!path || !builder)
        return MNP_IS_NULL(error, path ? "the place for the builder" : "the path");
    mnp_file text;
    manip_status status = mnp_read_file(path, &text, error);
    if (status >= 0)
        status = read_urdf(text.bytes, text.length, path, builder, error);
    free(text.bytes);
    return status;
}

manip_status manip_builder_parse(const char *text, int64_t length, manip_builder **builder,
                                 manip_error *error) {
    if (!text || !builder)
        return MNP_IS_NULL(error, text ? "the place for the builder" : "the text");
    if (length < 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the length of the text is negative");
    if (length > MNP_MAX_FILE_SIZE)
        return mnp_refuse_size("the description", error);
    return read_urdf(text, (size_t)length, NULL, builder, error);
}

manip_status manip_model_load(const char *path, const manip_model_options *options,
                              manip_model **model, manip_error *error) {
    manip_builder *builder = NULL;
    manip_status status = manip_builder_load(path, &builder, error);
    return status < 0 ? status : mnp_compile(builder, options, model, error);
}

manip_status manip_model_parse(const char *text, int64_t length, const manip_model_options *options,
                               manip_model **model, manip_error *error) {
    manip_builder *builder = NULL;
    manip_status status = manip_builder_parse(text, length, &builder, error);
    return status < 0 ? status : mnp_compile(builder, options, model, error);
}
