"""libmanip moves the tool of a Franka FR3 through libfranka, by torque or by position."""

from collections.abc import Callable
from xml.etree import ElementTree

import manip
import numpy as np
import pylibfranka as franka
from numpy.typing import NDArray

Array = NDArray[np.float64]
Target = tuple[Array, Array, Array]  # pose, twist, acceleration
Motion = Callable[[Array, float], Target]  # of the tool's first pose and the time

# The FR3's data sheet. At the distance d from an end of the range, the speed is under √(K d) − C.
PERIOD, TORQUE_RATE, ACCELERATION, JERK = 0.001, 1000, 10, 5000
SPEED = np.array([2.62, 2.62, 2.62, 2.62, 5.26, 4.18, 5.26])
LOWER = np.array([-2.7501, -1.7918, -2.9065, -3.0481, -2.8101, 0.54092, -3.0196])
UPPER = np.array([2.7501, 1.7918, 2.9065, -0.1458, 2.8101, 4.5205, 3.0196])
K = np.array([12, 5.17, 7, 8, 34, 11, 34])
C = np.array([0.3, 0.2, 0.2, 0.3, 0.35, 0.35, 0.35])

DELAY = 0.002  # s from a measurement until its command acts: an estimate, to check on your robot
FLANGE = "link8"


def make_state(urdf: str, sensed: franka.RobotState) -> tuple[manip.Model, manip.State]:
    """The bare arm's file, with the tool and the load that the robot has been told of."""
    builder = manip.Builder.parse(urdf)
    for joint in ElementTree.fromstring(urdf).iterfind("joint[dynamics]"):
        drive = joint.findall("dynamics")[0].attrib  # with Franka's own attributes
        rotor = float(drive["motor_inertia"]) * float(drive["gear_ratio"]) ** 2
        builder.set_armature(joint.attrib["name"], rotor)
    builder.add_frame("tool", FLANGE, np.reshape(sensed.F_T_EE, (4, 4), order="F"))
    model = builder.compile()
    state = manip.State(model)
    state.set_payload(FLANGE, sensed.m_total, sensed.F_x_Ctotal, np.reshape(sensed.I_total, (3, 3)))
    return model, state


def make_controller(model: manip.Model, by_torque: bool, lag: float) -> manip.Controller:
    controller = manip.Controller(
        model,
        period=PERIOD,
        drives=[manip.DRIVE_TORQUE if by_torque else manip.DRIVE_POSITION] * 7,
        omit_gravity=1,
        delays=[DELAY] * 7,
        lags=None if by_torque else [lag] * 7,
        observer_bandwidth=100,
    )
    # Braking at f K / 2 toward a margin of C² / ((1 − f) K) stays under √(K d) − C, for any f < 1.
    f = 0.8
    margin = C**2 / ((1 - f) * K)
    limits = {
        manip.LIMIT_LOWER: LOWER + margin,
        manip.LIMIT_UPPER: UPPER - margin,
        manip.LIMIT_BRAKING: f * K / 2,
        manip.LIMIT_VELOCITY: SPEED - 0.001,
    }
    # The robot reports its last command in single precision. That is up to 4e-6 N m or 2.4e-7 rad
    # off, which each limit on a rate must leave room for.
    if by_torque:
        limits[manip.LIMIT_EFFORT_RATE] = np.full(7, TORQUE_RATE - 0.01)
    else:
        limits[manip.LIMIT_ACCELERATION] = np.full(7, ACCELERATION - 0.25)
        limits[manip.LIMIT_JERK] = np.full(7, JERK - 250)
    for limit, values in limits.items():
        for joint, value in enumerate(values):
            controller.set_limit(limit, joint, value)
    return controller


def move(
    robot: franka.Robot, urdf: str, motion: Motion, seconds: float, by_torque: bool, lag: float = 0
) -> None:
    """The motion must end at rest. `lag` is that of the robot's position servo, in s."""
    model, state = make_state(urdf, robot.read_once())
    controller = make_controller(model, by_torque, lag)
    tool = controller.add_frame_task("tool")
    if by_torque:
        control = robot.start_torque_control()
    else:
        control = robot.start_joint_position_control(franka.ControllerMode.JointImpedance)

    time = 0.0
    while time < seconds:
        sensed, period = control.readOnce()
        state.set(sensed.q, sensed.dq)
        if period.to_sec() == 0:  # the first tick
            start = state.frame_pose("tool")
        else:
            controller.set_elapsed(period.to_sec())
            time += period.to_sec()
        # After a lost packet, the robot's last command is not the last that was sent.
        if by_torque:
            controller.set_applied(sensed.tau_J_d)
        else:
            controller.set_applied(sensed.q_d, sensed.dq_d, sensed.ddq_d)
        controller.set_target(tool, *motion(start, time))
        command = (franka.Torques if by_torque else franka.JointPositions)(controller.step(state))
        command.motion_finished = time >= seconds
        control.writeOnce(command)
