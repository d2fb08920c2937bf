"""The regressor against Pinocchio's, and written URDF elements as Pinocchio reads them.

Usage: check_regressor.py LIBMANIP
"""

import sys
import sysconfig
import tempfile
from ctypes import CDLL, byref, c_char_p, c_double, c_void_p
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pinocchio as pin

PACKAGED = Path(sysconfig.get_path("purelib")) / "cmeel.prefix/share/example-robot-data/robots"
ROBOTS = [
    Path(__file__).resolve().parents[2] / "examples/robots/arm7.urdf",
    PACKAGED / "ur_description/urdf/ur5_robot.urdf",
    PACKAGED / "anymal_c_simple_description/urdf/anymal.urdf",
]
PEER_ORDER = ["mass", "moment_x", "moment_y", "moment_z", "ixx", "ixy", "iyy", "ixz", "iyz", "izz"]

manip = CDLL(sys.argv[1])
manip.manip_model_coordinate_name.restype = c_char_p
manip.manip_regressor_name.restype = c_char_p
random = np.random.default_rng(1)


def address(array):
    return c_void_p(array.ctypes.data)


def paste(path, model):
    """The file's text, with the inertial elements that libmanip writes for `model`."""
    robot = ElementTree.parse(path).getroot()
    with tempfile.TemporaryDirectory() as folder:
        written = Path(folder) / "elements.xml"
        assert manip.manip_model_write_parameters(model, bytes(written), None) == 0
        new = {link.get("name"): link for link in ElementTree.parse(written).findall("link")}
    for link in robot.findall("link"):
        if link.get("name") in new:
            link[:] = [part for part in link if part.tag != "inertial"] + [*new[link.get("name")]]
    return ElementTree.tostring(robot, encoding="unicode")


def compare(path):
    """The largest differences of the regressor, and of the torques after pasting."""
    model, state, regressor, changed = c_void_p(), c_void_p(), c_void_p(), c_void_p()
    assert manip.manip_model_load(bytes(path), None, byref(model), None) >= 0
    assert manip.manip_state_create(model, None, byref(state), None) == 0
    assert manip.manip_regressor_create(model, byref(regressor), None) == 0
    peer = pin.buildModelFromUrdf(str(path))
    count = manip.manip_regressor_count(regressor)
    names = [manip.manip_regressor_name(regressor, i).decode() for i in range(count)]
    joints = [manip.manip_model_coordinate_name(model, i).decode() for i in range(peer.nv)]
    rows = [joints.index(name) for name in peer.names[1:]]
    robot = ElementTree.parse(path).getroot()
    children = {j.get("name"): j.findall("child")[0].get("link") for j in robot.findall("joint")}
    columns = [names.index(f"{children[j]}.{part}") for j in peer.names[1:] for part in PEER_ORDER]

    parameters = np.zeros(count)
    parameters[columns] = np.concatenate(
        [(body + pin.Inertia.Random()).toDynamicParameters() for body in peer.inertias[1:]]
    )
    assert (
        manip.manip_regressor_make_model(regressor, address(parameters), byref(changed), None) == 0
    )
    pasted = pin.buildModelFromXML(paste(path, changed))

    differences = []
    matrix = np.zeros((peer.nv, count))
    for q, v, a in random.uniform(-2, 2, (100, 3, peer.nv)):
        manip.manip_state_set(state, address(q), address(v))
        manip.manip_regressor_evaluate(regressor, state, address(a), c_double(0), address(matrix))
        motion = q[rows], v[rows], a[rows]
        data = peer.createData()
        expected = pin.computeJointTorqueRegressor(peer, data, *motion)
        torques = pin.rnea(pasted, pasted.createData(), *motion)
        differences.append(
            [
                abs(matrix[rows][:, columns] - expected).max(),
                abs(matrix[rows] @ parameters - torques).max(),
            ]
        )
    return np.max(differences, axis=0)


results = [compare(path) for path in ROBOTS]
for path, (of_regressor, of_torques) in zip(ROBOTS, results, strict=True):
    print(f"{path.stem}: regressor {of_regressor:.1e}, torques after pasting {of_torques:.1e}")
sys.exit(0 if np.max(results) <= 1e-10 else 1)
