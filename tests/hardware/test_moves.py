"""Moves to goals that change on the way, on plants with delay, noise and a wrong model."""

import manip
import numpy as np
import pytest
from plants import UR5, PositionArm
from teleoperation import PERIODS, data_sheet_controller
from torque_runs import ARMS, TORQUE_RATE, Loop, figures

SPEEDS, TURN = (0.5, 1), [0, 0, 0.5]


def shifted(pose, way, turn=(0, 0, 0)):
    goal = pose.copy()
    goal[:3, :3] = manip.pose_exp([0, 0, 0, *turn])[:3, :3] @ pose[:3, :3]
    goal[:3, 3] += way
    return goal


def move(controller, tick, period, goals):
    """Each goal but the last stands for 0.4 s. Gives the time from the last one to the arrival."""
    for goal in goals:
        controller.move_to(0, goal, velocity_limits=SPEEDS)
        for ticks in range(round((10 if goal is goals[-1] else 0.4) / period)):
            if controller.move_progress(0) != manip.MOVE_UNDER_WAY:
                return ticks * period
            tick()
    return np.inf


@pytest.mark.parametrize("mobile", [False, True])
@pytest.mark.parametrize("arm", ARMS)
def test_an_arm_by_torque_arrives_where_it_says(arm, mobile):
    loop = Loop(ARMS[arm], mobile)
    loop.controller.add_frame_task(ARMS[arm].tool)
    last = [0.8, -0.5, 0.1] if mobile else [-0.05, -0.2, 0.1]
    goals = [shifted(loop.start, [-0.1, 0.28, 0.1]), shifted(loop.start, last, TURN)]
    seconds = move(loop.controller, loop.tick, loop.plant.period, goals)
    error = 1000 * np.linalg.norm(loop.pose[:3, 3] - goals[-1][:3, 3])
    found = figures(loop, np.array([error]))
    print(f"\nmove, {arm}, mobile {mobile}: {seconds:.2f} s, {found}", end=" ")
    assert loop.controller.move_progress(0) == manip.MOVE_ARRIVED
    assert error < 1
    assert seconds < np.linalg.norm(last) / SPEEDS[0] + 2
    assert found.torque_rate <= TORQUE_RATE
    assert found.speed <= 1


def test_a_goal_out_of_reach_is_reported():
    loop = Loop(ARMS["panda"])
    loop.controller.add_frame_task(ARMS["panda"].tool)
    move(loop.controller, loop.tick, loop.plant.period, [shifted(loop.start, [1, 0, 0])])
    assert loop.controller.move_progress(0) == manip.MOVE_STOPPED_SHORT


@pytest.mark.parametrize("law", [manip.LAW_ACCELERATION, manip.LAW_RATE])
@pytest.mark.parametrize("period", PERIODS)
def test_an_arm_by_position_arrives_where_it_says(period, law):
    robot = PositionArm(UR5, period)
    controller, state = data_sheet_controller(robot, law)
    controller.add_frame_task(UR5.tool)

    def tick():
        state.set(robot.q, robot.v)
        robot.step(controller.step(state))

    goals = [shifted(robot.pose, [0, 0.25, 0.1]), shifted(robot.pose, [-0.1, -0.2, 0], TURN)]
    seconds = move(controller, tick, period, goals)
    error = 1000 * np.linalg.norm(robot.pose[:3, 3] - goals[-1][:3, 3])
    print(f"\nmove, {1 / period:.0f} Hz, law {law}: {seconds:.2f} s, {error:.3f} mm", end=" ")
    assert controller.move_progress(0) == manip.MOVE_ARRIVED
    assert error < 1
    assert seconds < 2.5
    assert robot.worst_rates().max() <= 1
