/* Contact in a scene, and free objects: what their files share. The guide to the simulator has the
 * method. */
#ifndef MNP_SIM_SCENE_CONTACT_H
#define MNP_SIM_SCENE_CONTACT_H

#include "collision/scene.h"
#include "sim/simulator.h"

/* A shape at the start of a substep, in the world. */
typedef struct {
    uint64_t key; /* tells it from all others, from one substep to the next */
    mnp_convex convex;
    mnp_pose pose;
    double size;                /* the radius about the pose that holds it; infinite for a plane */
    double center[3], twist[6]; /* the point to which its forces refer, and its twist there */
    int32_t frame, object; /* what carries it, or −1; both are −1 if forces do not move it */
    double anchor[3];      /* the centre, in that frame */
} mnp_collider;

typedef struct {
    double stiffness, damping, friction;
} mnp_contact_law;

/* What the solver needs of a contact, besides its mnp_scene_contact. */
typedef struct {
    mnp_contact_law law;
    int32_t objects[2];    /* of the two colliders, or −1 */
    double other_lever[3]; /* from the second's centre */
    double axes[3][3];     /* the normal, toward the first, and two tangents */
    double depth;
    double velocity[3]; /* of the first against the second, in the world */
    double bias[3];     /* its rate while both twists stay as they are */

    /* Along the axes. With W the velocity that a unit force makes in a substep: */
    double error[3];    /* the end velocity without contact forces, less the springs' target */
    double diagonal[4]; /* of W + 1 / K: nn, and the tangents' 11, 12 and 22 */
    double force[3];
} mnp_contact_rows;

/* An object in one substep, in the world. */
typedef struct {
    double inverse_inertia[9];
    double acceleration[6];    /* without contact */
    double velocity_change[6]; /* that the contacts make */
    double wrench[6];          /* of the contacts, about the centre of mass */
} mnp_object_dynamics;

struct mnp_contact_workspace {
    mnp_collider *colliders; /* the robot's, and then the objects */
    mnp_scene_contact *previous;
    int32_t previous_count;
    mnp_contact_rows *rows;
    mnp_object_dynamics *objects;

    /* For each contact, axis and side: a row of J, and the velocity change per force along it. */
    double *jacobians, *responses;
    mnp_matrix shape_jacobian; /* 6 x nv */
    double *load_response;     /* nv x nv */
    double *velocity_change;   /* nv: that the contacts make */
};

/* The numbers that one axis takes in `jacobians`: the second side's 6, then the first's. */
static inline ptrdiff_t mnp_contact_row_length(const manip_simulator *self) {
    return 6 + (self->model->nv > 6 ? self->model->nv : 6);
}

/* contact_detection.c */

/* Replaces the contacts of self->next. Those that persist keep their stretch and force. */
manip_status mnp_detect_contacts(manip_simulator *self, manip_state *state);

/* contact_solver.c */

/* Writes the contacts' forces, and adds them to the objects' wrenches. */
manip_status mnp_solve_contacts(manip_simulator *self, manip_state *state);

/* objects.c */

/* The obstacle of an object's slot; NULL once the scene has lost it. */
const mnp_scene_shape *mnp_object_shape(const manip_simulator *self, int32_t object);

/* The slot of an obstacle, or −1. */
int32_t mnp_find_object(const manip_simulator *self, int32_t obstacle);

/* rigid_body.c */

/* Of the obstacle's frame. */
mnp_pose mnp_object_pose(const mnp_object *object, const mnp_object_motion *motion);

/* At the centre of mass. */
void mnp_object_twist(const mnp_object *object, const mnp_object_motion *motion, double *twist);

/* From the pose of the obstacle's frame, and the twist at its origin. */
mnp_object_motion mnp_object_motion_at(const mnp_object *object, const mnp_pose *pose,
                                       const double *twist);

/* With no contact yet. */
mnp_object_dynamics mnp_object_dynamics_at(const mnp_object *object,
                                           const mnp_object_motion *motion, const double *gravity);

/* Moves an object for `h` seconds under gravity and the wrench of `dynamics`. */
manip_status mnp_object_advance(const mnp_object *object, const mnp_object_dynamics *dynamics,
                                double h, mnp_object_motion *motion);

/* R A Rᵀ, for a symmetric 3x3; `rotated` may not be A. */
void mnp_rotate_tensor(const double *R, const double *A, double *rotated);

#endif
