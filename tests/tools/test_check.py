"""manip check, and what all subcommands share: the formats, and how they fail."""

import os
import re
import subprocess
import sys

import pytest


@pytest.fixture
def warnings(run, urdf):
    """Those for the arm with rotors, after some replacements."""
    text = urdf.read_text("utf-8")
    text = re.sub(r"(?:<dynamics.*?>\s*)?</joint>", '<dynamics armature="0.1"/></joint>', text)

    def warnings(*replacements):
        changed = text
        for old, new in replacements:
            changed, count = re.subn(old, new, changed, flags=re.S)
            assert count
        urdf.write_text(changed, "utf-8")
        return re.findall(r"(?m)^warning: (.*)", run("check", urdf))

    return warnings


def test_the_tree(run, urdf):
    lines = [" ".join(line.split()) for line in run("check", urdf).splitlines()]
    assert lines[:7] == [
        "3 coordinates, 5 frames, 5 kg, fixed base",
        "",
        "foot",
        "turret 2 kg pan turns -2.5 to 2.5 rad, 3 rad/s, 50 N m",
        "upper_arm 2 kg shoulder turns -1.5 to 1.5 rad, 3 rad/s, 50 N m",
        "forearm 1 kg elbow turns -2.5 to 2.5 rad, 3 rad/s, 20 N m",
        "tool",
    ]


def test_a_sound_file_has_no_warning(warnings):
    assert warnings() == []


BALL = r'\g<0><collision><origin xyz="{}"/><geometry><sphere radius="{}"/></geometry></collision>'


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ('izz="0.03"', 'izz="0.3"', "'upper_arm' has an impossible inertia"),
        ("<inertial>\\s*<!--.*?</inertial>", "", "have no mass: 'turret'"),
        ('ixx="0.001" iyy="0.008" izz="0.008"', 'ixx="0" iyy="0" izz="0"', "centre: 'forearm'"),
        ('ixx="0.001" iyy="0.008" izz="0.008"', 'ixx="1e3" iyy="8e3" izz="8e3"', "mm²: 'forearm'"),
        ('<limit lower="-1.5".*?>', "", "'shoulder' has no <limit>"),
        ('lower="-1.5" upper="1.5"', 'lower="-90" upper="90"', "degrees: 'shoulder'"),
        (
            r'(velocity="3"/>\s*)<dynamics[^>]*>(</joint>\s*<link name="f)',
            r"\1\2",
            "rotor.*'elbow'",
        ),
        (r"\.\./meshes/block", "../meshes/gone", "1 visual mesh is missing.*gone.obj"),
        ("n/meshes/block", "n/meshes/gone", "1 collision mesh is missing.*--search-path"),
        ('radius="0.04"', 'radius="wide"', "line 4.*<visual> of link 'upper_arm'.*wide"),
        ("<box ", "<cone ", "<cone> is no box"),
        ("<collision>.*?</collision>", "", "no link has a collision shape"),
        ('<link name="upper_arm">', BALL.format("0 0 0", 0.3), "'foot' and 'upper_arm' always"),
        ('<link name="upper_arm">', BALL.format("0.02 0 0", 0.219), "'upper_arm' collide in 9"),
    ],
)
def test_each_fault_has_its_warning(warnings, old, new, warning):
    (found,) = warnings((old, new))
    assert re.search(warning, found)


def test_a_continuous_joint_without_limits(warnings):
    found = warnings(
        ('"elbow" type="revolute"', '"elbow" type="continuous"'), ('<[^<]*"20".*?>', "")
    )
    assert [re.search("no (.*) limit.*'elbow'", text)[1] for text in found] == ["speed", "effort"]


def test_an_effort_that_cannot_hold_the_arm(warnings):
    """The level forearm needs 1 kg x 9.81 m/s² x 0.15 m."""
    assert warnings(('effort="20"', 'effort="1.48"')) == []
    (found,) = warnings(('effort="20"', 'effort="1.4"'))
    assert float(re.search(r"'elbow'.*up to (\S+)", found)[1]) == pytest.approx(1.4715, rel=1e-3)


def test_xacro(run, refused, xacro, folder):
    assert "5.2 kg" in run("check", xacro)
    assert "6 kg" in run("check", xacro, "load:=0.5")
    assert re.search(
        r"\(expanded\), line \d+: link 'load'.*negative", refused("check", xacro, "load:=-1")
    )
    assert "'heavy' is not defined" in refused("check", xacro, "load:=heavy")
    moved = xacro.rename(folder / xacro.name)
    assert "no package 'arm_description'" in refused("check", moved)
    assert "missing" not in run("check", moved, "--search-path", f"robots:{xacro.parent}")


def test_a_misspelt_argument_of_xacro(refused, xacro):
    assert "no argument 'laod', only 'load'" in refused("check", xacro, "laod:=1")


@pytest.mark.parametrize("codec", ["cp1252", "utf-16", "utf-8-sig"])
def test_xacro_and_its_includes_in_other_encodings(run, urdf, xacro, codec):
    for path in (urdf, xacro):
        path.write_bytes(path.read_text("utf-8").replace('"tool"', '"Müller"').encode(codec))
    assert "\nMüller\n" in run("check", xacro)


def test_a_robot_from_a_pipe(run, urdf, monkeypatch):
    monkeypatch.chdir(urdf.parent)
    output, intake = os.pipe()
    os.write(intake, urdf.read_bytes())
    os.close(intake)
    assert run("check", f"/dev/fd/{output}") == run("check", urdf)
    os.close(output)


def test_options_that_would_do_nothing(run, refused, urdf, folder):
    urdf.write_text(re.sub(r"(?s)<collision>.*?</collision>", "", urdf.read_text("utf-8")), "utf-8")
    assert "'none', which is no folder" in refused("check", urdf, "--search-path", "robots:none")
    words, rule = (
        ("check", urdf, "--srdf", "a.srdf"),
        '<disable_collisions link1="foot" link2="{}"/>',
    )
    assert "a.srdf: No such file" in refused(*words)
    (folder / "a.srdf").write_text(f"<robot>{rule.format('leg')}</robot>")
    assert "another robot's: this one has no link 'leg'" in refused(*words)
    (folder / "a.srdf").write_text(f"<robot>{rule.format('leg')}{rule.format('tool')}</robot>")
    assert "the robot lacks: 'leg'" in run(*words)


def test_one_is_singular(run, urdf):
    urdf.write_text(urdf.read_text("utf-8").replace("revolute", "fixed", 2), "utf-8")
    assert run("check", urdf).startswith("1 coordinate, ")


def test_only_a_file_named_xacro_is_evaluated(refused, xacro):
    assert "xacro" in refused("check", xacro.rename(xacro.with_name("loaded.urdf")))


def test_mjcf(run, mjcf):
    printed = run("check", mjcf)
    assert "3 coordinates, 4 frames, 6 kg" in printed
    assert re.findall("warning: these joints have no (.*?) limit", printed) == ["speed", "effort"]
    assert printed.endswith("2 warnings\n")


def test_mjcf_may_let_links_collide(run, mjcf):
    text = mjcf.read_text().replace("<frame ", '<body name="room"><geom size="5"/></body><frame ')
    for old, new, warns in (
        ("", "", True),
        ('size="5"', 'size="5" contype="2" conaffinity="2"', False),
        ("<asset>", '<contact><exclude body1="forearm" body2="room"/></contact><asset>', False),
    ):
        mjcf.write_text(text.replace(old, new))
        assert ("'room' and 'forearm' always collide" in run("check", mjcf)) == warns


def test_a_name_cannot_steer_the_terminal(run, urdf):
    urdf.write_text(urdf.read_text("utf-8").replace("turret", "a&#10;b&#155;2J"), "utf-8")
    assert r"a\nb\x9b2J" in run("check", urdf)


def test_failures(refused, urdf):
    assert "none.urdf" in refused("check", "none.urdf")
    assert "none.xacro" in refused("check", "none.xacro")
    assert "robots" in refused("check", "robots")
    assert "none.srdf" in refused("check", urdf, "--srdf", "none.srdf")
    assert "none.csv: No such file" in refused("view", urdf, "none.csv")
    urdf.write_text(urdf.read_text("utf-8").replace('"2"', '"2,5"'), "utf-8")
    assert re.search("line 27.*2,5", refused("check", urdf))


def python(*words):
    return subprocess.run([sys.executable, *map(str, words)], capture_output=True, text=True)


def test_a_wrong_command_line_is_one_line():
    for words in ([], ["chek"], ["identify", "a.urdf", "a.csv"]):
        result = python("-m", "manip", *words)
        assert (result.returncode, result.stderr.count("\n")) == (2, 1)


def test_without_the_extra(urdf, xacro):
    absent = ["matplotlib", "scipy", "tqdm", "trimesh", "viser", "xacro"]
    program = f"import runpy, sys; sys.modules.update(dict.fromkeys({absent})); "
    program += "runpy.run_module('manip', run_name='__main__')"
    assert python("-c", program, "check", urdf).returncode == 0
    for words in (["check", xacro], ["view", urdf], ["identify", urdf, "log.csv", "-o", "n.urdf"]):
        result = python("-c", program, *words)
        assert result.returncode == 1
        assert re.fullmatch(r'manip: .*pip install "libmanip\[tools\]"\n', result.stderr)
