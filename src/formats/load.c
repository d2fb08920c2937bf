/* Builders and models from URDF in a file or in memory. */
#include "formats/urdf.h"
#include "model/compile.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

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

/* `error` is not NULL here. */
static manip_status fill(manip_builder *builder, const char *bytes, size_t length, const char *file,
                         manip_error *error) {
    if (file) {
        manip_status status =
            mnp_builder_reserve(builder, (mnp_counts){.text = (int32_t)strlen(file) + 1}, error);
        if (status < 0)
            return status;
        builder->file = mnp_push_text(builder, file, "");
    }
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
    builder->file = builder->line = 0;
    return status >= 0 && builder->warnings.out_of_memory ? MNP_OUT_OF_MEMORY(error) : status;
}

static manip_status read_urdf(const char *bytes, size_t length, const char *file,
                              manip_builder **builder, manip_error *error) {
    manip_builder *self = NULL;
    manip_error cause;
    manip_status status = manip_builder_create(&self, &cause);
    if (status >= 0)
        status = fill(self, bytes, length, file, &cause);
    if (status < 0) {
        manip_builder_free(self);
        return MNP_FAIL(error, status, "%s", cause.message);
    }
    *builder = self;
    return MANIP_OK;
}

/* A long path would push the cause out of a message, so only its last part is shown. */
static const char *shortened(const char *path) {
    const char *slash = strrchr(path, '/');
    return strlen(path) > 72 && slash && slash[1] ? slash + 1 : path;
}

static manip_status too_large(const char *subject, manip_error *error) {
    return MNP_FAIL(error, MANIP_ERROR_CAPACITY, "%s is larger than the limit of 64 MiB", subject);
}

static manip_status unreadable(const char *path, manip_error *error) {
    char reason[128];
    if (strerror_r(errno, reason, sizeof reason) != 0)
        reason[0] = '\0';
    return MNP_FAIL(error, MANIP_ERROR_FILE, "cannot read the file (%s): %s", reason,
                    strlen(path) > 180 ? shortened(path) : path);
}

typedef struct {
    char *bytes;
    size_t length, capacity;
} contents;

static bool resize(contents *self, size_t capacity) {
    self->capacity = capacity <= MNP_MAX_FILE_SIZE ? capacity : MNP_MAX_FILE_SIZE + 1;
    char *bytes = realloc(self->bytes, self->capacity);
    if (bytes)
        self->bytes = bytes;
    return bytes != NULL;
}

/* Reads to the end whatever the size said, as that of a pipe says nothing. */
static manip_status read_all(int file, const char *path, contents *self, manip_error *error) {
    struct stat info;
    if (fstat(file, &info) != 0)
        return unreadable(path, error);
    if (info.st_size > MNP_MAX_FILE_SIZE)
        return too_large(shortened(path), error);
    while (self->length <= MNP_MAX_FILE_SIZE) {
        if (self->length == self->capacity &&
            !resize(self, self->capacity ? 2 * self->capacity : (size_t)info.st_size + 1024))
            return MNP_OUT_OF_MEMORY(error);
        ssize_t count = read(file, self->bytes + self->length, self->capacity - self->length);
        if (count == 0)
            return MANIP_OK;
        if (count > 0)
            self->length += (size_t)count;
        else if (errno != EINTR)
            return unreadable(path, error);
    }
    return too_large(shortened(path), error);
}

manip_status manip_builder_load(const char *path, manip_builder **builder, manip_error *error) {
    if (!path || !builder)
        return MNP_IS_NULL(error, path ? "the place for the builder" : "the path");
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return unreadable(path, error);
    contents text = {0};
    manip_status status = read_all(file, path, &text, error);
    close(file);
    if (status >= 0)
        status = read_urdf(text.bytes, text.length, shortened(path), builder, error);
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
        return too_large("the description", error);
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
