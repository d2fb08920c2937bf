/* Contacts that can only push: how they are made and broken, and their rows at one step.
 * See docs/theory/contacts.md. */
#ifndef MNP_CONTROLLER_CONTACTS_H
#define MNP_CONTROLLER_CONTACTS_H

#include "controller/context.h"
#include "controller/wrench_cone.h"

enum { MNP_MAX_CONTACTS = 64, MNP_REGION_DIRECTIONS = 32 };

/* How far a contact has been made, and where it was when it last turned round. */
typedef struct {
    double engagement; /* from 0 to 1 */
    bool rises;
    double start_engagement, start_force;
    double free_acceleration[6]; /* of its rows, when it came to hold */
    double force;                /* N: along the normal, as planned */
} mnp_contact_ramp;

typedef struct {
    manip_contact_options options; /* with a unit normal */
    mnp_wrench_cone cone;
    bool enabled;
    double target[6];
    int32_t target_in;
    mnp_contact_ramp last, next;

    /* At this step, if it holds. */
    int32_t first_row;
    mnp_pose pose; /* of the point of contact in the world, with z along the normal */
    double min_force, max_force;
    double slip[6];      /* J v */
    double limb_damping; /* 1/s: its damping, if a slip damper applies that and not its rows */
    double grip;         /* the fraction of its cone that it may use */
    double wrench[6];    /* as planned: along the world's axes, and zero if it does not hold */
} mnp_contact;

typedef struct {
    mnp_contact *list;
    int32_t count;

    /* At this step. Each contact that holds has a row for each component of its wrench. */
    mnp_matrix J;
    double *accelerations; /* that J a must have */
    double *targets;       /* of the forces */
    double switch_time;    /* s: the ramp of a contact that has come or gone; negative for none */

    mnp_matrix frame_jacobian;
    double *slips;        /* J times some motion */
    double (*corners)[2]; /* room for those of the support polygon */
} mnp_contacts;

static inline bool mnp_contact_holds(const mnp_contact *contact) {
    return contact->next.engagement > 0;
}

static inline bool mnp_has_contacts(const mnp_contacts *contacts) {
    return contacts->J.rows > 0;
}

/* Whether contacts carry passive coordinates. */
static inline bool mnp_stands(const mnp_contacts *contacts, const mnp_control_context *context) {
    return mnp_has_contacts(contacts) && context->passive_count > 0;
}

/* Of the support polygon, or of the support region. */
static inline int32_t mnp_max_corners(const mnp_contacts *contacts) {
    const int32_t corners = 4 * contacts->count;
    return corners == 0 || corners > MNP_REGION_DIRECTIONS ? corners : MNP_REGION_DIRECTIONS;
}

int32_t mnp_contacts_max_rows(const mnp_contacts *contacts);

/* For the present contacts. While the arena measures, nothing changes. */
void mnp_contacts_allocate(mnp_contacts *contacts, int32_t nv, mnp_arena *arena);

/* Advances the ramps, and writes the rows. `last_acceleration` (nv) is the last step's plan.
 * Returns flags. */
manip_status mnp_contacts_evaluate(mnp_contacts *contacts, const mnp_control_context *context,
                                   const double *last_acceleration);

/* The last step's wrenches, as `forces` of the present rows. */
void mnp_contacts_last_forces(const mnp_contacts *contacts, double *forces);

/* The axes of a task on `frame` in `reference` that contacts hold already. */
uint32_t mnp_contacts_held_axes(const mnp_contacts *contacts, int32_t frame, int32_t reference);

/* Brings `forces` (one for each row) into the cones. */
void mnp_contacts_clip(const mnp_contacts *contacts, double *forces);

/* Keeps the ramps, and the planned `forces`. */
void mnp_contacts_commit(mnp_contacts *contacts, const double *forces);

#endif
