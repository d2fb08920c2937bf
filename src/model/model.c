/* A model's lifetime and queries. */
#include "model/model.h"

#include "base/options.h"
#include "model/builder.h"

#include <stdlib.h>

manip_model *mnp_model_retain(const manip_model *model) {
    manip_model *held = (manip_model *)model;
    atomic_fetch_add_explicit(&held->references, 1, memory_order_relaxed);
    return held;
}

void manip_model_free(manip_model *model) {
    if (!model || atomic_fetch_sub_explicit(&model->references, 1, memory_order_acq_rel) > 1)
        return;
    manip_builder_free(model->description);
    free(model->warnings.items);
    free(model->lanes);
    free(model->memory);
    free(model);
}

bool mnp_coordinate_is_periodic(const manip_model *model, int32_t coordinate) {
    const mnp_map *map = &model->map;
    if (!map->coupled || model->coordinates[coordinate].joint == MNP_ROOT)
        return model->coordinates[coordinate].joint != MNP_ROOT &&
               !mnp_coordinate_slides(model, coordinate);
    for (int32_t joint = 0; joint < model->tree.count; joint++)
        for (int32_t i = map->starts[joint]; i < map->starts[joint + 1]; i++)
            if (map->entries[i].coordinate == coordinate &&
                (model->tree.joints[joint].prismatic || fmod(map->entries[i].ratio, 1) != 0))
                return false;
    return true;
}

bool mnp_has_added_mass(const manip_model *model) {
    for (int32_t i = 0; i < model->submerged_count; i++)
        for (int c = 0; c < 36; c++)
            if (model->submerged[i].added_mass[c] != 0)
                return true;
    return false;
}

manip_status manip_builder_from_model(const manip_model *model, manip_builder **builder,
                                      manip_error *error) {
    if (!model || !builder)
        return MNP_IS_NULL(error, model ? "the place for the builder" : "the model");
    return mnp_builder_copy(model->description, builder, error);
}

int32_t manip_model_nq(const manip_model *model) {
    return model ? model->nq : MANIP_ERROR_ARGUMENT;
}

int32_t manip_model_nv(const manip_model *model) {
    return model ? model->nv : MANIP_ERROR_ARGUMENT;
}

int32_t manip_model_base(const manip_model *model) {
    return model ? model->base : MANIP_ERROR_ARGUMENT;
}

const char *manip_model_warning(const manip_model *model, int32_t index) {
    bool exists = model && index >= 0 && index < model->warnings.count;
    return exists ? model->warnings.items[index].message : NULL;
}

const char *manip_model_isa(const manip_model *model) {
    return model ? model->kernels->isa : NULL;
}

manip_status manip_model_gravity(const manip_model *model, double *gravity) {
    if (!model || !gravity)
        return MANIP_ERROR_ARGUMENT;
    memcpy(gravity, model->gravity, sizeof model->gravity);
    return MANIP_OK;
}

manip_status manip_model_mass(const manip_model *model, double *mass) {
    if (!model || !mass)
        return MANIP_ERROR_ARGUMENT;
    *mass = 0;
    for (int32_t i = 0; i < model->frame_count; i++)
        *mass += model->frames[i].inertia.mass;
    return MANIP_OK;
}

static bool is_coordinate(const manip_model *model, int32_t index) {
    return model && index >= 0 && index < model->nv;
}

const char *manip_model_coordinate_name(const manip_model *model, int32_t index) {
    return is_coordinate(model, index) ? model->coordinates[index].name : NULL;
}

int32_t manip_model_find_coordinate(const manip_model *model, const char *name) {
    if (!model || !name)
        return MANIP_ERROR_ARGUMENT;
    for (int32_t i = 0; i < model->nv; i++)
        if (strcmp(model->coordinates[i].name, name) == 0)
            return i;
    return MANIP_ERROR_UNKNOWN_NAME;
}

static const manip_coordinate_report floating_coordinate = {
    .size = sizeof floating_coordinate,
    .type = MANIP_JOINT_FLOATING,
    .driving_efficiency = 1,
    .driven_efficiency = 1,
    .acceleration_limit = INFINITY,
    .deceleration_limit = INFINITY,
    .jerk_limit = INFINITY,
    .passive = 1,
};
static const mnp_struct_type coordinate_report = {"manip_coordinate_report", &floating_coordinate,
                                                  "i2 d11 i2"};

manip_status manip_model_describe_coordinate(const manip_model *model, int32_t index,
                                             manip_coordinate_report *report) {
    if (!is_coordinate(model, index))
        return MANIP_ERROR_ARGUMENT;
    int32_t joint = model->coordinates[index].joint;
    if (joint == MNP_ROOT)
        return mnp_report_write(&coordinate_report, &floating_coordinate, report);
    const mnp_friction *friction = &model->joint_info[joint].friction;
    const manip_coordinate_report filled = {
        .type = model->tree.joints[joint].prismatic ? MANIP_JOINT_PRISMATIC : MANIP_JOINT_REVOLUTE,
        .armature = model->tree.joints[joint].armature,
        .coulomb = friction->coulomb,
        .viscous = friction->viscous,
        .offset = friction->offset,
        .driving_efficiency = friction->driving_efficiency,
        .driven_efficiency = friction->driven_efficiency,
        .acceleration_limit = model->coordinates[index].acceleration,
        .deceleration_limit = model->coordinates[index].deceleration,
        .jerk_limit = model->coordinates[index].jerk,
        .stiffness = model->joint_info[joint].spring.stiffness,
        .spring_rest = model->joint_info[joint].spring.rest,
        .passive = model->coordinates[index].passive,
    };
    return mnp_report_write(&coordinate_report, &filled, report);
}

manip_status manip_model_limits(const manip_model *model, double *lower, double *upper,
                                double *velocity, double *effort) {
    if (!model)
        return MANIP_ERROR_ARGUMENT;
    for (int32_t i = 0; i < model->nv; i++) {
        if (lower)
            lower[i] = model->coordinates[i].lower;
        if (upper)
            upper[i] = model->coordinates[i].upper;
        if (velocity)
            velocity[i] = model->coordinates[i].velocity;
        if (effort)
            effort[i] = model->coordinates[i].effort;
    }
    return MANIP_OK;
}

static bool is_frame(const manip_model *model, int32_t frame) {
    return model && frame >= 0 && frame < model->frame_count;
}

int32_t manip_model_frame_count(const manip_model *model) {
    return model ? model->frame_count : MANIP_ERROR_ARGUMENT;
}

int32_t manip_model_find_frame(const manip_model *model, const char *name) {
    if (!model || !name)
        return MANIP_ERROR_ARGUMENT;
    int32_t link = mnp_find_link(model->description, name);
    return link >= 0 ? model->frame_of_link[link] : MANIP_ERROR_UNKNOWN_NAME;
}

const char *manip_model_frame_name(const manip_model *model, int32_t frame) {
    return is_frame(model, frame) ? model->frames[frame].name : NULL;
}

int32_t manip_model_frame_parent(const manip_model *model, int32_t frame) {
    return is_frame(model, frame) ? model->frames[frame].parent : MANIP_ERROR_ARGUMENT;
}

const char *manip_model_frame_joint(const manip_model *model, int32_t frame) {
    return is_frame(model, frame) ? model->frames[frame].joint : NULL;
}

manip_status manip_model_frame_inertia(const manip_model *model, int32_t frame, double *mass,
                                       double *center, double *inertia) {
    if (!is_frame(model, frame))
        return MANIP_ERROR_ARGUMENT;
    const mnp_link *link = &model->description->links[model->frames[frame].link];
    if (mass)
        *mass = link->mass;
    if (center)
        memcpy(center, link->center, sizeof link->center);
    if (inertia)
        memcpy(inertia, link->about_center, sizeof link->about_center);
    return MANIP_OK;
}
