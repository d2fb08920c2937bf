/* The drives' memory, and the calls that go through all types of drive. */
#include "controller/drives/drive.h"

#define DECLARATION(value, name, ...) extern const mnp_drive_type mnp_##name##_drive;
MNP_DRIVE_TABLE(DECLARATION)

#define ENTRY(value, name, ...) [value] = &mnp_##name##_drive,
static const mnp_drive_type *const types[] = {MNP_DRIVE_TABLE(ENTRY)};
enum { TYPE_COUNT = sizeof types / sizeof(const mnp_drive_type *) };

static mnp_drive_memory allocate_memory(int32_t nv, mnp_arena *arena) {
    mnp_drive_memory memory = {0};
    double **vectors[] = {&memory.command,           &memory.velocity, &memory.planned,
                          &memory.peak_acceleration, &memory.held,     &memory.estimate};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
    return memory;
}

void mnp_drives_allocate(mnp_drives *drives, int32_t nv, mnp_arena *arena) {
    drives->groups = mnp_arena_alloc(arena, TYPE_COUNT, sizeof *drives->groups);
    for (int32_t kind = 0; kind < TYPE_COUNT; kind++) {
        int32_t *coordinates = mnp_arena_alloc(arena, nv, sizeof *coordinates);
        if (drives->groups)
            drives->groups[kind].coordinates = coordinates;
    }
    drives->last = allocate_memory(nv, arena);
    drives->next = allocate_memory(nv, arena);
    double **vectors[] = {&drives->gravity, &drives->responses};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
}

void mnp_drives_set_up(mnp_drives *drives, const mnp_control_context *context) {
    for (int32_t i = 0; i < context->nv; i++) {
        mnp_drive_group *group = &drives->groups[context->drive_kinds[i]];
        group->coordinates[group->count++] = i;
    }
}

void mnp_drives_begin(mnp_drives *drives, const mnp_control_context *context) {
    const double *measured = context->measured_velocity;
    if (!context->started) {
        mnp_copy(measured, context->nv, drives->last.velocity);
        mnp_copy(measured, context->nv, drives->last.planned);
        mnp_copy(measured, context->nv, drives->last.estimate);
        mnp_zero(drives->last.peak_acceleration, context->nv);
        drives->last.phase = 0;
    }
    for (int32_t i = 0; i < context->nv; i++) {
        bool servoed = context->drives[i].servoed;
        context->drive_velocity[i] = servoed ? drives->last.velocity[i] : measured[i];
        context->planned_velocity[i] = servoed ? drives->last.planned[i] : measured[i];
    }
}

void mnp_drives_follow(mnp_drives *drives, const mnp_control_context *context, mnp_pass pass,
                       const double *motion) {
    for (int32_t kind = 0; kind < TYPE_COUNT; kind++)
        if (drives->groups[kind].count > 0 && types[kind]->follow)
            types[kind]->follow(drives, context, drives->groups[kind], pass, motion);
}

manip_status mnp_drives_command(mnp_drives *drives, const mnp_control_context *context,
                                double *torques) {
    for (int32_t kind = 0; kind < TYPE_COUNT; kind++)
        if (drives->groups[kind].count > 0)
            types[kind]->command(drives, context, drives->groups[kind], torques);
    return mnp_check_array(drives->next.command, context->nv);
}

void mnp_drives_commit(mnp_drives *drives) {
    mnp_drive_memory old = drives->last;
    drives->last = drives->next;
    drives->next = old;
}

void mnp_drives_write_command(const mnp_drives *drives, const mnp_control_context *context,
                              double *command) {
    mnp_copy(drives->last.command, context->nv, command);
    if (context->base.in_base_axes && context->options.base_axes == MANIP_IN_WORLD)
        mnp_from_heading(context->base.heading, command);
}
