"""Putting fitted inertias, friction and armature into a robot's file."""

import manip
import numpy as np
from manip._common import Array
from manip._robot import mjcf
from manip._robot.document import Document, Element, empty_element, numbers
from manip._robot.robot import Robot

# By the regressor's names.
URDF_ATTRIBUTES = {
    "viscous": "damping",
    "coulomb": "friction",
    "offset": "offset",
    "armature": "armature",
}
MJCF_ATTRIBUTES = {"viscous": "damping", "coulomb": "frictionloss", "armature": "armature"}

# Settings by which MuJoCo would override an <inertial>, with values that do not.
NEUTRAL_SETTINGS = {
    "inertiafromgeom": "auto",
    "settotalmass": "-1",
    "boundmass": "0",
    "boundinertia": "0",
}


def joint_elements(robot: Robot, document: Document) -> dict[str, Element]:
    """The joints that have an element to themselves, unlike the parts of a ball."""
    if robot.is_mjcf:
        return mjcf.joints(document, robot.model)
    return {joint.get("name"): joint for joint in document.root.all("joint")}


def set_urdf_inertia(
    document: Document, link: Element, mass: float, center: Array, I: Array
) -> None:
    upper = zip(*np.triu_indices(3), strict=True)
    parts = {
        "origin": {"xyz": numbers(center), "rpy": "0 0 0"},
        "mass": {"value": numbers([mass])},
        "inertia": {f"i{'xyz'[i]}{'xyz'[j]}": numbers([I[i, j]]) for i, j in upper},
    }
    if inertial := link.first("inertial"):
        for tag, attributes in parts.items():
            document.set_child(inertial, tag, {"quat_xyzw": None, **attributes})
    else:
        lines = ["  " + empty_element(tag, attributes) for tag, attributes in parts.items()]
        document.append(link, "<inertial>", *lines, "</inertial>")


def set_mjcf_inertia(
    document: Document, body: Element, mass: float, center: Array, I: Array
) -> None:
    for inertial in mjcf.members(body, "inertial"):
        if inertial.parent is not body:
            document.replace(inertial, "")
    attributes: dict[str, str | None] = dict.fromkeys(
        ("quat", "axisangle", "euler", "xyaxes", "zaxis", "diaginertia", "fullinertia")
    )
    attributes |= {"pos": numbers(center), "mass": numbers([mass])}
    if np.any(I - np.diag(I.diagonal())):
        attributes["fullinertia"] = numbers([*I.diagonal(), I[0, 1], I[0, 2], I[1, 2]])
    else:
        attributes["diaginertia"] = numbers(I.diagonal())  # may be zero, unlike a full one
    document.set_child(body, "inertial", attributes)


def changed_links(old: manip.Model, new: manip.Model) -> list[str]:
    def inertia(model: manip.Model, name: str) -> Array:
        return np.hstack([np.ravel(part) for part in model.frame_inertia(name)])

    return [name for name in old.frame_names if np.any(inertia(old, name) != inertia(new, name))]


def set_inertias(robot: Robot, document: Document, fitted: manip.Model) -> None:
    changed = changed_links(robot.model, fitted)
    if not robot.is_mjcf:
        links = {link.get("name"): link for link in document.root.all("link")}
        for name in changed:
            set_urdf_inertia(document, links[name], *fitted.frame_inertia(name))
        return
    bodies = mjcf.bodies(document, robot.model)
    overriding = {
        name: neutral
        for name, neutral in NEUTRAL_SETTINGS.items()
        if changed and mjcf.setting(document, name) not in ("", "false", neutral)
    }
    mjcf.change_settings(document, overriding)
    for name, body in bodies.items():
        if overriding or name in changed:
            set_mjcf_inertia(document, body, *fitted.frame_inertia(name))


def set_mjcf_joint(
    document: Document, joint: Element, name: str, attribute: str, value: float, prior: float
) -> None:
    """Its actuators keep their share of the armature or damping, unless that alone is too much."""
    own, *higher = mjcf.inherited(document, joint, attribute).split() or ["0"]
    share = prior - float(own)
    if share > value:
        share = 0
        for actuator in mjcf.actuators(document, name):
            document.set(
                actuator, {attribute: " ".join(["0", *actuator.get(attribute).split()[1:]])}
            )
    document.set(joint, {attribute: " ".join([numbers([value - share]), *higher])})


def with_dynamics(robot: Robot, fit: manip.Fit, fitted: manip.Model) -> Document:
    document = robot.document.copy()
    set_inertias(robot, document, fitted)
    elements = joint_elements(robot, document)
    changes: dict[str, dict[str, str | None]] = {}
    attributes = MJCF_ATTRIBUTES if robot.is_mjcf else URDF_ATTRIBUTES
    for parameter in map(fit.describe_parameter, range(fit.describe().parameters)):
        joint, _, kind = parameter.name.rpartition(".")
        # A friction that the fit has pressed against zero is none, and costs MuJoCo no constraint.
        value = parameter.value if abs(parameter.value) > 1e-10 else 0
        if kind not in attributes or parameter.prior in (parameter.value, value):
            continue
        if robot.is_mjcf:
            set_mjcf_joint(
                document, elements[joint], joint, attributes[kind], value, parameter.prior
            )
        else:
            changes.setdefault(joint, {})[attributes[kind]] = numbers([value])
    for joint, changed in changes.items():
        # urdfdom refuses a <dynamics> that has neither of its own two attributes.
        required = {} if elements[joint].first("dynamics") else {"damping": "0"}
        document.set_child(elements[joint], "dynamics", {**required, **changed})
    return document.edited()
