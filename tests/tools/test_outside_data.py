"""The command on real logs and on the makers' files. Collected only with MANIP_OUTSIDE_DATA."""

import re

import manip
import numpy as np
import pytest
from manip._robot.robot import Robot
from manip._robot.write_dynamics import set_inertias

from bench import OUTSIDE, save


def test_the_tx40_has_its_published_friction(run, folder):
    """No file can hold the sixth motor's own friction, so the wrist's figures are not compared."""
    logs, gears = OUTSIDE / "logs/tx40", np.diag([32.0, 32, 45, -48, 45, 32])
    gears[5, 4] = 32
    angles, torques = (
        np.loadtxt(logs / name, delimiter=",", skiprows=1)
        for name in ("pos_read_data.csv", "curr_data.csv")
    )
    q = np.linalg.solve(gears, angles.T).T + np.pi / 2 * np.array([0, -1, 1, 0, 0, 0])
    columns = {"time": np.arange(len(q)) / 5000}
    for i, (position, effort) in enumerate(zip(q.T, (torques @ gears).T, strict=True)):
        columns |= {f"joint_{i + 1}.position": position, f"joint_{i + 1}.effort": effort}
    log = save(folder / "log.csv", columns)
    print(run("identify", logs / "tx40_mdh_modified.urdf", log, "-o", "new.urdf"))
    joints = list(map(manip.Model.load("new.urdf").describe_coordinate, range(4)))
    assert [joint.viscous for joint in joints] == pytest.approx([8.05, 5.53, 1.97, 1.11], rel=0.05)
    assert [joint.coulomb for joint in joints] == pytest.approx([7.14, 8.26, 6.34, 2.48], rel=0.05)


def test_the_tiago_is_calibrated_within_3_9_mm(run):
    robot, poses = (
        OUTSIDE / "logs/tiago" / name
        for name in ("tiago_48_schunk.urdf", "qualysis_base_hand_calibration.csv")
    )
    printed = run("calibrate", robot, poses, "--frame", "arm_tool_link", "-o", "new.urdf")
    print(printed)
    before, after = map(float, re.findall(r"left out +(\S+)", printed))
    assert after < 3.9 < before


def test_every_form_of_urdf_that_loads_is_checked(run, refused):
    for row in (OUTSIDE / "urdf-cases/expected.tsv").read_text("utf-8").splitlines()[1:]:
        name, outcome = row.split("\t")[:2]
        (refused if outcome == "refused" else run)("check", OUTSIDE / "urdf-cases" / name)


def test_the_makers_files_take_new_inertias():
    loaded = 0
    for path in [*OUTSIDE.glob("robots/*.urdf"), *OUTSIDE.glob("mjcf/*/*.xml")]:
        try:
            robot = Robot(path)
        except (manip.Error, ValueError):
            continue
        loaded += 1
        builder, document = robot.builder(), robot.document.copy()
        for name in robot.model.frame_names:
            mass, center, inertia = robot.model.frame_inertia(name)
            builder.set_inertia(name, 2 * mass, center, 2 * inertia)
        set_inertias(robot, document, builder.compile())
        assert robot.variant(document.edited()).mass() == pytest.approx(2 * robot.model.mass()), (
            path
        )
    assert loaded > 60
