/* Small MJCF robots. */
#ifndef TEST_FORMATS_MJCF_MODELS_H
#define TEST_FORMATS_MJCF_MODELS_H

#include "model/models.h"

#define MJCF(bodies, rest) "<mujoco><worldbody>" bodies "</worldbody>" rest "</mujoco>"
#define BODY(name, parts) "<body name='" name "'>" parts "</body>"
#define BALL "<geom size='0.1'/>"
#define HINGE(name) "<joint name='" name "'/>"
#define ONE_BODY(parts, rest) MJCF("<body name='b'><joint name='j'/>" parts "</body>", rest)
#define LINKAGE SOURCE_DIR "/tests/formats/mjcf-corpus/linkage.xml"

static inline manip_model *loaded(const char *path) {
    manip_model *model = NULL;
    manip_error error = {{0}};
    const manip_status status = manip_model_load(path, NULL, &model, &error);
    ck_assert_msg(status == MANIP_OK, "%s", error.message);
    return model;
}

/* Checks the mass, the centre and the moments about x, y and z of body "b". Frees the model. */
static inline void assert_inertia(manip_model *model, const double *expected, double tolerance) {
    double actual[7], I[9];
    assert_ok(manip_model_frame_inertia(model, manip_model_find_frame(model, "b"), actual,
                                        actual + 1, I));
    for (int i = 0; i < 3; i++)
        actual[4 + i] = I[4 * i];
    assert_close(actual, expected, 7, tolerance);
    manip_model_free(model);
}

#endif
