/* Making a hull: its surface from Qhull, a frame that fits it, and its cover. */
#include "geometry/hull.h"

#include "base/ranges.h"
#include "geometry/sphere_fit.h"
#include "math/dense.h"
#include "math/svd.h"

#include <stdlib.h>

#if defined(MNP_HAS_QHULL)

#include <libqhull_r/libqhull_r.h>

/* Qhull needs four points, and five to joggle them. */
enum { MIN_POINTS = 5 };

static manip_status out_of_memory(manip_error *error) {
    return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory");
}

/* Qhull gets the points in a unit cube, as its tolerances go by the largest coordinate. */
typedef struct {
    const double *points;
    int32_t count;
    double middle[3], size;
    double *scaled;
    int32_t *numbers; /* of each point among the vertices */
} input;

static void scale_points(input *self) {
    self->size = MNP_SMALLEST;
    for (int k = 0; k < 3; k++) {
        double low = INFINITY, high = -INFINITY;
        for (ptrdiff_t i = 0; i < self->count; i++) {
            low = mnp_lesser(low, self->points[3 * i + k]);
            high = mnp_greater(high, self->points[3 * i + k]);
        }
        self->middle[k] = (low + high) / 2;
        self->size = mnp_greater(self->size, high - low);
    }
    for (ptrdiff_t i = 0; i < 3 * ((ptrdiff_t)self->count + MIN_POINTS); i++)
        self->scaled[i] =
            (self->points[i % (3 * (ptrdiff_t)self->count)] - self->middle[i % 3]) / self->size;
}

/* The vertices are the points as they were given, without any joggle. */
static bool read_surface(qhT *qh, const input *in, mnp_polytope *out) {
    out->vertices = malloc(3 * (size_t)qh->num_vertices * sizeof *out->vertices);
    out->faces = malloc(3 * (size_t)qh->num_facets * sizeof *out->faces);
    out->planes = malloc(4 * (size_t)qh->num_facets * sizeof *out->planes);
    if (!out->vertices || !out->faces || !out->planes)
        return false;
    for (vertexT *vertex = qh->vertex_list; vertex && vertex->next; vertex = vertex->next) {
        const ptrdiff_t point = qh_pointid(qh, vertex->point);
        in->numbers[point] = out->vertex_count;
        mnp_copy(in->points + 3 * (point % in->count), 3,
                 out->vertices + 3 * (ptrdiff_t)out->vertex_count++);
    }
    for (facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next) {
        const ptrdiff_t face = out->face_count++;
        for (int k = 0; k < 3; k++)
            out->faces[3 * face + k] =
                in->numbers[qh_pointid(qh, SETelemt_(facet->vertices, k, vertexT)->point)];
        mnp_copy(facet->normal, 3, out->planes + 4 * face);
        /* Moved inward by more than a joggle, so that what is inside the planes is in the hull. */
        out->planes[4 * face + 3] =
            (facet->offset + 1e-6) * in->size - mnp_dot3(facet->normal, in->middle);
    }
    return true;
}

static manip_status run_qhull(const input *in, bool joggles, FILE *messages, mnp_polytope *out,
                              manip_error *error) {
    char command[64];
    (void)snprintf(command, sizeof command, "qhull Pp TA%d %s", MNP_MAX_HULL_VERTICES,
                   joggles ? "QJ" : "Qt");
    qhT *qh = malloc(sizeof *qh);
    if (!qh)
        return out_of_memory(error);
    qh_zero(qh, messages);
    const int count = in->count < MIN_POINTS ? MIN_POINTS : in->count;
    const int code = qh_new_qhull(qh, 3, count, in->scaled, False, command, NULL, messages);
    manip_status status = MANIP_OK;
    if (code != qh_ERRnone && code != qh_ERRmem)
        status =
            MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "Qhull finds no hull (its code %d)", code);
    else if (code == qh_ERRnone &&
             (qh->num_outside > 0 || qh->num_vertices > MNP_MAX_HULL_VERTICES))
        status = MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                          "its hull has more than the limit of %d vertices", MNP_MAX_HULL_VERTICES);
    else if (code == qh_ERRmem || !read_surface(qh, in, out))
        status = out_of_memory(error);
    int blocks = 0, bytes = 0;
    qh_freeqhull(qh, !qh_ALL);
    if (qh->qhmem.LASTsize == 0) { /* Qhull leaves these if its start runs out of memory */
        qh_free(qh->qhmem.sizetable);
        qh_free(qh->qhmem.freelists);
    }
    qh_memfreeshort(qh, &blocks, &bytes);
    free(qh);
    return status;
}

/* Points in a plane have no hull to Qhull, unless it may joggle them by about 1e-10. */
static manip_status find_surface(const double *points, int32_t count, mnp_polytope *out,
                                 manip_error *error) {
    char unread[64];
    FILE *messages = fmemopen(unread, sizeof unread, "w");
    input in = {.points = points, .count = count};
    in.scaled = malloc(3 * ((size_t)count + MIN_POINTS) * sizeof *in.scaled);
    in.numbers = malloc(((size_t)count + MIN_POINTS) * sizeof *in.numbers);
    manip_status status = messages && in.scaled && in.numbers ? MANIP_OK : out_of_memory(error);
    if (status >= 0) {
        scale_points(&in);
        status = run_qhull(&in, false, messages, out, error);
    }
    if (status == MANIP_ERROR_DESCRIPTION)
        status = run_qhull(&in, true, messages, out, error);
    if (messages)
        (void)fclose(messages); /* NOLINT(cert-err33-c) */
    free(in.scaled);
    free(in.numbers);
    return status;
}

#else

static manip_status find_surface(const double *points, int32_t count, mnp_polytope *out,
                                 manip_error *error) {
    (void)points, (void)count, (void)out;
    return MNP_FAIL(error, MANIP_ERROR_UNSUPPORTED,
                    "hulls need a libmanip that was built with Qhull");
}

#endif

/* The bounding box along the columns of frame->rotation. Moves the frame to its middle. */
static void fit_box(const mnp_polytope *polytope, mnp_pose *frame, double *half) {
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (ptrdiff_t i = 0; i < polytope->vertex_count; i++) {
        double x[3];
        mnp_unrotate(frame->rotation, polytope->vertices + 3 * i, x);
        for (int k = 0; k < 3; k++) {
            low[k] = mnp_lesser(low[k], x[k]);
            high[k] = mnp_greater(high[k], x[k]);
        }
    }
    for (int k = 0; k < 3; k++) {
        half[k] = (high[k] - low[k]) / 2;
        frame->position[k] = (high[k] + low[k]) / 2;
    }
    mnp_rotate(frame->rotation, frame->position, frame->position);
}

/* Of the faces' corners about `center`, each weighted by its face's area. */
static mnp_pose principal_axes(const mnp_polytope *polytope, const double *center) {
    _Alignas(MNP_ALIGNMENT) double moments[3][MNP_GROUP] = {{0}}, axes[3][MNP_GROUP] = {{0}};
    for (ptrdiff_t face = 0; face < polytope->face_count; face++) {
        double x[3][3], u[3], w[3];
        for (int k = 0; k < 3; k++)
            mnp_add3(polytope->vertices + 3 * (ptrdiff_t)polytope->faces[3 * face + k], -1, center,
                     x[k]);
        mnp_add3(x[1], -1, x[0], u);
        mnp_add3(x[2], -1, x[0], w);
        mnp_cross(u, w, u);
        for (int k = 0; k < 9; k++)
            mnp_add3(moments[k % 3], mnp_length3(u) * x[k / 3][k % 3], x[k / 3], moments[k % 3]);
    }
    double values[3];
    mnp_matrix A = {moments[0], 3, 3, MNP_GROUP}, Ut = {axes[0], 3, 3, MNP_GROUP};
    mnp_svd(&A, &Ut, values);
    mnp_cross(axes[0], axes[1], axes[2]);
    mnp_pose frame = MNP_IDENTITY_POSE;
    for (int k = 0; k < 9; k++)
        frame.rotation[k] = axes[k % 3][k / 3];
    return frame;
}

static double box_area(const double *half) {
    return half[0] * half[1] + half[1] * half[2] + half[2] * half[0];
}

/* Takes the points' own axes or the principal ones, and moves the polytope into that frame. */
static void choose_frame(mnp_polytope *polytope, mnp_hull *hull) {
    double half[3];
    hull->frame = MNP_IDENTITY_POSE;
    fit_box(polytope, &hull->frame, hull->half);
    mnp_pose principal = principal_axes(polytope, hull->frame.position);
    fit_box(polytope, &principal, half);
    if (box_area(half) < 0.99 * box_area(hull->half)) {
        hull->frame = principal;
        mnp_copy(half, 3, hull->half);
    }
    const mnp_pose back = mnp_pose_inverse(&hull->frame);
    for (ptrdiff_t i = 0; i < polytope->vertex_count; i++)
        mnp_transform(&back, polytope->vertices + 3 * i, polytope->vertices + 3 * i);
    for (ptrdiff_t i = 0; i < polytope->face_count; i++) {
        double *plane = polytope->planes + 4 * i;
        plane[3] += mnp_dot3(plane, hull->frame.position);
        mnp_rotate(back.rotation, plane, plane);
    }
}

static mnp_hull *allocate(mnp_arena *arena, ptrdiff_t points, int32_t face_count) {
    mnp_hull *hull = mnp_arena_alloc(arena, 1, sizeof *hull);
    double *vertices = mnp_arena_numbers(arena, 3 * points);
    void *faces = mnp_arena_alloc(arena, face_count, sizeof *hull->faces);
    void *normals = mnp_arena_alloc(arena, face_count, sizeof *hull->normals);
    if (hull)
        *hull = (mnp_hull){
            .vertices = vertices, .face_count = face_count, .faces = faces, .normals = normals};
    return hull;
}

static mnp_hull *new_hull(mnp_polytope *polytope) {
    const int32_t count = polytope->vertex_count;
    const ptrdiff_t padded = mnp_padded(count);
    mnp_arena arena = {0};
    allocate(&arena, padded, polytope->face_count);
    if (!mnp_arena_commit(&arena))
        return NULL;
    mnp_hull *hull = allocate(&arena, padded, polytope->face_count);
    hull->count = count;
    choose_frame(polytope, hull);
    for (ptrdiff_t i = 0; i < padded; i++)
        mnp_store_in_group(polytope->vertices + 3 * (i < count ? i : 0), 3, i, hull->vertices);
    for (ptrdiff_t i = 0; i < hull->face_count; i++) {
        memcpy(hull->faces[i], polytope->faces + 3 * i, sizeof *hull->faces);
        mnp_copy(polytope->planes + 4 * i, 3, hull->normals[i]);
    }
    if (mnp_fit_cover(polytope, hull->half, &hull->cover))
        return hull;
    free(hull);
    return NULL;
}

manip_status mnp_hull_create(const double *points, int32_t count, mnp_hull **hull,
                             manip_error *error) {
    mnp_polytope polytope = {0};
    manip_status status = find_surface(points, count, &polytope, error);
    if (status >= 0 && !(*hull = new_hull(&polytope)))
        status = MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory");
    free(polytope.vertices);
    free(polytope.faces);
    free(polytope.planes);
    return status;
}
