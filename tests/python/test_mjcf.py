"""MJCF's springs, loops and passive joints, from Python."""

from pathlib import Path

import manip
import numpy as np

LINKAGE = Path(__file__).parents[1] / "formats/mjcf-corpus/linkage.xml"


def test_springs_come_from_the_file_and_from_the_builder() -> None:
    builder = manip.Builder.load(LINKAGE)
    builder.set_spring("rocker", 2, rest=0.5)
    state = manip.State(builder.compile())
    state.set([0, 1, 0, 2])
    np.testing.assert_allclose(state.spring_forces(), [0, 3 * (1 - np.pi / 6), 0, 3])


def test_a_loop_moves_the_passive_joints() -> None:
    model = manip.Model.load(LINKAGE)
    loops = manip.ConstraintSet(model)
    assert loops.add_loops() == 1
    held = [not model.describe_coordinate(i).passive for i in range(model.nv)]
    q = loops.constraint_assemble([0.5, 0, 0, 0], held=held)
    assert q[0] == 0.5
    state = manip.State(model)
    state.set(q)
    np.testing.assert_allclose(
        state.frame_pose("coupler") @ [0.4, 0, 0, 1],
        state.frame_pose("rocker") @ [0, 0, 0.1, 1],
        atol=1e-10,
    )
