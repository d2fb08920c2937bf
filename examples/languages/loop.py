"""The control loop through ctypes: an arm on a mobile base moves its tool half a metre, simulated.

python3 loop.py arm7.urdf
"""

import math
import os
import sys
from ctypes import (
    CDLL,
    Structure,
    byref,
    c_char_p,
    c_double,
    c_int32,
    c_uint32,
    c_void_p,
    create_string_buffer,
    sizeof,
)

BASE_PLANAR = 1
AXES_ALL = 63

manip = CDLL("libmanip.so.1")
manip.manip_status_string.restype = c_char_p
error = create_string_buffer(256)


# An option struct may stop after the last field that it needs; the rest take their defaults.
class ModelOptions(Structure):
    _fields_ = (("size", c_uint32), ("base", c_int32))


def check(status: int) -> None:
    if status < 0:
        sys.exit((error.value or manip.manip_status_string(status)).decode())


def final_miss(path: str) -> float:
    model, state, controller, robot = c_void_p(), c_void_p(), c_void_p(), c_void_p()
    options = ModelOptions(sizeof(ModelOptions), BASE_PLANAR)
    check(manip.manip_model_load(os.fsencode(path), byref(options), byref(model), error))
    check(manip.manip_state_create(model, None, byref(state), error))
    check(manip.manip_controller_create(model, None, byref(controller), error))
    task, tool = c_int32(), manip.manip_model_find_frame(model, b"tool")
    check(manip.manip_controller_add_frame_task(controller, b"tool", AXES_ALL, byref(task), error))
    check(manip.manip_controller_set_base_limits(controller, *map(c_double, (1, 2, 1, 2))))
    check(manip.manip_simulator_create_for_controller(controller, None, None, byref(robot), error))

    q, command = (c_double * 10)(0, 0, 0, 0, 0.5, 0, 1.4, 0, 1.24, 0), (c_double * 10)()
    if manip.manip_model_nq(model) != len(q):
        sys.exit("this loop is for an arm with seven joints")
    target, pose, twist = (c_double * 16)(), (c_double * 16)(), (c_double * 6)(0.25)
    check(manip.manip_state_set(state, q, None))
    check(manip.manip_frame_pose(state, tool, target))
    for _ in range(2000):
        check(manip.manip_controller_set_target(controller, task, target, twist, None))
        check(manip.manip_controller_step(controller, state, command))
        check(manip.manip_simulator_step(robot, state, command))
        target[3] += twist[0] * 0.001
    check(manip.manip_frame_pose(state, tool, pose))

    manip.manip_simulator_free(robot)
    manip.manip_controller_free(controller)
    manip.manip_state_free(state)
    manip.manip_model_free(model)
    return math.dist(pose[3:12:4], target[3:12:4])


if __name__ == "__main__":
    miss = final_miss(sys.argv[1] if len(sys.argv) > 1 else "examples/robots/arm7.urdf")
    print(f"The tool ends {1000 * miss:.3g} mm from its target.")
    sys.exit(0 if miss < 1e-3 else 1)
