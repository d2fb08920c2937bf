/* GJK (Gilbert, Johnson and Keerthi, 1988). With x the nearest point of a simplex of A − B, and w
 * the vertex that lies farthest against x,
 *
 *     x · w / |x| ≤ distance ≤ |x|
 *
 * at every step, so both bounds hold however the search ends. */
#include "geometry/convex_distance.h"

#include "base/ranges.h"
#include "geometry/penetration.h"

/* Polytopes need some ten steps. A cylinder's rim takes about one for each bit. */
enum { MAX_STEPS = 128 };

/* Steps that lose, as rounding makes them on a sliver of a rim. The next ones recover. */
enum { MAX_SETBACKS = 4 };

/* m: the gap between the bounds at which the distance is found. */
#define TOLERANCE 1e-10

static const double up[3] = {0, 0, 1};

static double both_radii(const mnp_shape_couple *couple) {
    return couple->a->radius + couple->b->radius;
}

static void lowest_point(const mnp_shape_couple *couple, double *point) {
    const double *R = couple->pose.rotation;
    mnp_support(couple->k, couple->a, (const double[]){-R[6], -R[7], -R[8]}, point);
    mnp_transform(&couple->pose, point, point);
}

double mnp_gap_along(const mnp_shape_couple *couple, const double *normal) {
    if (couple->b->core != MNP_HALF_SPACE)
        return mnp_dot3(mnp_lowest_vertex(couple, normal).w, normal) - both_radii(couple);
    double point[3];
    lowest_point(couple, point);
    return point[2] - both_radii(couple);
}

static bool is_answered(const mnp_separation *found, mnp_distance_question question) {
    return found->lower > question.far || found->upper <= question.near ||
           found->upper - found->lower <= TOLERANCE ||
           (question.accuracy < 1 &&
            found->lower - question.near >= question.accuracy * (found->upper - question.near));
}

/* Leaves the simplex of the upper bound, which is empty if the first step shows `far`. */
static mnp_separation search(const mnp_shape_couple *couple, const double *guess,
                             mnp_distance_question question, mnp_simplex *simplex) {
    const double radii = both_radii(couple);
    mnp_separation found = {-INFINITY, INFINITY, {0, 0, 1}};
    double x[3], length = mnp_length3(guess);
    memcpy(x, length > MNP_SMALLEST ? guess : up, sizeof x);
    length = length > MNP_SMALLEST ? length : 1;
    mnp_simplex next;
    next.count = simplex->count = 0;
    for (int step = 0, setbacks = 0; step < MAX_STEPS; step++) {
        const mnp_vertex vertex = mnp_lowest_vertex(couple, x);
        const double inverse = 1 / length, gap = mnp_dot3(vertex.w, x) * inverse - radii;
        if (gap > found.lower) {
            found.lower = gap;
            mnp_set3(found.normal, x[0] * inverse, x[1] * inverse, x[2] * inverse);
        }
        if (found.lower > question.far || (step > 0 && is_answered(&found, question)))
            break;
        next.vertices[next.count++] = vertex;
        mnp_simplex_reduce(&next, x);
        length = mnp_length3(x);
        /* Near the end a step may gain less than rounding shows, and still turn x. */
        if (length - radii <= found.upper + 1e-15 * (1 + length)) {
            *simplex = next;
            found.upper = length - radii;
        } else if (++setbacks > MAX_SETBACKS) {
            break;
        }
        if (length <= TOLERANCE || is_answered(&found, question))
            break;
    }
    return found;
}

mnp_separation mnp_separate(const mnp_shape_couple *couple, const double *guess,
                            mnp_distance_question question) {
    mnp_simplex simplex;
    if (couple->b->core != MNP_HALF_SPACE)
        return search(couple, guess, question, &simplex);
    const double gap = mnp_gap_along(couple, up);
    return (mnp_separation){gap, gap, {0, 0, 1}};
}

static void read_simplex(const mnp_simplex *simplex, mnp_closest_points *found, int *on_corner) {
    double spread[2] = {0};
    mnp_set3(found->points[0], 0, 0, 0);
    mnp_set3(found->points[1], 0, 0, 0);
    for (int i = 0; i < simplex->count; i++) {
        const mnp_vertex *vertex = simplex->vertices + i;
        double offset[3];
        mnp_add3(found->points[0], simplex->weights[i], vertex->w, found->points[0]);
        mnp_add3(found->points[1], simplex->weights[i], vertex->b, found->points[1]);
        mnp_add3(vertex->b, -1, simplex->vertices->b, offset);
        spread[1] += mnp_dot3(offset, offset);
        mnp_add3(offset, 1, vertex->w, offset);
        mnp_add3(offset, -1, simplex->vertices->w, offset);
        spread[0] += mnp_dot3(offset, offset);
    }
    mnp_add3(found->points[0], 1, found->points[1], found->points[0]);
    *on_corner = spread[1] < spread[0];
}

static mnp_capsule capsule_at(const mnp_convex *shape, const mnp_pose *pose) {
    mnp_capsule capsule = {.radius = shape->radius};
    mnp_transform(pose, (const double[]){0, 0, -shape->half[2]}, capsule.start);
    mnp_transform(pose, (const double[]){0, 0, shape->half[2]}, capsule.end);
    return capsule;
}

/* False where there is none, or where it gives no normal. */
static bool find_closed_form(const mnp_shape_couple *couple, mnp_closest_points *found) {
    if (couple->b->core == MNP_HALF_SPACE) {
        lowest_point(couple, found->points[0]);
        mnp_set3(found->points[1], found->points[0][0], found->points[0][1], 0);
        mnp_set3(found->normal, 0, 0, 1);
        found->distance = found->points[0][2] - both_radii(couple);
        return true;
    }
    if (!mnp_is_capsule(couple->a) || !mnp_is_capsule(couple->b))
        return false;
    const mnp_capsule a = capsule_at(couple->a, &couple->pose);
    const mnp_capsule b = capsule_at(couple->b, &MNP_IDENTITY_POSE);
    mnp_capsule_distance(&a, &b, found);
    return found->distance + both_radii(couple) > TOLERANCE;
}

bool mnp_find_closest(const mnp_shape_couple *couple, const double *guess, double range,
                      mnp_closest_points *found, int *on_corner) {
    *on_corner = 0;
    if (find_closed_form(couple, found))
        return found->distance <= range;
    mnp_simplex simplex;
    const mnp_distance_question question = {range, -INFINITY, 1};
    const mnp_separation bounds = search(couple, guess, question, &simplex);
    if (bounds.lower > range)
        return false;
    found->distance = bounds.upper;
    memcpy(found->normal, bounds.normal, sizeof found->normal);
    const bool overlaps = bounds.upper + both_radii(couple) <= 10 * TOLERANCE;
    const double depth = overlaps ? mnp_penetration(couple, &simplex, found->normal) : 0;
    read_simplex(&simplex, found, on_corner);
    if (overlaps) {
        found->distance = -depth - both_radii(couple);
        /* Deep in a cylinder, the polytope may end short of the surface. */
        mnp_add3(found->points[1], -depth, found->normal, found->points[0]);
    }
    return found->distance <= range;
}

/* From the nearest point of the second shape's bounding box, or of its middle part. */
void mnp_guess_normal(const mnp_shape_couple *couple, const double *point, double *guess) {
    const double *half = couple->b->half;
    const double shrink =
        couple->b->core == MNP_BOX ? 0 : mnp_lesser(half[0], mnp_lesser(half[1], half[2]));
    for (int i = 0; i < 3; i++)
        guess[i] = point[i] - mnp_clip(point[i], shrink - half[i], half[i] - shrink);
}
