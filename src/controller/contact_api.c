/* The public calls on contacts. */
#include "base/options.h"
#include "controller/controller.h"

#include <stdlib.h>

static const double max_friction = 100;

static const manip_contact_options defaults = {.size = sizeof defaults,
                                               .frame = -1,
                                               .friction = 0.5,
                                               .reference = MANIP_WORLD,
                                               .normal = {0, 0, 1},
                                               .max_force = INFINITY,
                                               .ramp_time = 0.05,
                                               .damping = 50};

static const mnp_struct_type options_type = {"manip_contact_options", &defaults, "i2 d i2 d13"};

manip_status manip_contact_options_init(manip_contact_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

/* Leaves `unit` alone if it fails. */
static manip_status read_normal(const double *normal, double *unit, manip_error *error) {
    MNP_TRY(mnp_check_entries("normal", normal, 3, -MNP_LARGEST, MNP_LARGEST, error));
    const double length = mnp_length3(normal);
    if (length < MNP_SMALLEST)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "option normal is zero");
    mnp_set3(unit, normal[0] / length, normal[1] / length, normal[2] / length);
    return MANIP_OK;
}

static manip_status check_numbers(const manip_contact_options *options, manip_error *error) {
    const mnp_range ranges[] = {
        {"friction", options->friction, 0, max_friction},
        {"radius", options->radius, 0, MNP_LARGEST},
        {"min_force", options->min_force, 0, MNP_LARGEST},
        {"max_force", options->max_force, options->min_force, INFINITY},
        {"ramp_time", options->ramp_time, 0, MNP_LARGEST},
        {"damping", options->damping, 0, MNP_LARGEST},
    };
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    MNP_TRY(mnp_check_entries("point", options->point, 3, -MNP_LARGEST, MNP_LARGEST, error));
    MNP_TRY(mnp_check_entries("half_size", options->half_size, 2, 0, MNP_LARGEST, error));
    if ((options->half_size[0] > 0) != (options->half_size[1] > 0))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option half_size needs two sides above zero; for an edge, add two points");
    if (options->half_size[0] > 0 && options->radius > 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "options half_size and radius: a contact is a rectangle or a ball");
    return mnp_check_axes_choice("in", options->in, error);
}

static manip_status check_frames(const mnp_control_context *context,
                                 const manip_contact_options *options, manip_error *error) {
    const mnp_frame *frames = context->model->frames;
    MNP_TRY(mnp_check_frame_option(context, "frame", options->frame, error));
    if (options->reference != MANIP_WORLD)
        MNP_TRY(mnp_check_frame_option(context, "reference", options->reference, error));
    const int32_t body = frames[options->frame].body;
    if (options->reference == MANIP_WORLD ? body < (context->base.floating ? MNP_ROOT : 0)
                                          : body == frames[options->reference].body)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "frame '%.60s' cannot move against what it touches; a robot that stands on "
                        "it needs a floating base",
                        frames[options->frame].name);
    return MANIP_OK;
}

static manip_status read_contact(const mnp_control_context *context,
                                 const manip_contact_options *given, mnp_contact *contact,
                                 manip_error *error) {
    *contact = (mnp_contact){.enabled = true};
    manip_contact_options *options = &contact->options;
    MNP_TRY(mnp_options_read(&options_type, given, options, error));
    MNP_TRY(check_numbers(options, error));
    MNP_TRY(check_frames(context, options, error));
    /* No joint can slow a base on its wheels, and trying would excite its rocking. */
    if (options->reference == MANIP_WORLD &&
        context->model->frames[options->frame].body == MNP_ROOT)
        options->damping = 0;
    contact->cone = mnp_wrench_cone_make(options->friction, options->half_size);
    return read_normal(options->normal, options->normal, error);
}

manip_status manip_controller_add_contact(manip_controller *controller,
                                          const manip_contact_options *options, int32_t *contact,
                                          manip_error *error) {
    if (!controller)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "controller is NULL");
    mnp_contacts *all = &controller->contacts;
    mnp_contact made;
    MNP_TRY(read_contact(&controller->context, options, &made, error));
    if (!controller->context.solves[MNP_ACCELERATIONS])
        return MNP_FAIL(error, MANIP_ERROR_UNSUPPORTED,
                        "the rate law plans no forces, so it takes no contacts");
    if (all->count == MNP_MAX_CONTACTS)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY, "a controller takes up to %d contacts",
                        MNP_MAX_CONTACTS);
    mnp_contact *list = realloc(all->list, ((size_t)all->count + 1) * sizeof *list);
    if (!list)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a contact");
    all->list = list;
    list[all->count] = made;
    return mnp_admit_contact(controller, contact, error);
}

/* NULL if it does not exist. */
static mnp_contact *find_contact(const manip_controller *controller, int32_t contact) {
    return controller && contact >= 0 && contact < controller->contacts.count
               ? controller->contacts.list + contact
               : NULL;
}

manip_status manip_controller_enable_contact(manip_controller *controller, int32_t contact,
                                             int32_t enabled) {
    mnp_contact *self = find_contact(controller, contact);
    if (!self)
        return MANIP_ERROR_ARGUMENT;
    self->enabled = enabled != 0;
    return MANIP_OK;
}

manip_status manip_controller_set_contact_surface(manip_controller *controller, int32_t contact,
                                                  const double *normal, double friction) {
    mnp_contact *self = find_contact(controller, contact);
    if (!self)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_range("friction", friction, 0, max_friction, NULL));
    if (normal)
        MNP_TRY(read_normal(normal, self->options.normal, NULL));
    if (friction != self->cone.friction)
        self->cone = mnp_wrench_cone_make(friction, self->options.half_size);
    return MANIP_OK;
}

manip_status manip_controller_set_contact_target(manip_controller *controller, int32_t contact,
                                                 int32_t in, const double *wrench) {
    mnp_contact *self = find_contact(controller, contact);
    if (!self)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_axes_choice("in", in, NULL));
    MNP_TRY(mnp_check_optional(wrench, 6));
    mnp_copy_optional(wrench, 6, self->target);
    self->target_in = in;
    return MANIP_OK;
}

manip_status manip_controller_keep_balance(manip_controller *controller, double margin) {
    if (!controller)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_range("margin", margin, -MNP_LARGEST, MNP_LARGEST, NULL));
    mnp_store_goal(controller, &margin, 1, &controller->balance.margin);
    return MANIP_OK;
}

manip_status manip_controller_contact_wrench(const manip_controller *controller, int32_t contact,
                                             double *wrench) {
    const mnp_contact *self = find_contact(controller, contact);
    if (!self || !wrench)
        return MANIP_ERROR_ARGUMENT;
    if (!controller->has_report)
        return MANIP_ERROR_STATE_NOT_SET;
    mnp_copy(self->wrench, 6, wrench);
    return MANIP_OK;
}
