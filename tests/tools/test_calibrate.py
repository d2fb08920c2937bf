"""manip calibrate, on robots whose joints MuJoCo has moved. MuJoCo also reads the written files."""

import difflib
import re
from pathlib import Path

import mujoco
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from bench import JOINTS, in_mujoco, save

BASE = Rotation.from_euler("xyz", [0.1, -0.2, 2]), np.array([2, -1, 0.5])
MARKER = np.array([0.32, 0.03, 0.05])  # in the forearm
NOISE = 2e-5  # m and rad
POSTURES, OTHERS = np.random.default_rng(1).uniform(-1.4, 1.4, (2, 60, 3))


def bent(path):
    """By about 1 mm and 3 mrad at each body and joint."""
    plant, random = in_mujoco(path), np.random.default_rng(2)
    plant.body_pos[1:] += random.normal(0, 1e-3, (plant.nbody - 1, 3))
    plant.body_quat[1:] += random.normal(0, 2e-3, (plant.nbody - 1, 4))
    plant.jnt_pos += random.normal(0, 1e-3, (3, 3))
    plant.jnt_axis += random.normal(0, 3e-3, (3, 3))
    for unit in (plant.body_quat, plant.jnt_axis):
        unit /= np.linalg.norm(unit, axis=1, keepdims=True)
    return plant


def seen(plant, postures, base=BASE, marker=MARKER):
    data, positions, rotations = mujoco.MjData(plant), [], []
    for data.qpos in postures:
        mujoco.mj_kinematics(plant, data)
        rotations.append(data.body("forearm").xmat.reshape(3, 3).copy())
        positions.append(data.body("forearm").xpos + rotations[-1] @ marker)
    return base[0].apply(positions) + base[1], base[0] * Rotation.from_matrix(rotations)


def measured(plant, turns="", joints=JOINTS):
    positions, rotations = seen(plant, POSTURES)
    noise = np.random.default_rng(3).normal(0, NOISE, (2, len(POSTURES), 3))
    rotations = Rotation.from_rotvec(noise[1]) * rotations
    columns = dict(zip([*joints, *"xyz"], [*POSTURES.T, *(positions + noise[0]).T], strict=True))
    values = rotations.as_quat() if "qw" in turns else rotations.as_euler("xyz")
    return columns | dict(zip(turns.split(), values.T, strict=False))


def error_of(path, plant):
    """RMS on other postures, with the base and the marker that the file's comment gives."""
    comment = re.search(r"Calibrated with .*", Path(path).read_text("utf-8"))[0]
    xyz, rpy, marker, _ = (np.array(x.split(), float) for x in re.findall(r'"(.*?)"', comment))
    base = Rotation.from_euler("xyz", rpy), xyz
    errors = seen(in_mujoco(Path(path)), OTHERS, base, marker)[0] - seen(plant, OTHERS)[0]
    return np.sqrt(3 * np.mean(errors**2))


def calibrate(robot, columns, *more, output="new.urdf"):
    poses = save(Path("poses.csv"), columns)
    return "calibrate", robot, poses, "--frame", "forearm", "-o", output, *more


@pytest.mark.parametrize("turns", ["", "qx qy qz qw", "roll pitch yaw"])
def test_urdf(run, urdf, turns):
    new = urdf.with_name("new.urdf")
    printed = run(*calibrate(urdf, measured(bent(urdf), turns), output=new))
    assert error_of(new, bent(urdf)) < 3**0.5 * NOISE
    before, after = (float(x) for x in re.findall(r"left out +(\S+)", printed))
    assert before > 0.5
    assert after == pytest.approx(1000 * 3**0.5 * NOISE, rel=0.25)
    assert "are left out" not in printed
    assert ("mrad" in printed) == bool(turns)
    changes = difflib.ndiff(*(path.read_text("utf-8").splitlines() for path in (urdf, new)))
    changed = [line.split()[1] for line in changes if line[0] == "+"]
    assert changed == ["<origin"] * 3 + ["<!--"]
    assert new.with_suffix(".png").stat().st_size > 10_000


def test_xacro(run, urdf, xacro):
    run(*calibrate(xacro, measured(bent(urdf))))
    assert error_of("new.urdf", bent(urdf)) < 3**0.5 * NOISE


@pytest.mark.parametrize("in_frame", [False, True])
def test_mjcf(run, mjcf, in_frame):
    if in_frame:
        framed = r'<frame pos="0.02 0 0.01" euler="5 10 15">\g<0></frame>'
        mjcf.write_text(re.sub(r'<joint name="shoulder".*?>', framed, mjcf.read_text()))
    columns = measured(bent(mjcf), "qx qy qz qw", ["pan", "shoulder", "forearm_joint"])
    run(*calibrate(mjcf, columns, output="new.xml"))
    assert error_of("new.xml", bent(mjcf)) < 3**0.5 * NOISE


def test_a_joint_that_follows_another(run, urdf):
    plant, postures = bent(urdf), POSTURES.copy()
    postures[:, 2] = 0.3 - 0.5 * postures[:, 1]
    mimic = '<child link="forearm"/><mimic joint="shoulder" multiplier="-0.5" offset="0.3"/>'
    urdf.write_text(urdf.read_text("utf-8").replace('<child link="forearm"/>', mimic), "utf-8")
    values = [*postures.T[:2], *seen(plant, postures)[0].T]
    printed = run(*calibrate(urdf, dict(zip([*JOINTS[:2], *"xyz"], values, strict=True))))
    assert float(re.findall(r"left out +(\S+)", printed)[1]) < 0.01


def test_offsets_alone(run, urdf):
    positions = seen(in_mujoco(urdf), POSTURES + 0.01, (Rotation.identity(), 0), np.zeros(3))[0]
    columns = dict(zip([*JOINTS, *"xyz"], [*POSTURES.T, *positions.T], strict=True))
    run(*calibrate(urdf, columns, "--fit", "offsets"))
    written = seen(in_mujoco(Path("new.urdf")), OTHERS - [0.01, 0.01, 0])[0]
    assert written == pytest.approx(seen(in_mujoco(urdf), OTHERS)[0], abs=1e-6)


def test_units_markers_and_empty_cells(run, urdf):
    good = measured(bent(urdf))
    good["x"][7] = np.nan
    columns = {f"Hand.{axis} [mm]": 1000 * good[axis] for axis in "xyz"}
    columns |= {f"elbow_marker.{axis}": good[axis][::-1] for axis in "xyz"}
    columns |= {f"{joint}.position": np.degrees(good[joint]) for joint in JOINTS}
    assert "on line 9" in run(*calibrate(urdf, columns, "--degrees", "--marker", "Hand"))
    assert error_of("new.urdf", bent(urdf)) < 3**0.5 * NOISE


@pytest.mark.parametrize(
    ("turns", "title", "rows", "lines"),
    [
        ("", "x", [7], "line 9"),
        ("", "z", [3, 8, 40], "lines 5, 10, 42"),
        ("roll pitch yaw", "yaw", [7], "line 9"),
    ],
)
def test_outliers_are_named_and_left_out(run, urdf, turns, title, rows, lines):
    columns = measured(bent(urdf), turns)
    columns[title][rows] += 0.05
    assert f"are left out, on {lines}\n" in run(*calibrate(urdf, columns))
    assert error_of("new.urdf", bent(urdf)) < 3**0.5 * NOISE


def test_a_fit_that_fails_its_validation_needs_force(run, refused, urdf):
    words = calibrate(urdf, {title: x[:4] for title, x in measured(bent(urdf)).items()})
    assert re.search("left out the fit is .*more postures.*--force", refused(*words))
    assert "more postures" in run(*words, "--force")


def test_a_refusal_says_what_applies(refused, urdf):
    good = measured(bent(urdf))
    assert "add base,tool to --fit" in refused(*calibrate(urdf, good, "--fit", "offsets"))
    assert " m unexplained" in refused(*calibrate(urdf, good | {"elbow": -good["elbow"]}))


def test_an_orientation_that_is_not_read_is_named(run, urdf):
    assert "not 'rx', 'ry', 'rz'" in run(*calibrate(urdf, measured(bent(urdf), "rx ry rz")))


def test_the_uncertainties_are_in_si(run, urdf):
    """Held this tightly, the joints stay where the file has them."""
    tight = [f"--{kind}-uncertainty=1e-9" for kind in ("position", "rotation", "offset")]
    run(*calibrate(urdf, measured(bent(urdf)), *tight))
    written = seen(in_mujoco(Path("new.urdf")), OTHERS)[0]
    assert written == pytest.approx(seen(in_mujoco(urdf), OTHERS)[0], abs=1e-8)


def test_no_rounding_noise_is_written(run, urdf):
    run(*calibrate(urdf, measured(bent(urdf))))
    assert '<origin xyz="0 0 0.3" rpy="0 0 0"/>' in Path("new.urdf").read_text("utf-8")


def test_measurements_that_give_no_model(refused, urdf):
    good = measured(bent(urdf), "qx qy qz qw")

    def without(title):
        return {key: values for key, values in good.items() if key != title}

    for columns, cause in (
        (good | {joint: np.degrees(good[joint]) for joint in JOINTS}, "--degrees"),
        (good | {axis: 1000 * good[axis] for axis in "xyz"}, "[mm]"),
        (good | {"elbow": -good["elbow"]}, "--force"),
        (good | {"qw": good["qw"] + 1}, "line 2: the quaternion's length"),
        (without("qw"), "lacks the marker's 'qw'"),
        (without("z"), "lacks the marker's 'z'"),
        (without("shoulder"), "no position of 'shoulder'"),
        ({title: values[:3] for title, values in good.items()}, "postures"),
    ):
        assert cause in refused(*calibrate(urdf, columns))
    assert "'tol'" in refused(*calibrate(urdf, good, "--frame", "tol"))
    assert "no joint moves" in refused(*calibrate(urdf, good, "--frame", "foot"))
    assert "is the input" in refused(*calibrate(urdf, good, output="poses.csv"))
