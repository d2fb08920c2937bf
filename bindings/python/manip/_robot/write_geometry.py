"""Putting calibrated joint placements into a robot's file."""

import manip
import numpy as np
from manip._common import Array, InputError
from manip._robot import mjcf
from manip._robot.coordinates import q_index, slides
from manip._robot.document import Document, Element, empty_element, numbers
from manip._robot.robot import Robot
from manip._robot.write_dynamics import joint_elements


def rounded(values: Array) -> str:
    """Without the noise that going through a pose leaves in the last digits."""
    return numbers(round(float(value), 12) for value in values)


def uncoupled(calibrated: manip.Model, joints: list[str]) -> manip.Model:
    """With a coordinate for each joint, so that each can stand at its own zero."""
    builder = manip.Builder.from_model(calibrated)
    for joint in joints:
        builder.couple(joint, [], [])
    return builder.compile()


def state_at(model: manip.Model, positions: dict[str, float]) -> manip.State:
    q = model.configuration_neutral()
    for joint, position in positions.items():
        q[q_index(model, joint)] = position
    state = manip.State(model)
    state.set(q)
    return state


def parent_of(model: manip.Model, link: str) -> int:
    return model.frame_parent(link) or 0


def set_urdf_origins(document: Document, model: manip.Model, joints: dict[str, Element]) -> None:
    state = state_at(model, dict.fromkeys(joints, 0.0))
    for link in model.frame_names:
        if joint := joints.get(model.frame_joint(link) or ""):
            xyz, rpy = manip.pose_to_rpy(state.relative_pose(link, parent_of(model, link)))
            origin = {"xyz": rounded(xyz), "rpy": rounded(rpy), "quat_xyzw": None}
            document.set_child(joint, "origin", origin)


def into_frame(robot: Robot, document: Document, element: Element) -> Array:
    """From the body around an element into the <frame> around it. A site there tells its pose."""
    if not element.parent or element.parent.tag != "frame":
        return np.eye(4)
    copy, name = document.copy(), f"frame at {element.start}"
    frame = next(f for f in copy.root.below("frame") if f.start == element.parent.start)
    copy.append(frame, empty_element("site", {"name": name, "pos": "0 0 0", "quat": "1 0 0 0"}))
    model = robot.variant(copy.edited())
    return state_at(model, {}).relative_pose(parent_of(model, name), name)


def set_mjcf_poses(
    robot: Robot, document: Document, model: manip.Model, joints: dict[str, Element]
) -> None:
    """A body's pose is B Π exp(Sᵢ (qᵢ − refᵢ)), so at q = ref it is B, and its Jacobian is S."""
    unit = 1.0 if mjcf.setting(document, "angle") == "radian" else np.pi / 180
    references = {
        name: float(mjcf.inherited(document, joint, "ref") or 0)
        * (1 if slides(model, name) else unit)
        for name, joint in joints.items()
    }
    state = state_at(model, references)
    for link, body in mjcf.bodies(document, model).items():
        members = list(mjcf.members(body, "joint"))
        own = {name: joint for name, joint in joints.items() if joint in members}
        if not own:
            continue
        parent = parent_of(model, link)
        pose = into_frame(robot, document, body) @ state.relative_pose(link, parent)
        position, quaternion = manip.pose_to_quaternion(pose)
        document.set(body, dict.fromkeys(("axisangle", "euler", "xyaxes", "zaxis")))
        document.set(body, {"pos": rounded(position), "quat": rounded(np.roll(quaternion, 1))})
        if len(members) == 1:
            continue  # a body's last joint keeps its axis
        S = state.relative_jacobian(link, parent, manip.IN_FRAME)
        for name, joint in own.items():
            linear, angular = np.split(S[:, model.find_coordinate(name)], 2)
            frame = into_frame(robot, document, joint)
            axis = frame[:3, :3] @ (linear if slides(model, name) else angular)
            point = frame[:3] @ np.append(np.cross(angular, linear), 1)
            document.set(joint, {"axis": rounded(axis), "pos": rounded(point)})


def with_geometry(robot: Robot, calibrated: manip.Model, chain: list[str], note: str) -> Document:
    document = robot.document.copy()
    elements = joint_elements(robot, document)
    for name in chain:
        if name not in elements:
            raise InputError(
                f"'{name}' is part of a spherical or planar joint, so the file has no place for "
                "its placement; use --fit base,tool"
            )
    joints = {name: elements[name] for name in chain}
    if robot.is_mjcf:
        set_mjcf_poses(robot, document, uncoupled(calibrated, chain), joints)
    else:
        set_urdf_origins(document, uncoupled(calibrated, chain), joints)
    document.append(document.root, f"<!-- {note} -->")
    return document.edited()
