"""The viewer, in Chromium. Its pages come from the test's own server, and no name resolves."""

import io
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import manip
import mujoco
import numpy as np
import pytest
import trimesh
from manip._robot.robot import Robot
from manip._robot.shapes import visual_shapes
from manip._view.meshes import triangles
from manip.viewer import Viewer
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from bench import ROOT, in_mujoco, save

WIDTH, HEIGHT, PANEL = 900, 700, 330
PATIENCE = 60  # s; the page is drawn without a graphics card
expect.set_options(timeout=1000 * PATIENCE)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=[
                "--enable-unsafe-swiftshader",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            ],
        )


@pytest.fixture
def page(browser):
    """It must ask for nothing beyond this machine, and run into no error."""
    page, faults = browser.new_page(viewport={"width": WIDTH, "height": HEIGHT}), []
    page.set_default_timeout(1000 * PATIENCE)
    page.on(
        "request", lambda r: re.match(r"http(?!://127\.0\.0\.1:)", r.url) and faults.append(r.url)
    )
    page.on("pageerror", lambda error: faults.append(error))
    yield page
    page.close()
    assert faults == []


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def open_page(page, url):
    page.goto(url)
    page.get_by_text("Collision shapes").wait_for()
    for notice in page.locator(".mantine-Notification-closeButton").all():
        notice.click()


def row(page, label):
    return page.get_by_text(label, exact=True).locator("xpath=ancestor::div[.//input][1]")


def type_number(page, label, number):
    box = row(page, label).locator("input:visible")
    box.fill(str(number))
    box.press("Enter")


def pixels(page, color):
    """The x and y of those in the scene that are clearly red, or orange."""
    picture = page.screenshot(clip={"x": 0, "y": 0, "width": WIDTH - PANEL, "height": HEIGHT})
    r, g, b = np.array(Image.open(io.BytesIO(picture)).convert("RGB"), dtype=int).T
    masks = {
        "red": (r > 120) & (r > 2.5 * g) & (r > 2.5 * b),
        "orange": (r > b + 40) & (g > b + 15),
    }
    return np.argwhere(masks[color])


def on_screen(viewer, point):
    """By the pinhole camera that the browser reports."""
    (client,) = viewer.server.get_clients().values()
    camera = client.camera
    pose = manip.pose_from_quaternion(camera.position, np.roll(camera.wxyz, -1))
    x, y, z, _ = manip.pose_invert(pose) @ [*point, 1]
    focal = HEIGHT / 2 / np.tan(camera.fov / 2)
    return np.array([HEIGHT * camera.aspect, HEIGHT]) / 2 + focal * np.array([x, y]) / z


def forearm(plant, q, along):
    data = mujoco.MjData(plant)
    data.qpos = q
    mujoco.mj_kinematics(plant, data)
    return data.body("forearm").xpos + along * data.body("forearm").xmat[::3]


def shows_forearm_at(page, viewer, point):
    red = pixels(page, "red")
    return len(red) > 500 and np.linalg.norm(red.mean(axis=0) - on_screen(viewer, point)) < 12


def test_sliders_layers_and_handle(page, urdf):
    plant = in_mujoco(urdf)
    with Viewer(urdf, port=0) as viewer:
        assert viewer.warnings == []
        open_page(page, viewer.url)
        page.get_by_label("Show handle").click()
        until(lambda: shows_forearm_at(page, viewer, forearm(plant, [0, 0, 0], 0.15)))

        track = row(page, "elbow").locator(".mantine-Slider-track").bounding_box()
        page.mouse.click(track["x"] + 0.25 * track["width"], track["y"] + track["height"] / 2)
        until(lambda: abs(viewer.q[2] + 1.25) < 0.2)
        type_number(page, "shoulder", 0.5)
        until(lambda: viewer.q[1] == 0.5)
        until(lambda: shows_forearm_at(page, viewer, forearm(plant, viewer.q, 0.15)))

        before = len(pixels(page, "orange"))
        page.get_by_label("Collision shapes").click()
        until(lambda: len(pixels(page, "orange")) > before + 2000)

        # The handle's x axis runs along the forearm. Its arrow is pushed 6 cm back.
        page.get_by_label("Show handle").click()
        goal, grip, release = (forearm(plant, viewer.q, x) for x in (0.24, 0.44, 0.38))
        page.screenshot()
        page.mouse.move(*on_screen(viewer, grip))
        page.mouse.down()
        page.mouse.move(*on_screen(viewer, release), steps=3)
        page.mouse.up()
        until(lambda: np.linalg.norm(forearm(plant, viewer.q, 0.3) - goal) < 0.003)
        expect(row(page, "Distance").locator("input")).to_have_value(re.compile(r"0\.\d mm"))

        page.get_by_label("Frames", exact=True).click()
        page.get_by_label("Frame names").click()
        page.screenshot(path=ROOT / "build/viewer.png")


def listening_addresses(port):
    """From the kernel's tables, in which 127.0.0.1 is 0100007F."""
    tables = "".join(path.read_text() for path in Path("/proc/net").glob("tcp*"))
    return re.findall(rf"(?m)^ *\d+: (\w+):{port:04X} \S+ 0A ", tables)


def test_the_command_replays_a_log_and_names_stay_text(page, urdf, folder):
    name = "**a**/<b>b</b>[c](d){1+1}"
    text = urdf.read_text("utf-8").replace("shoulder", name.replace("<", "&lt;"))
    urdf.write_text(text.replace("tool", name.replace("<", "&lt;")), "utf-8")
    times = np.arange(0, 400, 0.5)
    log = save(folder / "log.csv", {"time": times + 1e9, f"{name}.position": times / 400})
    command = [sys.executable, "-m", "manip", "view", urdf, log, "--port", "0"]
    # A background job ignores SIGINT, and so would its children.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            url, port = re.search(r"http://127\.0\.0\.1:(\d+)", process.stdout.readline()).group(
                0, 1
            )
            assert listening_addresses(int(port)) == ["0100007F"]
            open_page(page, url)
            position = row(page, name).locator("input:visible")
            expect(position).not_to_have_value(position.input_value())
            page.get_by_label("Play").click()
            heights = []
            for seconds in (20, 300):
                type_number(page, "Time (s)", seconds)
                expect(position).to_have_value(str(seconds / 400))
                heights.append(np.median(pixels(page, "red")[:, 1]))
            assert heights[1] < heights[0] - 100
            expect(row(page, "Frame").locator("input:visible")).to_have_value(name)
            assert page.locator("strong, b, a[href=d]").count() == 0
            process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()


def test_a_script_moves_a_model(urdf, monkeypatch):
    monkeypatch.setattr("viser._viser.ViserTunnel", None)
    model = manip.Model.load(urdf, base=manip.BASE_FLOATING)
    with Viewer(model, visuals=urdf, port=0) as viewer:
        assert viewer.server.request_share_url() is None
        q = model.configuration_random(1)
        viewer.show(q)
        assert np.array_equal(viewer.q, q)
        for bad in (q[1:], q * np.nan, 0 * q):
            with pytest.raises(ValueError, match="q"):
                viewer.show(bad)
        viewer.replay([5, 5.1, 100], [q, model.configuration_neutral(), q])
        until(lambda: viewer.q[6] == 1)
        port = viewer.server.get_port()
    assert listening_addresses(port) == []


def test_the_handle_of_a_floating_robot_keeps_base_and_limits(urdf):
    from manip._view.follower import Follower

    model = manip.Model.load(urdf, base=manip.BASE_FLOATING)
    state, start = manip.State(model), np.array([1, 2, 3, 0.6, 0, 0, 0.8, 0.1, 0.2, 1])
    state.set([*start[:7], 0.5, 0.7, 0.6])
    q = Follower(model, "tool", start).advance(state.frame_pose("tool"), 3)
    assert q == pytest.approx([*start[:7], 0.5, 0.7, 0.6], abs=1e-4)
    state.set([*start[:7], 0.1, 2, 0.3])
    q = Follower(model, "tool", start).advance(state.frame_pose("tool"), 3)
    assert 1.45 < q[8] <= 1.5


def bounds(shape):
    return np.ravel(trimesh.util.concatenate(triangles(shape, as_hull=False)).bounds)


def test_mjcf_shows_what_mujoco_shows(mjcf):
    capsule, block = visual_shapes(Robot(mjcf)).found
    assert (capsule.link, block.link, block.color) == ("upper_arm", "forearm", [1, 0, 0, 1])
    assert bounds(capsule) == pytest.approx([-0.04, -0.04, -0.04, 0.44, 0.04, 0.04], abs=1e-3)
    assert bounds(block) == pytest.approx([0, -0.03, -0.03, 0.3, 0.03, 0.03])


def test_a_mesh_in_millimetres_and_a_broken_one(urdf):
    dae = trimesh.exchange.dae.export_collada(trimesh.creation.box([1000, 1000, 1000])).decode()
    (urdf.parent / "mm.dae").write_text(dae.replace("<up_axis>", '<unit meter="0.001"/><up_axis>'))
    (urdf.parent / "broken.dae").write_text(dae[:200])
    text = urdf.read_text("utf-8").replace("../meshes/block.obj", "broken.dae", 1)
    urdf.write_text(text.replace("../meshes/block.obj", "mm.dae"), "utf-8")
    block = visual_shapes(Robot(urdf)).found[-1]
    assert bounds(block) == pytest.approx([0, -0.03, -0.03, 0.3, 0.03, 0.03])
    with Viewer(urdf, port=0) as viewer:
        assert ["broken.dae cannot be shown" in text for text in viewer.warnings] == [True]


def test_the_program_of_the_manual(monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr(Viewer, "wait", lambda _: None)
    monkeypatch.setitem(Viewer.__init__.__kwdefaults__, "port", 0)
    page = (ROOT / "docs/guide/command-line.md").read_text("utf-8")
    exec(re.search(r"```py\n(.*?)```", page, re.S)[1], names := {})
    assert np.array_equal(names["viewer"].q, names["state"].get()[0])
