"""Writes tests/data/reference/: what Pinocchio computes for the project's own robots.

Usage: ./run crosscheck --new-reference

libmanip takes no part. tests/support/reference.h describes the files.
"""

from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pinocchio as pin
from numpy.typing import NDArray

Array = NDArray[np.float64]
Lines = Iterator[tuple[str, Array]]

ROOT = Path(__file__).resolve().parents[2]
CASES = 2
BASE_SIZES = {"fixed": 0, "planar": 3, "floating": 6}
ROBOTS = [
    ("examples/robots/arm7.urdf", "fixed", ["tool", "link4"]),
    ("examples/robots/arm7.urdf", "planar", ["tool"]),
    ("examples/robots/arm7.urdf", "floating", ["tool"]),
    ("examples/robots/chaser.urdf", "floating", ["head"]),
    ("examples/robots/crane.urdf", "fixed", ["load"]),
    ("examples/robots/four-bar.urdf", "fixed", ["coupler_end", "rocker_end"]),
    ("tests/formats/corpus/gripper.urdf", "fixed", ["c", "d"]),
    ("tests/data/branched.urdf", "fixed", ["finger", "camera", "weight"]),
    ("tests/data/branched.urdf", "planar", ["finger"]),
    ("tests/data/branched.urdf", "floating", ["finger", "weight"]),
    ("tests/data/no-inertia.urdf", "fixed", ["tool"]),
]


def link_of(joint: ElementTree.Element, end: str) -> str:
    return joint.findall(end)[0].attrib["link"]


def depth_first(joints: list[ElementTree.Element], link: str) -> Iterator[ElementTree.Element]:
    """The joints below `link`, with branches in the file's order."""
    for joint in joints:
        if link_of(joint, "parent") == link:
            yield joint
            yield from depth_first(joints, link_of(joint, "child"))


def root_link(joints: list[ElementTree.Element]) -> str:
    (root,) = {link_of(j, "parent") for j in joints} - {link_of(j, "child") for j in joints}
    return root


def peer_model(path: Path, base: str) -> pin.Model:
    if base == "fixed":
        return pin.buildModelFromUrdf(str(path))
    if base == "floating":
        return pin.buildModelFromUrdf(str(path), pin.JointModelFreeFlyer())
    # Pinocchio's own planar joint has its velocity in the base's axes, and appendModel() misplaces
    # the inertia of a link on a fixed joint. So the three joints go into the file's text.
    robot = ElementTree.parse(path).getroot()
    links = ["base_0", "base_1", "base_2", root_link(robot.findall("joint"))]
    axes = [("prismatic", "1 0 0"), ("prismatic", "0 1 0"), ("revolute", "0 0 1")]
    for i, (kind, axis) in enumerate(axes):
        ElementTree.SubElement(robot, "link", name=links[i])
        joint = ElementTree.SubElement(robot, "joint", name=f"base_joint_{i}", type=kind)
        ElementTree.SubElement(joint, "parent", link=links[i])
        ElementTree.SubElement(joint, "child", link=links[i + 1])
        ElementTree.SubElement(joint, "axis", xyz=axis)
        ElementTree.SubElement(joint, "limit", effort="1", velocity="1")
    return pin.buildModelFromXML(ElementTree.tostring(robot, encoding="unicode"))


class Robot:
    """Pinocchio's model, whose joints stand at G x + offsets for libmanip's coordinates x."""

    def __init__(self, path: Path, base: str, frames: list[str]) -> None:
        self.model = peer_model(path, base)
        self.data = self.model.createData()
        self.floating = base == "floating"
        self.frames = [self.model.getFrameId(name, pin.BODY) for name in frames]
        joints = ElementTree.parse(path).findall("joint")
        mimics = {
            joint.attrib["name"]: joint.find("mimic")
            for joint in depth_first(joints, root_link(joints))
            if joint.attrib["type"] != "fixed"
        }
        self.joints = [name for name, mimic in mimics.items() if mimic is None]
        first = BASE_SIZES[base]
        self.G = np.zeros((self.model.nv, first + len(self.joints)))
        self.G[:first, :first] = np.eye(first)
        self.offsets = np.zeros(self.model.nv)
        for name in mimics:
            row, leader, ratio = self.model.idx_vs[self.model.getJointId(name)], name, 1.0
            while (mimic := mimics[leader]) is not None:
                self.offsets[row] += ratio * float(mimic.get("offset", 0))
                ratio *= float(mimic.get("multiplier", 1))
                leader = mimic.attrib["joint"]
            self.G[row, first + self.joints.index(leader)] = ratio

    def jacobians(self, q: Array, axes: pin.ReferenceFrame) -> Array:
        each = [pin.computeFrameJacobian(self.model, self.data, q, f, axes) for f in self.frames]
        return np.asarray(np.vstack(each) @ self.G)

    def kinematics(self, q: Array, v: Array) -> Lines:
        model, data, world = self.model, self.data, pin.LOCAL_WORLD_ALIGNED
        pin.forwardKinematics(model, data, q, self.G @ v, np.zeros(model.nv))
        pin.updateFramePlacements(model, data)
        yield "pose", np.array([data.oMf[f].homogeneous for f in self.frames])
        bias = [pin.getFrameClassicalAcceleration(model, data, f, world) for f in self.frames]
        yield "bias_acceleration", np.array([motion.vector for motion in bias])
        yield "jacobian_world", self.jacobians(q, world)
        yield "jacobian_local", self.jacobians(q, pin.LOCAL)

    def dynamics(self, q: Array, v: Array, a: Array, tau: Array) -> Lines:
        model, data, G = self.model, self.data, self.G
        M = G.T @ pin.crba(model, data, q) @ G
        h = G.T @ pin.nonLinearEffects(model, data, q, G @ v)
        J = self.jacobians(q, pin.LOCAL_WORLD_ALIGNED)
        yield "mass_matrix", M
        yield "gravity_forces", G.T @ pin.computeGeneralizedGravity(model, data, q)
        yield "inverse_dynamics", G.T @ pin.rnea(model, data, q, G @ v, G @ a)
        yield "forward_dynamics", np.linalg.solve(M, tau - h)
        yield "opspace_inverse_inertia", J @ np.linalg.solve(M, J.T)
        if not self.floating:  # Christoffel symbols need a v that is the derivative of q
            yield "coriolis_matrix", G.T @ pin.computeCoriolisMatrix(model, data, q, G @ v) @ G
            return
        # At zero momentum, M_bb v_base + M_bj v_joints = 0.
        yield "generalized_jacobian", J[:, 6:] - J[:, :6] @ np.linalg.solve(M[:6, :6], M[:6, 6:])
        yield "center_of_mass", pin.centerOfMass(model, data, q)
        yield "centroidal_momentum", pin.computeCentroidalMomentum(model, data, q, G @ v).vector

    def case(self, random: np.random.Generator) -> Lines:
        x, v, a, tau = random.uniform(-2, 2, (4, self.G.shape[1])).round(3)
        q = pin.integrate(self.model, pin.neutral(self.model), self.G @ x + self.offsets)
        yield "q", np.concatenate([q[:7], x[6:]]) if self.floating else x
        yield from [("v", v), ("a", a), ("tau", tau)]
        yield from self.kinematics(q, v)
        if pin.computeTotalMass(self.model) > 0:
            yield from self.dynamics(q, v, a, tau)


def line(name: str, entries: list[str]) -> str:
    return " ".join([name, str(len(entries)), *entries])


def main() -> None:
    folder = ROOT / "tests/data/reference"
    folder.mkdir(exist_ok=True)
    for path, base, frames in ROBOTS:
        robot = Robot(ROOT / path, base, frames)
        random = np.random.default_rng(1)
        lines = [f"robot {path}", f"base {base}", line("joints", robot.joints)]
        lines.append(line("frames", frames))
        for _ in range(CASES):
            lines.append("case")
            for name, numbers in robot.case(random):
                # Rounding noise about zero would only lengthen the files; adding 0 turns −0 to 0.
                lines.append(line(name, [f"{x:.14g}" for x in numbers.ravel().round(14) + 0]))
        target = folder / f"{Path(path).stem}.{base}.txt"
        target.write_text("\n".join(lines) + "\n")
        print(f"wrote {target}")


if __name__ == "__main__":
    main()
