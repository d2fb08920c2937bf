"""The robot and its table in MuJoCo. Nothing here knows of libmanip."""

from importlib.metadata import distribution
from pathlib import Path

import mujoco
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

ROBOTS = Path(str(distribution("example-robot-data").locate_file("cmeel.prefix/share")))
URDF = ROBOTS / "example-robot-data/robots/panda_description/urdf/panda.urdf"
PERIOD = 0.001
FLOOR, TABLE_TOP = -0.3, 0.2  # the arm's foot is at a height of 0
LAG = 0.05  # of the base's servos: about their load over their gain
EXTRA_MASS, FRICTION = 0.03, 0.1  # a fraction and N m, which the URDF does not tell

SCENE = f"""
<mujoco>
  <option timestep="{PERIOD}" integrator="implicitfast" cone="elliptic"/>
  <worldbody>
    <body name="table" pos="0.85 -0.8 {TABLE_TOP}">
      <geom type="box" size="0.28 0.35 0.015" pos="0 0 -0.015" rgba="0.85 0.66 0.42 1"/>
      <geom type="box" size="0.04 0.04 0.235" pos="0 0 -0.265" rgba="0.85 0.66 0.42 1"/>
    </body>
    <body name="base">
      <joint name="x" type="slide" axis="1 0 0"/>
      <joint name="y" type="slide" axis="0 1 0"/>
      <joint name="yaw" axis="0 0 1"/>
      <geom type="box" size="0.22 0.18 0.14" pos="0 0 -0.14" mass="80" rgba="0.2 0.5 0.8 1"/>
      <site name="mount"/>
    </body>
  </worldbody>
  <actuator>
    <velocity joint="x" kv="{90 / LAG}"/>
    <velocity joint="y" kv="{90 / LAG}"/>
    <velocity joint="yaw" kv="{3 / LAG}"/>
  </actuator>
</mujoco>
"""


def read_arm() -> mujoco.MjSpec:
    """With a motor at each joint, and its fingers welded shut."""
    arm = mujoco.MjSpec.from_string(URDF.read_text().replace("package:/", str(ROBOTS)))
    arm.strippath = False
    for coupling in arm.equalities:
        arm.delete(coupling)
    for joint in arm.joints:
        if "finger" in joint.name:
            arm.delete(joint)
        else:
            joint.frictionloss = FRICTION
            arm.add_actuator(target=joint.name, trntype=mujoco.mjtTrn.mjTRN_JOINT)
    for body in arm.bodies:
        body.mass *= 1 + EXTRA_MASS
    for geom in arm.geoms:
        geom.conaffinity, geom.rgba = 0, [0.95, 0.95, 0.95, 1]  # it does not collide with itself
    arm.body("panda_hand_tcp").add_site(name="tool")
    return arm


class Plant:
    """It takes three velocities of the base and seven torques."""

    def __init__(self, q: Array) -> None:
        scene = mujoco.MjSpec.from_string(SCENE)
        scene.attach(read_arm(), prefix="arm/", site="mount")
        self.model = scene.compile()
        self.data = mujoco.MjData(self.model)
        self.data.qpos[:] = q
        self.tool = self.data.site("arm/tool").xpos
        self.force = np.zeros(3)  # of the table on the robot, over the last step
        mujoco.mj_step1(self.model, self.data)

    def step(self, command: Array) -> None:
        self.data.ctrl[:] = command
        mujoco.mj_step2(self.model, self.data)
        mujoco.mj_rnePostConstraint(self.model, self.data)
        self.force = -self.data.body("table").cfrc_ext[3:]
        mujoco.mj_step1(self.model, self.data)
