"""A Panda that is sent into a table and a wall, on a plant with delay, noise and a wrong model.

MuJoCo has no contacts here, so an overlap would be seen. The meshes are the maker's.
"""

from xml.etree import ElementTree

import manip
import numpy as np
import pytest
from plants import PANDA, ROBOTS, SHARE, Arm
from torque_runs import TORQUE_RATE, Loop, figures, jump

CLEARANCE = 0.02


class ArmWithShapes(Arm):
    def text(self):
        robot = ElementTree.fromstring(super().text())
        for link in ElementTree.parse(self.urdf).getroot().iter("link"):
            robot.find(f"link[@name='{link.get('name')}']").extend(link.findall("collision"))
        return ElementTree.tostring(robot, encoding="unicode")


@pytest.mark.parametrize("axes", [manip.AXES_ALL, 7])
@pytest.mark.parametrize(("mobile", "way"), [(False, [0.1, 0.1, -0.4]), (True, [1.5, 0.2, 0])])
def test_the_clearance_holds_on_a_real_arm(mobile, way, axes):
    scenes = []

    def make_scene(model):
        srdf = ROBOTS / "panda_description/srdf/panda.srdf"
        scenes.append(manip.Scene(model, srdf=srdf, search_path=SHARE))
        return scenes[0]

    loop = Loop(PANDA, mobile, described=ArmWithShapes(**vars(PANDA)), make_scene=make_scene)
    scene, truth = scenes[0], manip.State(loop.model)
    scene.add_box(manip.pose_from_rpy([0.7, 0, 0.1], [0, 0, 0]), [0.6, 1, 0.1 + 0.1 * (not mobile)])
    scene.add_box(manip.pose_from_rpy([1.1, 0, 0.5], [0, 0, 0]), [0.1, 4, 3])
    loop.controller.add_frame_task(PANDA.tool, axes)
    found, distances = figures(loop, loop.run(6, jump(way))), []
    for q, _, _ in loop.log:
        truth.set(q)
        distances.append(scene.distance(truth)[0].distance)
    print(f"\nscene, mobile {mobile}: least {1000 * min(distances):.2f} mm, {found}", end=" ")
    assert min(distances) > 0.75 * CLEARANCE
    assert distances[-1] < 1.25 * CLEARANCE
    assert np.ptp(distances[-1000:]) < 0.002
    assert found.torque_rate <= TORQUE_RATE
    assert found.speed <= 1
