/* URDF's <collision>. A model needs none, so a fault here is only noted, for a scene to report. */
#include "formats/urdf.h"

#include "base/memory.h"

enum { COLLISION_DEPTH = 2, MAX_SHAPES = 65536 };

/* Keeps the message of a failure in place of a shape. */
static manip_status note_fault(mnp_urdf *self, manip_status status) {
    if (status >= 0 || status == MANIP_ERROR_MEMORY)
        return status;
    const manip_error cause = *self->error;
    const mnp_link_shape shape = {.type = MNP_SHAPE_MALFORMED, .link = self->builder->count.links};
    self->collision.has_failed = true;
    return mnp_add_shape(self->builder, shape, cause.message, self->error);
}

static manip_status refuse(const mnp_urdf *self, const mnp_element *element, const char *cause) {
    return MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION, "%s: <%s> %s",
                    mnp_urdf_subject(self, mnp_element_line(element)).text, element->name, cause);
}

static manip_status read_lengths(mnp_urdf *self, const mnp_element *element, const char *attribute,
                                 double *values, int count) {
    manip_error cause;
    MNP_TRY(mnp_urdf_numbers(self, element, attribute, values, count));
    bool is_valid = mnp_attribute(element, attribute);
    for (int i = 0; i < count; i++)
        is_valid &= values[i] >= 0;
    if (is_valid)
        return MANIP_OK;
    mnp_describe(&cause, "needs a %s that is not negative", attribute);
    return refuse(self, element, cause.message);
}

/* One number may stand for the three of the scale. */
static manip_status read_mesh(mnp_urdf *self, const mnp_element *element, double *scale) {
    const char *file = mnp_attribute(element, "filename");
    if (!file || !*file || strlen(file) >= MNP_MAX_PATH)
        return refuse(self, element, "needs a filename of under 4096 bytes");
    scale[0] = 1;
    if (mnp_urdf_numbers(self, element, "scale", scale, 1) < 0)
        return mnp_urdf_numbers(self, element, "scale", scale, 3);
    scale[1] = scale[2] = scale[0];
    return MANIP_OK;
}

static manip_status read_geometry(mnp_urdf *self, const mnp_element *element) {
    mnp_link_shape shape = {.type = MNP_SHAPE_CAPSULE, .link = self->builder->count.links};
    const char *name = element->name;
    if (self->builder->count.shapes == MAX_SHAPES)
        return refuse(self, element, "is past the limit of 65536 shapes");
    if (strcmp(name, "box") == 0) {
        shape.type = MNP_SHAPE_BOX;
        MNP_TRY(read_lengths(self, element, "size", shape.size, 3));
    } else if (strcmp(name, "sphere") == 0) {
        MNP_TRY(read_lengths(self, element, "radius", shape.size, 1));
    } else if (strcmp(name, "mesh") == 0) {
        shape.type = MNP_SHAPE_MESH;
        MNP_TRY(read_mesh(self, element, shape.size));
    } else if (strcmp(name, "cylinder") == 0 || strcmp(name, "capsule") == 0 ||
               strcmp(name, "drake:capsule") == 0) {
        shape.type = strcmp(name, "cylinder") == 0 ? MNP_SHAPE_CYLINDER : MNP_SHAPE_CAPSULE;
        MNP_TRY(read_lengths(self, element, "radius", shape.size, 1));
        MNP_TRY(read_lengths(self, element, "length", shape.size + 1, 1));
    } else {
        return refuse(self, element, "is no box, cylinder, sphere, capsule or mesh");
    }
    self->builder->line = mnp_element_line(element);
    const char *file = shape.type == MNP_SHAPE_MESH ? mnp_attribute(element, "filename") : NULL;
    return mnp_add_shape(self->builder, shape, file, self->error);
}

/* A shape that is lost to a typing error would make a scene call its place free. */
static manip_status check_spelling(const mnp_urdf *self, const mnp_element *element) {
    static const char *const tags[] = {"collision", "origin", "geometry"};
    static const char *const attributes[] = {"xyz", "rpy", "scale"};
    manip_error cause;
    for (int i = 0; i < MNP_COUNT(tags); i++) {
        const char *proper = NULL;
        if (element->depth == COLLISION_DEPTH + (i > 0) && strcmp(element->name, tags[i]) != 0 &&
            mnp_is_misspelling(element->name, tags[i]))
            proper = tags[i];
        for (const char **pair = element->attributes; self->collision.is_open && *pair; pair += 2)
            if (!mnp_attribute(element, attributes[i]) && mnp_is_misspelling(*pair, attributes[i]))
                proper = attributes[i];
        if (proper) {
            mnp_describe(&cause, "seems to misspell '%s'", proper);
            return refuse(self, element, cause.message);
        }
    }
    if (strncmp(element->name, "xacro:", 6) == 0)
        return refuse(self, element, "may hold a shape: run xacro on the file first");
    return MANIP_OK;
}

static manip_status open_element(mnp_urdf *self, const mnp_element *element) {
    mnp_urdf_collision *collision = &self->collision;
    MNP_TRY(check_spelling(self, element));
    if (element->depth == COLLISION_DEPTH && strcmp(element->name, "collision") == 0) {
        *collision = (mnp_urdf_collision){.is_open = true,
                                          .line = mnp_element_line(element),
                                          .first_shape = self->builder->count.shapes,
                                          .origin = MNP_IDENTITY_POSE};
    } else if (element->depth == COLLISION_DEPTH + 1) {
        collision->in_geometry = strcmp(element->name, "geometry") == 0;
        if (strcmp(element->name, "origin") == 0 && !collision->has_origin) {
            collision->has_origin = true;
            return mnp_urdf_origin(self, element, &collision->origin);
        }
    } else if (element->depth == COLLISION_DEPTH + 2 && collision->in_geometry) {
        return read_geometry(self, element);
    }
    return MANIP_OK;
}

manip_status mnp_urdf_open_collision(mnp_urdf *self, const mnp_element *element) {
    if (self->collision.has_failed ||
        (element->depth > COLLISION_DEPTH && !self->collision.is_open))
        return MANIP_OK;
    return note_fault(self, open_element(self, element));
}

manip_status mnp_urdf_close_collision(mnp_urdf *self, int32_t depth) {
    mnp_urdf_collision *collision = &self->collision;
    manip_builder *builder = self->builder;
    if (depth != COLLISION_DEPTH || !collision->is_open)
        return MANIP_OK;
    collision->is_open = false;
    for (int32_t i = collision->first_shape; i < builder->count.shapes; i++)
        builder->shapes[i].origin = collision->origin;
    if (builder->count.shapes > collision->first_shape)
        return MANIP_OK;
    return note_fault(self, MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION,
                                     "%s: <collision> has no shape in a <geometry>",
                                     mnp_urdf_subject(self, collision->line).text));
}
