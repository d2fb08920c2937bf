"""The installed command: each subcommand runs on a xacro file, and gives what the data hold."""

import re
import signal
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path

import manip
import numpy as np

MANIP = Path(sys.executable).with_name("manip")
ARM = Path("examples/robots/arm7.urdf")


def run(*words: str) -> str:
    return subprocess.check_output([MANIP, *words], text=True)


def measure() -> None:
    """The arm has one more unit of viscous friction than its file, and a joint's zero is off."""
    model = manip.Model.load(ARM)
    state, rates, rows = manip.State(model), 1 + 0.23 * np.arange(7), []
    for time in np.arange(0, 15, 0.01):
        q, v = np.sin(rates * time), rates * np.cos(rates * time)
        state.set(q, v)
        tau = state.inverse_dynamics(-(rates**2) * q) + state.friction_forces() + v
        state.set(q + 0.01 * np.eye(7)[3])
        rows.append([time, *q, *tau, *state.frame_pose("tool")[:3, 3]])
    titles = [
        f"{name}.{kind}" for kind in ("position", "effort") for name in model.coordinate_names
    ]
    header = ",".join(["time", *titles, *"xyz"])
    np.savetxt("log.csv", rows, delimiter=",", header=header)
    np.savetxt("poses.csv", rows[::30], delimiter=",", header=header)


def check_view() -> None:
    words = [MANIP, "view", "arm.xacro", "log.csv", "--port", "0"]
    # A background job ignores SIGINT, and so would its children.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as viewer:
        try:
            connection = HTTPConnection(re.search(r"127\.0\.0\.1:\d+", viewer.stdout.readline())[0])
            connection.request("GET", "/")
            assert b"<html" in connection.getresponse().read()
            viewer.send_signal(signal.SIGINT)
            assert viewer.wait(60) == 0
        finally:
            viewer.kill()


measure()
Path("arm.xacro").write_text(ARM.read_text("utf-8").replace('"3.5"', '"${7 / 2}"'), "utf-8")
assert "7 coordinates, 9 frames, 19 kg" in run("check", "arm.xacro")
check_view()
run("identify", "arm.xacro", "log.csv", "-o", "identified.urdf")
assert abs(manip.Model.load("identified.urdf").describe_coordinate("joint2").viscous - 1.8) < 0.02
printed = run("calibrate", "identified.urdf", "poses.csv", "--frame", "tool", "-o", "new.urdf")
before, after = map(float, re.findall(r"left out +(\S+)", printed))
assert after < 0.01 and before > 0.1
assert Path("identified.png").exists() and Path("new.png").exists()
print("The four subcommands run.")
