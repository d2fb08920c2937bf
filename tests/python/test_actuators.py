"""Python functions as the simulator's actuators."""

import gc

import manip
import numpy as np
import pytest
from rig import ARM, READY, close, state_at

LAG = 0.02


def lag(
    _state: manip.State, _q: np.ndarray, _v: np.ndarray, command: np.ndarray, x: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    return (command - x) / LAG, x


def arm_and_simulator() -> tuple[manip.State, manip.Simulator]:
    model = manip.Model.load(ARM)
    return state_at(model, READY), manip.Simulator(model)


def test_actuators_of_different_sizes_follow_their_closed_forms() -> None:
    state, robot = arm_and_simulator()
    robot.add_actuator(lag, "joint2", 3, states=3, initial_state=[1, 2, 3])
    robot.add_actuator(lambda *_: ([1, -2], [0.5]), 0, states=2, initial_command=[4])
    robot.add_actuator(lambda plant, *_: (None, plant.gravity_forces()[5:]), 5, 2, states=0)
    gc.collect()
    command = np.arange(7.0) / 10
    for _ in range(20):
        robot.step(state, command)
    assert robot.actuator_state_count == 5
    lagged = command[1:4] + ([1, 2, 3] - command[1:4]) * np.exp(-0.02 / LAG)
    close(robot.get_actuator_states(), [*lagged, 0.02, -0.04], 1e-6)
    close(robot.read()[1][[0, 4]], [0.5, 0.4])
    robot.set_actuator_states(np.ones(5))
    close(robot.get_actuator_states(), np.ones(5))
    robot.reset()
    close(robot.get_actuator_states(), [1, 2, 3, 0, 0])
    with pytest.raises(ValueError, match="x"):
        robot.set_actuator_states(np.ones(4))
    with pytest.raises(ValueError, match="initial_state"):
        robot.add_actuator(lag, 4, states=1, initial_state=[1, 2])
    with pytest.raises(ValueError, match="initial_state"):
        robot.add_actuator(lag, 4, initial_state=1.0)


def test_states_are_counted_and_a_number_serves_for_one_entry() -> None:
    state, robot = arm_and_simulator()
    robot.add_actuator(lambda *_: ([1, 2], 0.5), 0, initial_state=[3, 4])
    robot.add_actuator(lambda *_: (5, np.float64(0.25)), 1)
    robot.step(state)
    close(robot.get_actuator_states(), [3.001, 4.002, 0.005])
    close(robot.read()[1][:2], [0.5, 0.25])
    robot.add_actuator(lambda *_: (1.0, 0.0), 2, states=2)
    with pytest.raises(ValueError, match="x_rate"):
        robot.step(state)
    assert "`user`" not in str(manip.Simulator.add_actuator.__doc__)


@pytest.mark.parametrize(
    ("fault", "kind"),
    [
        (lambda *_: 1 / 0, ZeroDivisionError),
        (lambda *_: ([np.nan], [0]), manip.Error),
        (lambda *_: ([0, 0], [0]), ValueError),
        (lambda *_: 3.0, TypeError),
        (lambda _robot, plant: plant.set(READY), RuntimeError),
        (lambda robot, _plant: robot.reset(), RuntimeError),
    ],
)
def test_a_fault_comes_out_and_changes_nothing(fault, kind: type[Exception]) -> None:
    state, robot = arm_and_simulator()
    calls = iter(range(99))
    robot.add_actuator(
        lambda *given: fault(robot, given[0]) if next(calls) == 6 else lag(*given), 0
    )
    robot.step(state, np.ones(7))
    before = np.concatenate([*state.get(), robot.get_actuator_states()])
    with pytest.raises(kind):
        robot.step(state, np.ones(7))
    close(np.concatenate([*state.get(), robot.get_actuator_states()]), before, 0)
    robot.step(state, np.ones(7))
