import shutil
from pathlib import Path

import pytest
from manip._command.main import main

from bench import OUTSIDE, snapshot

collect_ignore = [] if OUTSIDE else ["test_outside_data.py"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working directory, with a copy of the robots."""
    shutil.copytree(Path(__file__).with_name("robots"), tmp_path / "robots")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def urdf(folder):
    return folder / "robots/arm_description/urdf/arm.urdf"


@pytest.fixture
def xacro(urdf):
    return urdf.with_name("loaded.urdf.xacro")


@pytest.fixture
def mjcf(folder):
    return folder / "robots/mjcf/arm.xml"


@pytest.fixture
def run(capsys):
    """Runs the command, which must succeed, and gives all that it printed."""

    def run(*words):
        status = main(list(map(str, words)))
        printed = "".join(capsys.readouterr())
        assert status == 0, printed
        return printed

    return run


@pytest.fixture
def refused(capsys, folder):
    """Runs the command, which must fail and change no file, and gives its one line."""

    def refused(*words):
        before = snapshot(folder)
        assert main(list(map(str, words))) == 1
        lines = capsys.readouterr().err.splitlines()
        (line,) = [line for line in lines if not line.startswith("warning: ")]
        assert snapshot(folder) == before
        return line

    return refused
