/* What the library makes of a URDF file: the first thing to run when a robot misbehaves.
 *
 *     inspect [ROBOT.urdf [fixed | planar | floating]] */
#include "support/example.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const bases[] = {[MANIP_BASE_FIXED] = "fixed",
                                    [MANIP_BASE_PLANAR] = "planar",
                                    [MANIP_BASE_FLOATING] = "floating"};

enum { MAX_COORDINATES = 2048, DEEPEST_INDENT = 24 };

static void print_frame(const manip_model *model, int32_t frame, int depth) {
    double mass = 0;
    CHECK(manip_model_frame_inertia(model, frame, &mass, NULL, NULL));
    printf("%10.4g  %*s%s", mass, depth < DEEPEST_INDENT ? depth : DEEPEST_INDENT, "",
           manip_model_frame_name(model, frame));
    const char *joint = manip_model_frame_joint(model, frame);
    int32_t coordinate = manip_model_find_coordinate(model, joint);
    if (coordinate >= 0)
        printf("  <- %s [%d]", joint, coordinate);
    else if (joint)
        printf("  <- %s", joint);
    printf("\n");
}

/* Depth-first, with each frame's children in a list. */
static void print_tree(const manip_model *model) {
    int32_t count = manip_model_frame_count(model), frame = -1;
    struct {
        int32_t child, sibling; /* plus one */
    } *lists = calloc((size_t)count, sizeof *lists);
    if (!lists)
        example_fail("out of memory");
    for (int32_t i = count - 1; i >= 0; i--) {
        int32_t parent = manip_model_frame_parent(model, i);
        if (parent < 0) {
            frame = i;
            continue;
        }
        lists[i].sibling = lists[parent].child;
        lists[parent].child = i + 1;
    }
    printf("\n%10s  link <- joint [its coordinate, if it has one]\n", "mass (kg)");
    print_frame(model, frame, 0);
    for (int depth = 0; frame >= 0;) {
        int32_t child = lists[frame].child - 1;
        if (child >= 0) {
            lists[frame].child = lists[child].sibling;
            print_frame(model, child, ++depth);
            frame = child;
        } else {
            frame = manip_model_frame_parent(model, frame);
            depth--;
        }
    }
    free(lists);
}

/* The neutral pose, and the forces that hold it, which a model without inertia lacks. */
static manip_status hold_neutral(const manip_model *model, double *q, double *g) {
    manip_state *state = NULL;
    CHECK(manip_state_create(model, NULL, &state, &example_error));
    CHECK(manip_configuration_neutral(model, q));
    CHECK(manip_state_set(state, q, NULL));
    manip_status status = manip_gravity_forces(state, g);
    manip_state_free(state);
    return status;
}

static void print_coordinates(const manip_model *model) {
    static double q[MAX_COORDINATES + 1], g[MAX_COORDINATES], limits[4][MAX_COORDINATES];
    int32_t nv = manip_model_nv(model), shift = manip_model_nq(model) - nv;
    manip_status status = hold_neutral(model, q, g);
    CHECK(manip_model_limits(model, limits[0], limits[1], limits[2], limits[3]));
    printf("\n%4s %-9s %8s %8s %8s %8s %8s %8s %8s %9s  name\n", "", "type", "lower", "upper",
           "speed", "effort", "friction", "damping", "neutral", "gravity");
    for (int32_t i = 0; i < nv; i++) {
        manip_coordinate_report joint = {.size = sizeof joint};
        CHECK(manip_model_describe_coordinate(model, i, &joint));
        bool floating = joint.type == MANIP_JOINT_FLOATING;
        const char *type = joint.type == MANIP_JOINT_PRISMATIC ? "prismatic" : "revolute";
        printf("%4d %-9s %8.4g %8.4g %8.4g %8.4g %8.4g %8.4g %8.4g %9s  %s\n", i,
               floating ? "floating" : type, limits[0][i], limits[1][i], limits[2][i], limits[3][i],
               joint.coulomb, joint.viscous, floating ? 0 : q[i + shift],
               status < 0 ? "-" : text("%.4f", fabs(g[i]) < 5e-5 ? 0 : g[i]),
               manip_model_coordinate_name(model, i));
    }
    if (status < 0)
        printf("No gravity forces: %s.\n", manip_status_string(status));
    else
        printf(
            "In rad, m, s, N m and N. The gravity column holds the robot at the neutral pose.\n");
}

static void print_warnings(const manip_model *model) {
    printf("\n%s\n", manip_model_warning(model, 0) ? "Warnings:" : "No warnings.");
    for (int32_t i = 0; manip_model_warning(model, i); i++)
        printf("  %s\n", manip_model_warning(model, i));
}

int main(int count, char **arguments) {
    manip_model_options options;
    CHECK(manip_model_options_init(&options, sizeof options));
    while (count > 2 && options.base < COUNT(bases) &&
           strcmp(arguments[2], bases[options.base]) != 0)
        options.base++;
    if (count > 3 || options.base == COUNT(bases))
        example_fail("usage: inspect [ROBOT.urdf [fixed | planar | floating]]");
    manip_model *model = NULL;
    CHECK(manip_model_load(count > 1 ? arguments[1] : ROBOTS "arm7.urdf", &options, &model,
                           &example_error));
    double mass = 0;
    CHECK(manip_model_mass(model, &mass));
    printf("%d links of %g kg in all, %d coordinates, %s base\n", manip_model_frame_count(model),
           mass, manip_model_nv(model), bases[manip_model_base(model)]);
    print_tree(model);
    print_coordinates(model);
    print_warnings(model);
    manip_model_free(model);
    return 0;
}
