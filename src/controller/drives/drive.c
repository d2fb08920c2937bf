/* The drives' memory, and the calls that go through all types of drive. */
#include "controller/drives/drive.h"

#define DECLARATION(value, name, ...) extern const mnp_drive_type mnp_##name##_drive;
MNP_DRIVE_TABLE(DECLARATION)

#define ENTRY(value, name, ...) [value] = &mnp_##name##_drive,
static const mnp_drive_type *const types[] = {MNP_DRIVE_TABLE(ENTRY)};
enum { TYPE_COUNT = sizeof types / sizeof(const mnp_drive_type *) };

static mnp_drive_memory allocate_memory(int32_t nv, mnp_arena *arena) {
    mnp_drive_memory memory = {0};
    double **vectors[] = {&memory.command,           &memory.velocity,    &memory.planned,
                          &memory.peak_acceleration, &memory.held,        &memory.estimate,
                          &memory.acceleration,      &memory.wanted,      &memory.corrections,
                          &memory.peak_speed,        &memory.waits_since, &memory.waits_at};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
    return memory;
}

void mnp_drives_allocate(mnp_drives *drives, const mnp_control_context *context, mnp_arena *arena) {
    int32_t nv = context->nv;
    mnp_history_allocate(&drives->history, context, arena);
    drives->groups = mnp_arena_alloc(arena, TYPE_COUNT, sizeof *drives->groups);
    for (int32_t kind = 0; kind < TYPE_COUNT; kind++) {
        int32_t *coordinates = mnp_arena_alloc(arena, nv, sizeof *coordinates);
        if (drives->groups)
            drives->groups[kind].coordinates = coordinates;
    }
    drives->last = allocate_memory(nv, arena);
    drives->next = allocate_memory(nv, arena);
    double **vectors[] = {&drives->gravity,
                          &drives->responses,
                          &drives->torque_surplus,
                          &drives->positions,
                          &drives->lower,
                          &drives->upper,
                          &drives->applied.command,
                          &drives->applied.velocity,
                          &drives->applied.acceleration};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
}

void mnp_drives_set_up(mnp_drives *drives, const mnp_control_context *context) {
    for (int32_t i = 0; i < context->nv; i++) {
        mnp_drive_group *group = &drives->groups[context->drive_kinds[i]];
        group->coordinates[group->count++] = i;
    }
}

static bool seems_to_rest(const mnp_control_context *context) {
    for (int32_t i = 0; i < context->nv; i++)
        if (fabs(context->measured_velocity[i]) >= MNP_START_SPEED_NOISE * context->scales[i])
            return false;
    return true;
}

static void start(mnp_drives *drives, const mnp_control_context *context) {
    mnp_drive_memory *last = &drives->last;
    bool rests = seems_to_rest(context);
    for (int32_t i = 0; i < context->nv; i++) {
        /* The noise of a resting robot's velocities would be a jerk in its first positions. */
        double v =
            rests && mnp_takes_position(&context->drives[i]) ? 0 : context->measured_velocity[i];
        last->velocity[i] = last->wanted[i] = last->planned[i] = last->held[i] = last->estimate[i] =
            v;
        last->acceleration[i] = last->peak_acceleration[i] = last->peak_speed[i] =
            last->corrections[i] = 0;
        last->waits_at[i] = NAN;
        if (mnp_takes_position(&context->drives[i]))
            last->command[i] = context->reading[i + context->q_shift];
        else if (!context->started)
            last->command[i] = 0;
        mnp_history_newest(&drives->history)[i] = context->drives[i].servoed ? v : 0;
    }
    mnp_history_fill(&drives->history);
    last->phase = 0;
}

/* The plans that led to the last velocity move with it. */
static void replace_velocity(mnp_drives *drives, const mnp_control_context *context, int32_t i,
                             double velocity) {
    mnp_drive_memory *last = &drives->last;
    double surplus = velocity - last->velocity[i];
    last->velocity[i] = velocity;
    last->wanted[i] += surplus;
    last->planned[i] += surplus;
    if (!mnp_is_held(context, i) || last->phase == 1)
        last->held[i] = mnp_history_newest(&drives->history)[i] = velocity;
}

/* A step that fails may leave this done, as the next would do the same. */
static bool take_applied(mnp_drives *drives, const mnp_control_context *context) {
    const mnp_applied *applied = &drives->applied;
    double *surplus = drives->torque_surplus;
    bool differs = false;
    mnp_copy(applied->command, context->nv, surplus);
    if (context->base.in_base_axes && context->options.base_axes == MANIP_IN_WORLD)
        mnp_to_heading(context->started ? drives->heading : context->base.heading, surplus);
    for (int32_t i = 0; i < context->nv; i++) {
        const mnp_drive_traits *drive = &context->drives[i];
        double command = surplus[i];
        surplus[i] =
            drive->takes_torque && context->started ? command - drives->last.command[i] : 0;
        differs = differs || surplus[i] != 0;
        drives->last.command[i] = command;
        if (drive->servoed && !mnp_takes_position(drive))
            replace_velocity(drives, context, i, command);
        else if (drive->servoed && applied->has_velocity)
            replace_velocity(drives, context, i, applied->velocity[i]);
        if (drive->servoed && applied->has_acceleration)
            drives->last.acceleration[i] = applied->acceleration[i];
    }
    return differs;
}

bool mnp_drives_recall(mnp_drives *drives, const mnp_control_context *context) {
    bool starts = mnp_drives_start_anew(context);
    drives->history.skipped =
        starts ? 0 : (int32_t)mnp_greater(context->elapsed / context->options.period - 0.5, 0);
    if (starts)
        start(drives, context);
    bool differs = drives->applied.has_command && take_applied(drives, context);
    for (int32_t kind = 0; kind < TYPE_COUNT; kind++)
        if (drives->groups[kind].count > 0 && types[kind]->recall)
            types[kind]->recall(drives, context);
    return differs;
}

manip_status mnp_drives_begin(mnp_drives *drives, mnp_control_context *context) {
    const double *measured = context->measured_velocity;
    for (int32_t i = 0; i < context->nv; i++) {
        bool servoed = context->drives[i].servoed;
        context->drive_velocity[i] = servoed ? drives->last.velocity[i] : measured[i];
        context->wanted_velocity[i] = servoed ? drives->last.wanted[i] : measured[i];
        context->planned_velocity[i] = servoed ? drives->last.planned[i] : measured[i];
    }
    bool kept_speed = drives->history.skipped > 0 &&
                      !(drives->applied.has_command && drives->applied.has_acceleration);
    mnp_copy_optional(kept_speed ? NULL : drives->last.acceleration, context->nv,
                      context->drive_acceleration);
    context->lower = context->limits[MANIP_LIMIT_LOWER];
    context->upper = context->limits[MANIP_LIMIT_UPPER];
    if (context->options.omit_gravity && context->torque_count > 0) {
        mnp_gravity_forces(context->state, drives->gravity);
        mnp_to_drive_axes(&context->base, drives->gravity);
    }
    manip_status flags = MANIP_OK;
    for (int32_t kind = 0; kind < TYPE_COUNT; kind++)
        if (drives->groups[kind].count > 0 && types[kind]->begin)
            flags |= types[kind]->begin(drives, context);
    return flags;
}

void mnp_drives_follow(mnp_drives *drives, const mnp_control_context *context, mnp_pass pass,
                       const double *motion) {
    for (int32_t kind = 0; kind < TYPE_COUNT; kind++)
        if (drives->groups[kind].count > 0 && types[kind]->follow)
            types[kind]->follow(drives, context, drives->groups[kind], pass, motion);
}

manip_status mnp_drives_command(mnp_drives *drives, const mnp_control_context *context,
                                const double *torques) {
    for (int32_t kind = 0; kind < TYPE_COUNT; kind++)
        if (drives->groups[kind].count > 0)
            types[kind]->command(drives, context, drives->groups[kind], torques);
    return mnp_check_array(drives->next.command, context->nv);
}

double *mnp_drives_commit(mnp_drives *drives, const mnp_control_context *context) {
    mnp_drive_memory old = drives->last;
    drives->last = drives->next;
    drives->next = old;
    if (context->base.in_base_axes)
        drives->heading = mnp_heading_at(context->reading);
    drives->applied.has_command = false;
    if (!context->predicts)
        return NULL;
    double *inputs = mnp_history_push(&drives->history);
    for (int32_t i = 0; i < context->nv; i++)
        inputs[i] = mnp_is_held(context, i) ? drives->last.held[i] : drives->last.velocity[i];
    return inputs;
}

void mnp_drives_write_command(const mnp_drives *drives, const mnp_control_context *context,
                              double *command) {
    mnp_copy(drives->last.command, context->nv, command);
    if (context->base.in_base_axes && context->options.base_axes == MANIP_IN_WORLD)
        mnp_from_heading(drives->heading, command);
}
