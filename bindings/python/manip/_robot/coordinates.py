"""What a model's coordinates move, found from its Jacobians."""

import manip
import numpy as np


def first_joint(model: manip.Model) -> int:
    """The index in v of the first coordinate that is one number of q."""
    return 6 if model.base == manip.BASE_FLOATING else 0


def floating_joint(model: manip.Model) -> str | None:
    return model.coordinate_name(0).removesuffix("_x") if first_joint(model) else None


def joint_names(model: manip.Model) -> list[str]:
    return model.coordinate_names[first_joint(model) :]


def q_index(model: manip.Model, name: str) -> int:
    return model.find_coordinate(name) + model.nq - model.nv


def slides(model: manip.Model, name: str) -> bool:
    return model.describe_coordinate(name).type == manip.JOINT_PRISMATIC


def some_state(model: manip.Model) -> manip.State:
    """Away from the singular postures that round numbers give."""
    state = manip.State(model)
    turn = np.sin(np.arange(1.0, model.nv + 1))
    state.set(model.configuration_integrate(model.configuration_neutral(), turn, 0.5))
    return state


def carriers(model: manip.Model) -> list[set[str]]:
    """For each frame, the coordinates that move it."""
    state, names = some_state(model), model.coordinate_names
    return [
        {names[i] for i in np.flatnonzero(state.frame_jacobian(frame).any(axis=0))}
        for frame in range(model.frame_count)
    ]


def bodies(model: manip.Model) -> list[int]:
    """For each frame, the uppermost one of its rigid body."""
    state = some_state(model)

    def fixed_parent(frame: int) -> int | None:
        parent = model.frame_parent(frame)
        moves = parent is None or np.abs(state.relative_jacobian(frame, parent)).sum() > 1e-9
        return None if moves else parent

    parents, tops = [fixed_parent(frame) for frame in range(model.frame_count)], []
    for frame in range(model.frame_count):
        while (parent := parents[frame]) is not None:
            frame = parent
        tops.append(frame)
    return tops
