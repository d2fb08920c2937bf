/* Built with a parent project's -ffast-math: the library must still compute as IEEE says. */
#include <manip/manip.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char arm[] = "<robot name='r'><link name='a'/><link name='b'/>"
                          "<joint name='j' type='continuous'><parent link='a'/><child link='b'/>"
                          "<axis xyz='0 0 1'/></joint></robot>";

int main(void) {
    manip_model *model = NULL;
    manip_state *state = NULL;
    if (manip_model_parse(arm, sizeof arm - 1, NULL, &model, NULL) < 0 ||
        manip_state_create(model, NULL, &state, NULL) < 0)
        return 2;
    int wrong = 0;
    for (int i = -50; i <= 50; i++) {
        double q = 0.2 * i, pose[16] = {0};
        manip_state_set(state, &q, NULL);
        manip_frame_pose(state, 1, pose);
        wrong += fabs(pose[0] - cos(q)) + fabs(pose[4] - sin(q)) > 1e-13;
    }
    const uint64_t nan_bits = UINT64_C(0x7FF8) << 48;
    double q = 0;
    memcpy(&q, &nan_bits, sizeof q);
    wrong += manip_state_set(state, &q, NULL) != MANIP_ERROR_NOT_FINITE;
    printf("%d wrong results under -ffast-math\n", wrong);
    manip_state_free(state);
    manip_model_free(model);
    return wrong != 0;
}
