/* A model is the compiled robot. This one is read from a URDF file and put on a planar base. */
#include <manip/manip.h>

#include <math.h>
#include <stdio.h>

int main(void) {
    manip_model_options options;
    manip_model_options_init(&options, sizeof options);
    options.base = MANIP_BASE_PLANAR;
    manip_model *model = NULL;
    manip_error error;
    if (manip_model_load(ROBOTS "prr.urdf", &options, &model, &error) < 0) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    const int32_t nv = manip_model_nv(model);
    for (int32_t i = 0; i < nv; i++)
        printf("coordinate %d: %s\n", i, manip_model_coordinate_name(model, i));
    for (int32_t i = 0; i < manip_model_frame_count(model); i++)
        printf("frame %d: %s\n", i, manip_model_frame_name(model, i));

    /* The file has three joints and three links of 5 kg. The base adds x, y and yaw before them. */
    const int32_t elbow = manip_model_find_coordinate(model, "elbow");
    double mass = 0;
    manip_model_mass(model, &mass);
    printf("coordinates: %d (expected 6)\n", nv);
    printf("the elbow's coordinate: %d (expected 5)\n", elbow);
    printf("mass: %g kg (expected 15)\n", mass);

    manip_model_free(model);
    return !(nv == 6 && elbow == 5 && fabs(mass - 15) <= 1e-12);
}
