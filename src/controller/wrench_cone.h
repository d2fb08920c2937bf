/* The wrenches that a contact can exert, along its own axes with z as the normal. */
#ifndef MNP_CONTROLLER_WRENCH_CONE_H
#define MNP_CONTROLLER_WRENCH_CONE_H

#include <stdbool.h>
#include <stdint.h>

enum { MNP_MAX_CONE_FACES = 16 };

/* A wrench f has only the `size` components that the contact can exert. */
typedef struct {
    double friction, half_size[2];
    int32_t size;
    int32_t axes[6];  /* of each component, among the six of a wrench */
    int32_t normal;   /* the component that is the normal force */
    double scales[6]; /* of each component, for a normal force of 1 N */
    int32_t face_count;
    double faces[MNP_MAX_CONE_FACES][6]; /* face · f ≤ 0; they lie inside the true cone */
} mnp_wrench_cone;

/* A point has a `half_size` (2) of zeros. */
mnp_wrench_cone mnp_wrench_cone_make(double friction, const double *half_size);

static inline bool mnp_is_rectangle(const mnp_wrench_cone *cone) {
    return cone->half_size[0] > 0;
}

/* The largest face · f, or minus the normal force if that is more. */
double mnp_wrench_cone_excess(const mnp_wrench_cone *cone, const double *f);

/* Brings f into the faces, and its normal force to at most `max_force`. */
void mnp_wrench_cone_clip(const mnp_wrench_cone *cone, double max_force, double *f);

#endif
