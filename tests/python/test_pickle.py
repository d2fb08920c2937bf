"""Pickled and copied models against their originals."""

import copy
import multiprocessing
import pickle
import struct
import zlib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import manip
import numpy as np
import pytest
from rig import ARM, ROBOTS, ROOT, close, noise, state_at

# Each was written once from described(), and never again: users have such files.
STORED = {
    version: ROOT / "tests" / "data" / f"model-version-{version}.pickle" for version in (1, 2)
}

FOUR_BAR = """<mujoco>
  <worldbody>
    <body name="crank"><joint name="crank" axis="0 1 0" range="-60 80"/>
      <geom type="capsule" size="0.02" fromto="0 0 0 0 0 0.2"/>
      <body name="coupler" pos="0 0 0.2" euler="0 0 5"><joint name="knee" axis="0 1 0"/>
        <geom type="cylinder" size="0.03" fromto="0 0 0 0.4 0 0"/>
        <body name="left" pos="0.1 0 0.1"><joint name="left" type="slide"/>
          <geom type="box" size="0.01 0.02 0.03"/></body>
        <body name="right" pos="0.3 0 0.1"><joint name="right" type="slide"/>
          <geom size="0.02"/></body>
      </body>
    </body>
    <body name="rocker" pos="0.4 0 0"><joint name="rocker" axis="0 1 0"/>
      <geom type="capsule" size="0.02" fromto="0 0 0 0 0 0.2"/></body>
  </worldbody>
  <contact><exclude body1="coupler" body2="rocker"/></contact>
  <equality><connect body1="coupler" body2="rocker" anchor="0.4 0 0"/></equality>
  <actuator><motor joint="crank"/></actuator>
</mujoco>"""

WRIST = """<robot name="wrist">
  <link name="cuff"/><link name="hand"/>
  <joint name="wrist" type="revolute"><parent link="cuff"/><child link="hand"/>
    <limit lower="-2" upper="2" effort="9" velocity="3" acceleration="4" deceleration="5" jerk="6"/>
    <safety_controller soft_lower_limit="-1" soft_upper_limit="1.5" k_velocity="1"/>
  </joint>
</robot>"""


def described(base: int = manip.BASE_FLOATING, version: int = 2) -> manip.Model:
    """A model with something in every field that this version of a description has."""
    builder = manip.Builder.parse(FOUR_BAR)
    builder.attach(manip.Builder.parse(WRIST), None, "rocker", manip.pose_exp(noise(6)))
    builder.set_inertia("hand", 0.4, [0.01, 0.02, 0.03], np.diag([0.002, 0.003, 0.004]))
    builder.set_fluid(
        "coupler",
        added_mass=np.diag([1, 2, 3, 0.1, 0.2, 0.3]),
        displaced_mass=0.7,
        center_of_buoyancy=[0.1, 0.02, 0.03],
        linear_drag=np.arange(1, 7),
        quadratic_drag=np.arange(7, 13),
        linear_drag_matrix=np.arange(36).reshape(6, 6) * (version >= 2),
        quadratic_drag_matrices=np.arange(216).reshape(6, 6, 6) * (version >= 2),
    )
    builder.couple("right", ["left", "knee"], [-1, 0.01], 0.02)
    builder.set_order(["wrist", "rocker"])
    builder.set_spring("knee", 3, 0.5)
    builder.set_friction("crank", 0.1, 0.2, 0.03)
    builder.set_efficiency("crank", 0.9, 0.8)
    builder.set_armature("rocker", 0.04)
    builder.set_gravity([0.1, 0.2, -3.7])
    return builder.compile(base=base, command_limits=True)


def facts(model: manip.Model) -> list[object]:
    return [
        (model.base, model.coordinate_names, model.frame_names, model.warnings),
        [tuple(model.describe_coordinate(i)) for i in range(model.nv)],
        [(model.frame_parent(name), model.frame_joint(name)) for name in model.frame_names],
        np.array(model.limits()).tolist(),
    ]


def results(model: manip.Model) -> list[np.ndarray]:
    q = model.configuration_integrate(model.configuration_neutral(), noise(model.nv), 0.3)
    state = state_at(model, q, noise(model.nv, seed=1))
    found = [state.frame_pose(name) for name in model.frame_names]
    found += [state.inverse_dynamics(noise(model.nv, seed=2)), state.mass_matrix()]
    found += [state.friction_forces(), state.spring_forces()]
    scene = manip.Scene(model)
    scene.add_sphere(manip.pose_from_rpy([1, 1, 1]), 0.1)
    found += scene.distances(state, 10, capacity=256)
    loops = manip.ConstraintSet(model)
    if loops.add_loops():
        found.append(loops.constraint_assemble(q))
    return found


def assert_same(found: manip.Model, original: manip.Model, tolerance: float = 0) -> None:
    assert facts(found) == facts(original)
    for value, expected in zip(results(found), results(original), strict=True):
        close(value, expected, tolerance)


def test_the_described_model_has_what_the_tests_count_on() -> None:
    model = described()
    assert model.warnings
    assert model.describe_coordinate("wrist").jerk_limit == 6
    assert manip.ConstraintSet(model).add_loops() == 1
    assert not manip.Scene(model).checks_links("coupler", "rocker")


@pytest.mark.parametrize("base", [manip.BASE_FIXED, manip.BASE_PLANAR, manip.BASE_FLOATING])
def test_a_copy_is_whole(base: int) -> None:
    model = described(base)
    copies = [pickle.loads(pickle.dumps(model, p)) for p in range(pickle.HIGHEST_PROTOCOL + 1)]
    for other in [*copies, copy.copy(model), copy.deepcopy(model)]:
        assert_same(other, model)
        assert other.serialize() == model.serialize()
    assert_same(
        manip.Builder.from_model(copies[0]).compile(base=base),
        manip.Builder.from_model(model).compile(base=base),
    )


@pytest.mark.parametrize("version", STORED)
def test_a_stored_pickle_still_opens(version: int) -> None:
    assert_same(pickle.loads(STORED[version].read_bytes()), described(version=version), 1e-9)


def test_it_needs_its_meshes_but_not_its_file(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    (tmp_path / "tip.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\n")
    mesh = '<collision><geometry><mesh filename="tip.obj"/></geometry></collision>'
    text = WRIST.replace('<link name="hand"/>', f'<link name="hand">{mesh}</link>')
    (tmp_path / "wrist.urdf").write_text(text)
    monkeypatch.chdir(tmp_path)
    stored = pickle.dumps(manip.Model.load("wrist.urdf"))
    (tmp_path / "wrist.urdf").unlink()
    monkeypatch.chdir(ROBOTS)
    assert manip.Scene(pickle.loads(stored)).shape_count == 1
    (tmp_path / "tip.obj").unlink()
    model = pickle.loads(stored)
    with pytest.raises(manip.Error, match=r"tip\.obj"):
        manip.Scene(model)


def test_a_worker_process_gets_a_model() -> None:
    model = manip.Model.load(ARM, base=manip.BASE_PLANAR)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(facts, model).result(timeout=120) == facts(model)


def test_damage_is_refused() -> None:
    data = described().serialize()
    for i in range(len(data)):
        for damaged in data[:i], data[:i] + bytes([data[i] ^ 16]) + data[i + 1 :]:
            with pytest.raises(manip.Error, match="serialized model"):
                manip.Model.deserialize(damaged)


def test_a_later_version_is_refused_by_name() -> None:
    data = described().serialize()
    with pytest.raises(manip.Error, match=r"version 1000.*newer libmanip") as caught:
        manip.Model.deserialize(data[:8] + struct.pack("<i", 1000) + data[12:])
    assert caught.value.status == manip.ERROR_UNSUPPORTED


def test_wrong_fields_under_a_right_checksum_do_not_crash() -> None:
    body = described(manip.BASE_PLANAR).serialize()[:-4]
    outcomes = set()
    (text_length,) = struct.unpack_from("<i", body, 40)
    for i in [*range(12, 48, 4), *range(44 + text_length, len(body) - 3, 4)]:
        for value in -1, 0, 1, 4, 2**31 - 1:
            changed = body[:i] + struct.pack("<i", value) + body[i + 4 :]
            try:
                manip.Model.deserialize(changed + struct.pack("<I", zlib.crc32(changed)))
                outcomes.add("opened")
            except manip.Error as error:
                outcomes.add(str(error))
    assert {"opened", "the serialized model is malformed"} <= outcomes
