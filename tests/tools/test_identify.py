"""manip identify, on logs of MuJoCo's robots. MuJoCo also reads the files that it writes."""

import difflib
import os
import re
import subprocess
from pathlib import Path

import manip
import numpy as np
import pytest
from PIL import Image

from bench import (
    COULOMB,
    JOINTS,
    ROOT,
    VISCOUS,
    heavier,
    in_mujoco,
    log_of,
    save,
    sines,
    torques,
)

OTHER_MOTION = sines(np.arange(0, 5, 0.05), phase=2)


@pytest.fixture
def log(urdf, folder):
    return save(folder / "log.csv", log_of(heavier(urdf)))


def assert_is_the_plant(path, plant):
    """Friction within 3 %, and torques on another motion within the noise of one sample."""
    model = manip.Model.load(path)
    joints = [model.describe_coordinate(i) for i in range(3)]
    assert [joint.viscous for joint in joints] == pytest.approx(VISCOUS, rel=0.03)
    assert [joint.coulomb for joint in joints] == pytest.approx(COULOMB, rel=0.03)
    written = in_mujoco(Path(path))
    written.dof_armature = [joint.armature for joint in joints]  # which URDF itself lacks
    error = torques(written, *OTHER_MOTION) - torques(plant, *OTHER_MOTION)
    assert np.sqrt(np.mean(error**2)) < 0.01


def test_urdf(run, urdf, log):
    printed = run("identify", urdf, log, "-o", "new.urdf")
    assert_is_the_plant("new.urdf", heavier(urdf))
    assert len(Image.open("new.png").convert("RGB").getcolors(1 << 20)) > 100
    left_out = sines(np.arange(9.5, 11.87, 0.005))
    off = torques(in_mujoco(urdf), *left_out) - torques(heavier(urdf), *left_out)
    for joint, expected in zip(JOINTS, np.sqrt(np.mean(off**2, axis=0)), strict=True):
        before, after = map(float, re.search(rf"(?m)^{joint} +(\S+) +(\S+)", printed).groups())
        assert before == pytest.approx(expected, rel=0.03)
        assert after == pytest.approx(0.01, rel=0.2)


def test_the_error_is_that_of_data_left_out(run, urdf, folder):
    columns = log_of(heavier(urdf))
    columns["elbow.effort"] += 0.1 * (columns["time"] > 9.5)
    printed = run("identify", urdf, save(folder / "log.csv", columns), "-o", "new.urdf")
    assert float(re.search(r"(?m)^elbow +\S+ +(\S+)", printed)[1]) == pytest.approx(0.1, rel=0.05)


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_all_else_is_kept(run, urdf, log, codec):
    text = urdf.read_text("utf-8").replace("\n", "\r\n").replace("from the", "from -- the")
    urdf.write_bytes(text.encode(codec))
    new = urdf.with_name("new.urdf")
    run("identify", urdf, log, "-o", new)
    written = new.read_bytes().decode(codec)
    changes = difflib.ndiff(text.split("\r\n"), written.split("\r\n"))
    for line in (line for line in changes if line[0] in "+-"):
        assert re.fullmatch(r". +<(origin|mass|inertia|dynamics) [^<]*/>", line)
    assert 'maker="kept"' in written
    assert manip.Scene(manip.Model.load(new)).shape_count == 2


def test_meshes_are_found_from_the_new_place(run, urdf, log, tmp_path_factory):
    new = tmp_path_factory.mktemp("elsewhere") / "new.urdf"
    assert "absolute paths" in run("identify", urdf, log, "-o", new)
    names = re.findall(r'filename="(?:file://)?(.*?)"', new.read_text("utf-8"))
    assert len(names) == 3
    assert all((new.parent / name).samefile(urdf.parent / "../meshes/block.obj") for name in names)


def test_xacro(run, urdf, xacro, log):
    assert "xacro expanded" in run("identify", xacro, log, "load:=0.01", "-o", "new.urdf")
    assert_is_the_plant("new.urdf", heavier(urdf))
    assert "from the CAD" in Path("new.urdf").read_text("utf-8")


def test_mjcf(run, mjcf, folder):
    plant = heavier(mjcf)
    log = save(folder / "log.csv", log_of(plant, joints=["pan", "shoulder", "forearm_joint"]))
    assert "included files" in run("identify", mjcf, log, "-o", "new.xml")
    assert_is_the_plant("new.xml", plant)
    written = in_mujoco(folder / "new.xml")
    assert written.dof_armature[2] == manip.Model.load("new.xml").describe_coordinate(2).armature
    assert written.key("kept").qpos[2] == 1
    assert "Its joint has no name" in Path("new.xml").read_text()
    assert "holds MJCF" in run("identify", mjcf, log, "-o", "new.urdf")


def test_what_a_file_cannot_hold_is_refused(refused, mjcf, folder):
    plant, text = heavier(mjcf), mjcf.read_text()
    columns = log_of(plant, joints=["pan", "shoulder", "forearm_joint"])
    words = ("identify", mjcf, save(folder / "log.csv", columns), "-o", "new.xml")
    assert "no place for a friction offset" in refused(*words, "--fit", "offset")
    mjcf.write_text(text.replace("<asset>", '<option><flag damper="disable"/></option><asset>'))
    assert "leave 'viscous' out of --fit" in refused(*words)
    loop = '<equality><connect body1="forearm" body2="upper_arm" anchor="1 0 0"/></equality>'
    mjcf.write_text(text.replace("<asset>", loop + "<asset>"))
    assert "--lock its joints, 'forearm_joint'" in refused(*words)
    mjcf.write_text(text.replace('name="pan"', 'name="ball" type="ball" range="0 90"'))
    save(folder / "log.csv", log_of(plant, joints=["ball_rx", "ball_ry", "ball_rz"]))
    assert "--fit inertia" in refused(*words)


def test_only_the_chosen_kinds_change(run, urdf, folder):
    plant = in_mujoco(urdf)
    plant.dof_damping, plant.dof_frictionloss = VISCOUS, COULOMB
    log = save(folder / "log.csv", log_of(plant))
    run("identify", urdf, log, "--fit", "coulomb,viscous", "-o", "new.urdf")
    assert_is_the_plant("new.urdf", plant)
    assert np.array_equal(in_mujoco(folder / "new.urdf").body_mass, plant.body_mass)


def test_a_file_without_inertias(run, urdf, log):
    plant = heavier(urdf)
    urdf.write_text(re.sub(r"(?s)<inertial>.*?</inertial>", "", urdf.read_text("utf-8")), "utf-8")
    run("identify", urdf, log, "-o", "new.urdf")
    assert_is_the_plant("new.urdf", plant)


def test_uneven_times_and_gaps(run, urdf, folder):
    random = np.random.default_rng(2)
    times = np.arange(0, 16, 0.005) + random.uniform(-0.002, 0.002, 3200)
    times = times[(random.random(3200) > 0.05) & (abs(times - 4) > 0.5) & (abs(times - 9) > 0.1)]
    columns = log_of(heavier(urdf), times) | {"time": times + 1.7e9}
    assert "2 gaps" in run("identify", urdf, save(folder / "log.csv", columns), "-o", "new.urdf")
    assert_is_the_plant("new.urdf", heavier(urdf))


def test_held_torques(run, urdf, folder):
    times = np.arange(0, 12, 0.01)
    columns = log_of(heavier(urdf), times)
    middles = log_of(heavier(urdf), times + 0.005)
    columns |= {title: values for title, values in middles.items() if "effort" in title}
    run("identify", urdf, save(folder / "log.csv", columns), "--held-torques", "-o", "new.urdf")
    assert_is_the_plant("new.urdf", heavier(urdf))


def republished(columns, times, word=""):
    """As a logger sees them at its own `times`. Titles without `word` are not included."""
    rows = np.searchsorted(columns["time"], times + 1e-9) - 1
    return {title: x[rows] for title, x in columns.items() if word in title} | {"time": times}


@pytest.mark.parametrize(
    ("robot", "logger", "lost"),
    [(100, 200, 0), (500, 1000, 0), (125, 1000, 0.02), (400, 1000, 0), (190, 200, 0)],
)
def test_a_logger_faster_than_the_robot(run, urdf, folder, robot, logger, lost):
    times = np.arange(0, 12, 1 / robot)
    arrives = np.append(True, np.random.default_rng(2).random(len(times) - 1) >= lost)
    columns = republished(log_of(heavier(urdf), times[arrives]), np.arange(0, 12, 1 / logger))
    printed = run("identify", urdf, save(folder / "log.csv", columns), "-o", "new.urdf")
    assert "repeats samples" in printed
    assert_is_the_plant("new.urdf", heavier(urdf))


@pytest.mark.parametrize("word", ["position", "elbow"])
def test_only_some_columns_repeat(run, urdf, folder, word):
    columns = log_of(heavier(urdf))
    columns |= republished({k: x[::2] for k, x in columns.items()}, columns["time"], word)
    run("identify", urdf, save(folder / "log.csv", columns), "-o", "new.urdf")
    assert_is_the_plant("new.urdf", heavier(urdf))


@pytest.mark.parametrize("repeats", [1, 2])
def test_a_robot_that_rests_repeats_nothing(run, urdf, folder, repeats):
    """It slows to a halt for 3 s, in which its rows are all the same."""
    times = np.arange(0, 16, 0.01)
    away = np.maximum(abs(times - 8) - 1.5, 0)
    side, fade = np.sign(times - 8), np.tanh(away)
    q, v, a = sines(side * (away - fade) + 6)
    rate, change = fade[:, None] ** 2, (2 * side * fade * (1 - fade**2))[:, None]
    tau = torques(heavier(urdf), q, v * rate, a * rate**2 + v * change)
    tau += np.random.default_rng(1).normal(0, 0.01, q.shape) * (away > 0)[:, None]
    columns = dict(zip(log_of(heavier(urdf), times[:1]), [times, *q.T, *tau.T], strict=True))
    columns = republished(columns, np.arange(0, 16, 0.01 / repeats))
    printed = run("identify", urdf, save(folder / "log.csv", columns), "-o", "new.urdf")
    assert "16 s at 100 Hz, with no gaps" in printed
    assert ("repeats samples" in printed) == (repeats > 1)
    assert_is_the_plant("new.urdf", heavier(urdf))


def test_a_coarse_encoder_repeats_nothing(run, urdf, folder):
    columns = log_of(heavier(urdf), np.arange(0, 12, 0.001))
    for title in list(columns)[1:]:
        unit = 2 * np.pi / 4096 if "position" in title else 0.02
        columns[title] = unit * np.round(columns[title] / unit)
    printed = run("identify", urdf, save(folder / "log.csv", columns), "-o", "new.urdf")
    assert "12 s at 1000 Hz" in printed
    assert "log.csv" not in printed


def test_dropouts_are_named_and_left_out(run, urdf, folder):
    columns = log_of(heavier(urdf))
    columns["shoulder.position"][1000] = columns["pan.position"][300:302] = 0
    columns["elbow.effort"][70] = 999
    printed = run("identify", urdf, save(folder / "log.csv", columns), "-o", "new.urdf")
    assert re.findall(r"the (\w+) of '(\w+)' jumps and returns on (.*);", printed) == [
        ("position", "pan", "lines 302, 303"),
        ("position", "shoulder", "line 1002"),
        ("effort", "elbow", "line 72"),
    ]
    assert_is_the_plant("new.urdf", heavier(urdf))


@pytest.mark.parametrize(
    ("size", "angles", "efforts", "joint", "cause"),
    [
        (0.1, 180 / np.pi, 1, "revolute", "on line .*far outside its limits.*--degrees"),
        (0.02, 180 / np.pi, 1, "revolute", "seem to be in degrees"),
        (1, 180 / np.pi, 1, "continuous", "20 rad/s.*--degrees"),
        (1, 1, 10, "revolute", r"efforts are 1\d\.?\d* times what the file predicts"),
        (1, 1, 0.1, "revolute", r"efforts are 0\.1\d* times what the file predicts"),
    ],
)
def test_an_implausible_fit_needs_force(
    run, refused, urdf, folder, size, angles, efforts, joint, cause
):
    times = np.arange(0, 12, 0.005)
    q, v, a = (size * x for x in sines(times))
    values = [times, *(angles * q.T), *(efforts * torques(heavier(urdf), q, v, a).T)]
    columns = dict(zip(log_of(heavier(urdf), times[:1]), values, strict=True))
    urdf.write_text(urdf.read_text("utf-8").replace("revolute", joint), "utf-8")
    words = ("identify", urdf, save(folder / "log.csv", columns), "-o", "new.urdf")
    assert re.search(f"{cause}.*--force", refused(*words))
    assert re.search(f"warning: .*{cause}", run(*words, "--force"))


def test_efforts_without_gravity(refused, urdf, folder):
    plant = heavier(urdf)
    plant.opt.gravity = 0
    log = save(folder / "log.csv", log_of(plant))
    assert "seem to lack gravity" in refused("identify", urdf, log, "-o", "new.urdf")


@pytest.mark.parametrize(("armature", "damping"), [(1e-4, 2e-3), (1e-2, 0.1)])
def test_an_actuator_with_its_own_rotor(run, mjcf, folder, armature, damping):
    """The first leaves the joint a part of the fit, and the second is more than all of it."""
    plant = heavier(mjcf)
    log = save(folder / "log.csv", log_of(plant, joints=["pan", "shoulder", "forearm_joint"]))
    motor = f'<default><motor armature="{armature}"/></default><actuator>'
    motor += f'<motor joint="pan" gear="10" damping="{damping}"/></actuator>'
    mjcf.write_text(mjcf.read_text().replace("<asset>", motor + "<asset>"))
    run("identify", mjcf, log, "-o", "new.xml")
    written = in_mujoco(folder / "new.xml")
    assert written.actuator_damping[0] == (damping if damping < 0.1 else 0)
    error = torques(written, *OTHER_MOTION) - torques(plant, *OTHER_MOTION)
    assert np.sqrt(np.mean(error**2)) < 0.01


def test_a_plot_replaces_only_a_plot(run, refused, urdf, log):
    Image.new("RGB", (4, 4)).save("new.png")
    words = ("identify", urdf, log, "-o", "new.urdf")
    assert "new.png exists and is no earlier plot" in refused(*words)
    run(*words, "--plot", "new.png")
    assert "base parameters" not in run(*words)


def test_a_joint_without_a_column(run, refused, urdf, folder):
    plant, times = heavier(urdf), np.arange(0, 12, 0.005)
    q, v, a = sines(times)
    q[:, 1], v[:, 1], a[:, 1] = 0.7, 0, 0
    tau, columns = torques(plant, q, v, a), {"time": times}
    for i in (0, 2):
        columns |= {f"{JOINTS[i]}.position": q[:, i], f"{JOINTS[i]}.effort": tau[:, i]}
    words = ("identify", urdf, save(folder / "log.csv", columns), "-o", "new.urdf")
    assert "--lock shoulder=POSITION" in refused(*words)
    run(*words, "--lock", "shoulder=0.7")
    model = manip.Model.load("new.urdf")
    assert model.coordinate_names == JOINTS
    assert model.describe_coordinate("elbow").viscous == pytest.approx(VISCOUS[2], rel=0.03)
    assert model.describe_coordinate("shoulder").viscous == 0.5


def test_logs_that_give_no_model(refused, urdf, folder):
    good = log_of(heavier(urdf))

    def changed(word, change):
        return {title: change(x) if word in title else x for title, x in good.items()}

    for columns, cause in (
        (changed("position", np.degrees), "seem to be in degrees"),
        (changed("elbow.effort", np.negative), "of 'elbow': check"),
        (changed("shoulder.effort", np.negative), "'shoulder'"),
        (changed("pan.effort", np.negative), "'pan'"),
        (changed("elbow.position", np.negative), "check signs"),
        (changed("effort", np.zeros_like), "anything but zeros"),
        (changed("position", np.zeros_like), "hardly move"),
        (changed("time", lambda t: 1000 * t), "time [ms]"),
        (changed("", lambda x: x[:100]), "too short"),
    ):
        assert cause in refused("identify", urdf, save(folder / "log.csv", columns), "-o", "n.urdf")


def test_no_input_is_overwritten(refused, urdf, xacro, mjcf, log, folder):
    os.symlink(urdf, "soft.urdf")
    os.link(urdf, "hard.urdf")
    os.symlink(log, "new.png")
    os.symlink(urdf.parent, "linked")
    for name in (urdf, log, "soft.urdf", "hard.urdf", "linked/arm.urdf", "new.urdf"):
        assert "is the input" in refused("identify", urdf, log, "-o", name)
    assert "is the input" in refused("identify", urdf, log, "-o", "linked/../meshes/block.obj")
    assert "is the input" in refused("identify", xacro, log, "-o", urdf)
    assert "is the input" in refused("identify", mjcf, log, "-o", mjcf.parent / "parts/forearm.xml")
    assert "no regular file" in refused("identify", urdf, log, "-o", "robots")
    assert "no folder" in refused("identify", urdf, log, "-o", "none/new.urdf")
    assert "would both be" in refused("identify", urdf, log, "-o", "a.png")


def test_a_full_disk_leaves_the_old_files(refused, urdf, log, monkeypatch):
    Path("new.urdf").write_text("old")
    Path("new.png").write_text("old")
    calls = []

    def fail_the_second(_):
        calls.append(1)
        if len(calls) == 2:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail_the_second)
    words = ("identify", urdf, log, "-o", "new.urdf", "--plot", "new.png")
    assert "cannot write new.urdf: No space" in refused(*words)


def test_a_file_that_would_load_as_another_model_is_not_written(refused, urdf, log, monkeypatch):
    monkeypatch.setattr("manip._robot.write_dynamics.set_inertias", lambda *_: None)
    line = refused("identify", urdf, log, "-o", "new.urdf")
    assert re.search(r"fitted 'turret\..*nothing is written", line)


def test_odd_names(run, urdf, folder):
    name = r"=é $\x$ <b>"
    plant = heavier(urdf)
    urdf.write_text(urdf.read_text("utf-8").replace("elbow", name.replace("<", "&lt;")), "utf-8")
    log = save(folder / "log.csv", log_of(plant, joints=["pan", "shoulder", f"'{name}"]))
    assert name in run("identify", urdf, log, "-o", "new.urdf")
    assert_is_the_plant("new.urdf", plant)


def test_the_log_of_the_demo(run, refused):
    """Its arm is on a planar base, and its columns are `JOINT position` and `JOINT command`.
    The robot adds gravity to those commands, so they give no masses."""
    examples = ROOT / "build/release/examples"
    subprocess.run([examples / "demo"], check=True, capture_output=True)
    arm = ROOT / "examples/robots/arm7.urdf"
    words = ("identify", arm, examples / "demo.csv", "-o", "new.urdf")
    assert re.search("the fit gives 'link.*--force", refused(*words))
    printed = run(*words, "--force")
    assert "commands are taken as torques" in printed
    before, after = map(float, re.search(r"(?m)^joint2 +(\S+) +(\S+)", printed).groups())
    assert after < before / 5
    assert manip.Model.load("new.urdf").nv == 7
