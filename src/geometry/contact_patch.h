/* The points at which two convex shapes touch: one for a ball, and the corners of the overlap for
 * flat faces and parallel lines. All is in the frame of the second shape, and real-time safe. */
#ifndef MNP_GEOMETRY_CONTACT_PATCH_H
#define MNP_GEOMETRY_CONTACT_PATCH_H

#include "geometry/convex_distance.h"
#include "geometry/support_face.h"

/* The overlap of two polygons, and the closest point. */
enum { MNP_MAX_PATCH_POINTS = 2 * MNP_MAX_FACE_CORNERS + 1 };

typedef struct {
    int count;
    double normal[3];                       /* from the second shape to the first */
    double points[MNP_MAX_PATCH_POINTS][3]; /* midway between the surfaces */
    double gaps[MNP_MAX_PATCH_POINTS];      /* along the normal; negative for an overlap */
} mnp_contact_patch;

/* Finds those with a gap of at most `range`. Only the second shape may be a half space. */
void mnp_find_contact_patch(const mnp_shape_couple *couple, double range, mnp_contact_patch *patch);

#endif
