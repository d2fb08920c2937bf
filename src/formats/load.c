/* Builders and models from URDF or MJCF in a file or in memory. */
#include "formats/mesh_path.h"
#include "formats/mjcf.h"
#include "formats/urdf.h"
#include "model/compile.h"

#include <stdlib.h>

static void release_urdf(mnp_urdf *reader) {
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

/* Both readers; the root element chooses one. */
typedef struct {
    const char *path;
    size_t size;
    mnp_urdf urdf;
    mnp_mjcf mjcf;
    mnp_xml_visitor chosen;
} readers;

static manip_status choose(readers *self, const mnp_element *root) {
    manip_builder *builder = self->urdf.builder;
    if (strcmp(root->name, "mujoco") == 0) {
        self->chosen = mnp_mjcf_visitor(&self->mjcf);
        return mnp_mjcf_start(&self->mjcf, self->path, self->size);
    }
    self->chosen = (mnp_xml_visitor){&self->urdf, mnp_urdf_open, mnp_urdf_close, mnp_urdf_text};
    return self->path ? mnp_note_file(builder, self->path, &builder->file, &builder->folder,
                                      self->urdf.error)
                      : MANIP_OK;
}

static manip_status open_element(void *user, const mnp_element *element) {
    readers *self = user;
    if (element->depth == 0)
        MNP_TRY(choose(self, element));
    return self->chosen.open(self->chosen.user, element);
}

static manip_status close_element(void *user, int32_t depth) {
    const readers *self = user;
    return self->chosen.close(self->chosen.user, depth);
}

static void read_text(void *user, int32_t depth, const char *text, int32_t length) {
    const readers *self = user;
    self->chosen.text(self->chosen.user, depth, text, length);
}

static manip_status finish_urdf(mnp_urdf *reader, const char *file) {
    if (reader->builder->count.links == 0)
        return MNP_FAIL(reader->error, MANIP_ERROR_DESCRIPTION, "%s has no links%s",
                        file ? file : "the robot",
                        reader->builder->skipped_xacro ? ": run xacro on it first" : "");
    MNP_TRY(mnp_urdf_add_joints(reader));
    mnp_ros2_add_limits(reader);
    return MANIP_OK;
}

/* `error` is not NULL here. */
static manip_status fill(manip_builder *builder, const char *bytes, size_t length, const char *path,
                         manip_error *error) {
    const char *file = path ? mnp_short_path(path) : NULL;
    readers self = {.path = path,
                    .size = length,
                    .urdf = {.builder = builder, .error = error, .kind = "the robot"},
                    .mjcf = {.builder = builder, .error = error}};
    const mnp_xml_visitor visitor = {&self, open_element, close_element, read_text};
    manip_status status = mnp_xml_read(bytes, length, file, &visitor, error);
    if (status >= 0)
        status = self.mjcf.root ? mnp_mjcf_build(&self.mjcf) : finish_urdf(&self.urdf, file);
    release_urdf(&self.urdf);
    mnp_mjcf_release(&self.mjcf);
    builder->file = builder->line = builder->folder = 0;
    return status >= 0 && builder->warnings.out_of_memory ? MNP_OUT_OF_MEMORY(error) : status;
}

static manip_status read_description(const char *bytes, size_t length, const char *path,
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
        status = read_description(text.bytes, text.length, path, builder, error);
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
    return read_description(text, (size_t)length, NULL, builder, error);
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
