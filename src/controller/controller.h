/* The whole-body controller and its parts. See docs/development/architecture.md. */
#ifndef MNP_CONTROLLER_CONTROLLER_H
#define MNP_CONTROLLER_CONTROLLER_H

#include "controller/approach.h"
#include "controller/balance.h"
#include "controller/contact_switch.h"
#include "controller/default_braking.h"
#include "controller/drives/drive.h"
#include "controller/estimator.h"
#include "controller/limits/limit.h"
#include "controller/overload.h"
#include "controller/ringing.h"
#include "controller/scene_distances.h"
#include "controller/tasks/compliance.h"
#include "controller/tasks/feedback.h"
#include "controller/tasks/null_space.h"
#include "controller/unwrapping.h"
#include "controller/workspace.h"
#include "controller/zero_order_hold.h"
#include "hqp/singularity.h"

/* See slew.c; nv each, and twice that for a usage. */
typedef struct {
    double *last,
        *unchanged; /* the last step's accelerations along the drives' axes, and its torques */
    double *change, *first; /* of the acceleration, and the first task's part of that */
    double *origin, *torques;
    double *usage, *first_usage, *rest_usage;
} mnp_slew_workspace;

struct manip_controller {
    mnp_control_context context;
    mnp_task **tasks;
    int32_t task_count;
    mnp_null_space null_space;
    mnp_distances distances;
    mnp_scene_distances scene;
    mnp_contacts contacts;
    mnp_contact_switch contact_switch;
    mnp_balance balance;
    mnp_torque_map torque_map;
    mnp_limits limits;
    mnp_drives drives;
    mnp_weight weight;
    mnp_workspace work;
    mnp_task_workspace task_work;
    mnp_approach approach;
    mnp_default_braking braking;
    mnp_overload overload;
    mnp_ringing ringing;
    mnp_unwrapping unwrapping;
    mnp_zero_order_hold hold;
    mnp_estimator estimator;
    mnp_compliance compliance;
    mnp_slew_workspace slew;

    /* From the last good step. */
    bool has_report;
    bool was_slewed; /* its accelerations were */
    mnp_rank_ramp ramp;
    double dual_pause;        /* s for which the velocity dual stays unused */
    double *last_compensated; /* nv */
    double *lag_velocity;     /* nv: see mnp_lag_commit() */
    double *zeros;            /* nv: in its place where the state does not follow the last */
    double *last_motions[MNP_DERIVATIVES];

    /* At this step; nv each. */
    double *motions[MNP_DERIVATIVES]; /* as planned */
    double *predicted;                /* the last of those, with the lagging entries as predicted */
    double *compensated;              /* and then with the others compensating for them */
    double *unconstrained;            /* the solution of one pass without its inequalities */
    double *slewed;                   /* the acceleration that the limits on rates leave of it */
    double *damping_target;
    double *weighted_reference, *weighted_last_motion;
    double *task_space_error; /* the part of φ̇ − v outside the null space */
};

/* controller.c: counts the contact that has been put at the end of its list, if the workspace can
 * grow for it. */
manip_status mnp_admit_contact(manip_controller *self, int32_t *index, manip_error *error);

/* What the last good step's final pass solved for. */
static inline const double *mnp_last_motion(const manip_controller *self) {
    const mnp_pass *last = &self->context.passes[self->context.pass_count - 1];
    if (self->was_slewed)
        return self->slewed;
    return last->compensates_lag ? self->compensated : self->last_motions[last->derivative];
}

/* NULL if it does not exist. */
static inline mnp_task *mnp_find_task(manip_controller *controller, int32_t task) {
    return controller && task >= 0 && task < controller->task_count ? controller->tasks[task]
                                                                    : NULL;
}

/* Copies `given` (NULL for zeros), and tells whether that changed anything. */
static inline bool mnp_replace(const double *given, ptrdiff_t count, double *own) {
    bool differs = false;
    for (ptrdiff_t i = 0; i < count; i++) {
        double value = given ? given[i] : 0;
        differs |= own[i] != value;
        own[i] = value;
    }
    return differs;
}

/* Copies a part of a goal. A level that has settled tries anew if it differs. */
static inline void mnp_store_goal(manip_controller *controller, const double *given,
                                  ptrdiff_t count, double *own) {
    controller->context.goals_changed |= mnp_replace(given, count, own);
}

#endif
