"""Online trajectories from Python."""

import manip
import numpy as np
import pytest
from rig import ARM, READY, close, state_at


def test_a_move_a_velocity_and_a_stop():
    move = manip.OnlineTrajectory(2, velocity_limits=1, acceleration_limits=[2, 2], jerk_limits=8)
    move.plan([0, 0], target_position=[3, -1.5])
    close(move.duration(), 3 / 1 + 1 / 2 + 2 / 8)
    close(move.sample(move.duration() / 2), [[1.5, -0.75], [1, -0.5], [0, 0]])
    move.plan(*move.sample(1.5))
    close(move.duration(), 1 / 2 + 2 / 8)
    move.plan([0, 0], target_velocity=[0.5, 0])
    close(move.sample(10)[1], [0.5, 0])


def test_limits_and_flags():
    move = manip.OnlineTrajectory(1, straight=True)
    move.set_limits(velocity_limits=np.inf, upper=[2])
    assert move.plan([0], target_position=[5]) is None
    assert move.status == manip.UNREACHED
    close(move.duration(), 2)
    with pytest.raises(manip.Error, match=r"jerk_limits\[1\]"):
        manip.OnlineTrajectory(2, jerk_limits=[1, 0])
    with pytest.raises(ValueError, match="position"):
        move.plan([0, 0])


def test_a_pose():
    move = manip.OnlineTrajectory.create_pose(velocity_limits=[0.5, 1], jerk_limits=5)
    move.plan(np.eye(4), target_position=manip.pose_from_rpy([0, 0.6, 0.8], [0, 0, 1]))
    close(move.duration(), 1 / 0.5 + 0.5 / 0.5 + 0.5 / 5)
    pose, twist, _ = move.sample(move.duration() / 2)
    close(pose, manip.pose_from_rpy([0, 0.3, 0.4], [0, 0, 0.5]))
    close(twist[:3], [0, 0.3, 0.4])


@pytest.mark.parametrize("kind", [manip.TASK_FRAME, manip.TASK_JOINTS])
def test_a_task_moves_to_its_goal(kind):
    model = manip.Model.load(ARM)
    state, robot, controller = (
        state_at(model, READY),
        manip.Simulator(model),
        manip.Controller(model),
    )
    task = controller.add_task(kind=kind, frame="tool")
    goals = [state_at(model, READY + 0.1).frame_pose("tool"), READY + 0.1]
    by_joints = controller.task_kind(task) == manip.TASK_JOINTS
    with pytest.raises(ValueError, match="goal"):
        controller.move_to(task, goals[not by_joints])
    with pytest.raises(manip.Error):
        controller.move_to(task + 1, goals[0])
    controller.move_to(task, goals[by_joints], velocity_limits=0.5)
    while controller.move_progress(task) == manip.MOVE_UNDER_WAY:
        robot.step(state, controller.step(state))
    assert controller.move_progress(task) == manip.MOVE_ARRIVED
    close(state.frame_pose("tool"), goals[0], 1e-4)
