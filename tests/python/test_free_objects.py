"""Free objects in the simulator."""

import manip
import numpy as np
import pytest
from rig import ARM, READY, close, state_at


def test_a_launched_box_slides_to_rest() -> None:
    model = manip.Model.load(ARM)
    scene, state = manip.Scene(model), state_at(model, READY)
    scene.add_plane(manip.pose_from_rpy([0, 0, -1]))
    box = scene.add_box(None, [0.2, 0.2, 0.05])
    simulator = manip.Simulator(model, scene=scene, contact_friction=0.5)
    simulator.add_object(box, 1)
    simulator.set_object(box, manip.pose_from_rpy([2, 0, -0.975]), [2, 0, 0, 0, 0, 0])
    for _ in range(1000):
        simulator.step(state, state.gravity_forces())
    pose, twist = simulator.get_object(box)
    close(pose[:3, 3], [2 + 2**2 / (2 * 0.5 * 9.81), 0, -0.975], 1e-3)
    close(twist, np.zeros(6), 1e-6)


def test_an_object_needs_a_scene() -> None:
    with pytest.raises(manip.Error, match="option scene"):
        manip.Simulator(manip.Model.load(ARM)).add_object(0, 1, inertia=np.eye(3))
