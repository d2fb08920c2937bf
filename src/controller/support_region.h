/* The part of the support polygon over which the robot can stand. */
#ifndef MNP_CONTROLLER_SUPPORT_REGION_H
#define MNP_CONTROLLER_SUPPORT_REGION_H

#include "controller/contacts.h"

/* A contact that bears weight, in the polygon's plane. */
typedef struct {
    double center[2], sides[2][2]; /* a rectangle's half sides; zero for a point */
    double least, share;           /* the fractions of the weight that it must bear, and can */
} mnp_foothold;

/* The `share` of a contact, by its greatest force and by the efforts of its limb. `up` (3) is the
 * world's, with the length of gravity, and `g` (nv) are the gravity forces. */
double mnp_bearable_share(const mnp_contacts *contacts, const mnp_contact *contact,
                          const mnp_control_context *context, const double *up, const double *g);

/* Writes the region's corners, counterclockwise, and returns how many there are: at most
 * mnp_max_corners(). It may widen the supports' bounds. */
int32_t mnp_find_support_region(mnp_foothold *supports, int32_t count, double (*corners)[2]);

#endif
