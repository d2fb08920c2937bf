/* How near the robot is to tipping. */
#ifndef MNP_CONTROLLER_BALANCE_H
#define MNP_CONTROLLER_BALANCE_H

#include "controller/support_region.h"

/* The support polygon, in a plane whose origin is under the centre of mass and whose z is up. */
typedef struct {
    mnp_pose pose;
    double (*corners)[2]; /* counterclockwise */
    int32_t corner_count, contact_count;
    bool leans;        /* the world also pushes on it from the side or from above */
    double time;       /* s: √(height / g) */
    double capture[3]; /* the capture point, in the plane */
} mnp_support_polygon;

typedef struct {
    double margin; /* m: that the capture point keeps; negative for no such limit */

    /* At this step, in the world. The centre of mass moves by J v and J a + bias: against the
     * ground, or against the body that sliding contacts carry. */
    double center[3], velocity[3], bias[3], gravity[3];
    mnp_matrix J, carrier_jacobian;
    mnp_support_polygon polygon; /* only while there is a limit: the support region */
    double capture_margin;       /* m: likewise, in the whole polygon */
    mnp_foothold *supports;
    double *gravity_forces; /* nv */
} mnp_balance;

void mnp_balance_allocate(mnp_balance *self, int32_t nv, mnp_arena *arena);

/* Once the contacts have been evaluated. */
void mnp_balance_update(mnp_balance *self, const mnp_contacts *contacts,
                        const mnp_control_context *context);

/* `size` is left to the caller. */
void mnp_balance_describe(const mnp_balance *self, const mnp_contacts *contacts,
                          manip_balance_report *report);

#endif
