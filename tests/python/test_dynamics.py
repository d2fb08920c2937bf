"""Models and states: each binding's result is held against another's, or a closed form."""

import manip
import numpy as np
import pytest
from rig import ARM, READY, close, noise, state_at


@pytest.fixture
def free():
    """Floating, so that nq, nv and nv - 6 all differ."""
    model = manip.Model.load(ARM, base=manip.BASE_FLOATING)
    return model, state_at(model, model.configuration_random(2**63 + 1), noise(13))


def test_poses():
    pose = manip.pose_from_rpy([1, 2, 3], [0, 0, np.pi / 2])
    close(pose, [[0, -1, 0, 1], [1, 0, 0, 2], [0, 0, 1, 3], [0, 0, 0, 1]])
    close(manip.pose_to_rpy(pose), [[1, 2, 3], [0, 0, np.pi / 2]])
    close(manip.pose_from_quaternion(*manip.pose_to_quaternion(pose)), pose)
    other = manip.pose_exp(noise(6))
    close(manip.pose_log(other), noise(6))
    close(manip.pose_compose(pose, other), pose @ other)
    close(manip.pose_error(manip.pose_from_rpy(), pose), [1, 2, 3, 0, 0, np.pi / 2])


def test_model(arm, free):
    model = free[0]
    assert (model.nq, model.nv, model.base) == (14, 13, manip.BASE_FLOATING)
    assert model.isa in ("avx512", "avx2", "neon", "baseline")
    assert arm.coordinate_names == [f"joint{i}" for i in range(1, 8)]
    assert arm.frame_names == [arm.frame_name(i) for i in range(arm.frame_count)]
    assert model.find_coordinate("joint2") == 7
    assert arm.frame_parent("tool") == arm.find_frame("link7")
    assert (arm.frame_parent("mount"), arm.frame_joint("tool")) == (None, "flange")
    assert (arm.warnings, arm.warning(0)) == ([], None)
    close(arm.mass(), sum(arm.frame_inertia(name)[0] for name in arm.frame_names))
    q = model.configuration_neutral()
    moved = model.configuration_integrate(q, noise(13), 0.5)
    close(model.configuration_difference(from_=q, to=moved), 0.5 * noise(13))
    assert manip.status_string(manip.OK) == "success"


def pendulum():
    builder = manip.Builder()
    builder.add_link("wall")
    builder.add_link("rod", 2, [0.5, 0, 0], np.eye(3) / 10)
    lifted = manip.pose_from_rpy([0, 0, 3])
    builder.add_joint(name="pin", parent="wall", child="rod", axis=[0, 1, 0], origin=lifted)
    builder.add_frame("tip", "rod", manip.pose_from_rpy([1, 0, 0]))
    return builder


def test_builder_properties(tmp_path):
    builder = pendulum()
    builder.set_gravity([0, 0, -10])
    builder.set_armature("pin", 0.4)
    builder.set_limits("pin", -1, 2, 3, np.inf)
    builder.set_friction("pin", 0.1, 0.2, 0.3)
    builder.set_efficiency("pin", 0.9, 0.8)
    model = builder.compile()
    state = state_at(model, [0], [1])
    close(model.gravity(), [0, 0, -10])
    close(state.frame_pose("tip")[:3, 3], [1, 0, 3])
    close(state.inverse_dynamics([1]), [0.1 + 2 * 0.5**2 + 0.4 - 10])
    close(model.limits(), [[-1], [2], [3], [np.inf]])
    report = model.describe_coordinate("pin")
    assert (report.armature, report.viscous, report.driven_efficiency) == (0.4, 0.2, 0.8)
    close(state.friction_forces(), [0.6])
    friction = state.friction_forces([5], smoothing=0.1)
    close(state.friction_forces_from_drive(5 + friction, 0.1), friction)
    model.write_parameters(tmp_path / "parts.xml")
    assert "<inertial>" in (tmp_path / "parts.xml").read_text()

    builder.set_inertia("rod", 1, inertia=np.diag([1, 1, 5]))
    assert "rod" in builder.compile().warnings[0]


def test_builder_structure(arm):
    builder = manip.Builder.load(str(ARM))
    builder.attach(builder, "twin_", "tool")
    builder.attach(pendulum(), None, "mount")
    builder.keep_only(["joint1", "joint2", "joint3", "twin_joint1", "pin"])
    builder.lock("joint3", 0.3)
    builder.couple("pin", ["joint1", "joint2"], [1, 2], offset=0.1)
    builder.set_order(("twin_joint1", "joint2"))
    assert builder.compile().coordinate_names == ["twin_joint1", "joint2", "joint1"]
    assert manip.Builder.parse(ARM.read_text()).compile(base=manip.BASE_PLANAR).nv == 10
    types = [manip.JOINT_REVOLUTE, manip.JOINT_PRISMATIC]
    chain = manip.Builder.from_dh(manip.DH_STANDARD, [[1, 0, 0, 0], [2, 0, 0, 0]], types)
    close(state_at(chain.compile(), [np.pi / 2, 4]).frame_pose("link2")[:3, 3], [0, 3, 4])


def test_loads_and_water():
    builder = pendulum()
    builder.set_fluid("rod", added_mass=np.eye(6), linear_drag=[0, 0, 0, 0, 7, 0])
    state = state_at(builder.compile(), [0], [1])
    state.set_gravity([0, 0, 0])
    state.set_current([0, 0, 0])
    close(state.bias_forces(), [7])
    close(state.inverse_dynamics_derivatives([0])[1], [[7]])
    state.set_payload("tip", 3, center=[1, 0, 0])
    close(state.mass_matrix(), [[0.6 + 1 + 3 * 4]])
    state.clear_payload("tip")
    close(state.mass_matrix(), [[0.6 + 1]])


def test_kinematics(free):
    state, v, a = free[1], noise(13), noise(13, seed=1)
    J, bias = state.frame_jacobian("tool"), state.frame_bias_acceleration("tool")
    close(state.frame_twist("tool"), J @ v)
    close(state.frame_jacobian_rate("tool") @ v, bias)
    close(state.frame_acceleration("tool", a), J @ a + bias)
    close(state.frame_rpy_jacobian("tool")[:3], J[:3])
    close(state.point_jacobian("tool", [0, 0, 0]), J[:3])
    close(
        state.frame_pose("link2") @ state.relative_pose("tool", "link2"), state.frame_pose("tool")
    )
    close(state.relative_jacobian("tool", "link2")[:, :8], np.zeros((6, 8)))
    value, gradient = state.manipulability("tool")
    close(value, np.sqrt(np.linalg.det(J @ J.T)))
    assert gradient.shape == (13,)


def test_joint_space(free):
    model, state = free
    v, a, wrench = noise(13), noise(13, seed=1), noise(1, 6)
    M, h, J = state.mass_matrix(), state.bias_forces(), state.frame_jacobian("tool")
    tau = state.inverse_dynamics(a)
    close(tau, M @ a + h)
    close(h, state.coriolis_matrix() @ v + state.gravity_forces())
    close(state.forward_dynamics(tau), a)
    pushed = state.inverse_dynamics_external(a, ["tool"], wrench)
    close(pushed, tau - J.T @ wrench[0])
    close(state.forward_dynamics_external(pushed, ["tool"], wrench), a)
    known = np.arange(13) >= 6
    close(state.hybrid_dynamics(known, np.where(known, a, tau)), [a, tau])
    close(state.mass_solve(J) @ M, J)
    close(state.articulated_inertia("link7")[0, 0], sum(model.frame_inertia(f)[0] for f in (7, 8)))
    close(state.kinetic_energy(), v @ M @ v / 2)
    close(state.potential_energy(), model.mass() * 9.81 * state.center_of_mass()[2])
    close(model.mass() * state.center_of_mass_jacobian(), state.momentum_matrix()[:3])
    by_q, by_v, by_a = state.inverse_dynamics_derivatives(a)
    close(by_a, M)
    close(M @ state.forward_dynamics_derivatives(tau), [-by_q, -by_v, np.eye(13)], 1e-7)


def test_operational_space(free):
    state = free[1]
    J = np.vstack([state.frame_jacobian("tool"), state.frame_jacobian(0)])
    close(state.opspace_inverse_inertia(["tool", 0]), J @ state.mass_solve(J).T, 1e-8)
    inertia, bias, inverse, projector = state.opspace_dynamics(["tool"])
    close(inverse, state.mass_solve(J[:6]).T @ inertia, 1e-7)
    close(J[:6] @ projector, np.zeros((6, 13)), 1e-7)
    close(bias, inverse.T @ state.bias_forces() - inertia @ state.frame_bias_acceleration("tool"))


def test_floating_base(free):
    state, v = free[1], noise(13)
    M, h, reaction = state.mass_matrix(), state.bias_forces(), state.base_reaction()
    close(reaction, -np.linalg.solve(M[:6, :6], M[:6, 6:]))
    close(state.momentum(manip.ABOUT_BASE), M[:6] @ v)
    twist = state.generalized_jacobian("tool") @ v[6:] + state.momentum_drift("tool")
    close(twist, state.frame_twist("tool"))
    close(state.generalized_mass_matrix(), M[6:, 6:] + M[6:, :6] @ reaction)
    close(state.generalized_bias_forces(), h[6:] + reaction.T @ h[:6])
    close(reaction[3:] @ state.reaction_null_space(), np.zeros((3, 7)))


def test_batches(free):
    model = free[0]
    batch = manip.Batch(model, threads=2)
    q = np.array([model.configuration_random(seed) for seed in range(11)])
    v, a = noise(2, 11, 13)
    states = [state_at(model, *row) for row in zip(q, v, strict=True)]
    close(batch.frame_pose("tool", q)[0], [s.frame_pose("tool") for s in states])
    close(batch.frame_jacobian("tool", q, 1)[0], [s.frame_jacobian("tool", 1) for s in states])
    close(batch.mass_matrix(q)[0], [s.mass_matrix() for s in states])
    tau, statuses = batch.inverse_dynamics(q, v, a)
    close(tau, [s.inverse_dynamics(row) for s, row in zip(states, a, strict=True)])
    close(batch.forward_dynamics(q, v, tau)[0], a, 1e-8)
    assert (batch.status, statuses.tolist()) == (manip.OK, [0] * 11)
    assert batch.inverse_dynamics([], None, [])[0].shape == (0, 13)


def test_a_bad_row_of_a_batch_is_nan(arm):
    batch = manip.Batch(arm)
    M, statuses = batch.mass_matrix([READY, READY * np.nan, READY])
    assert (batch.status, statuses.tolist()) == (manip.PARTIAL, [0, manip.ERROR_NOT_FINITE, 0])
    assert np.isnan(M[1]).all()
    assert np.isfinite(M[::2]).all()


def test_inverse():
    J, b, W = noise(3, 5), noise(3), np.diag([1.0, 2, 3, 4, 5])
    inverse = manip.Inverse(3, 5)
    inverse.set_matrix(J)
    close(inverse.matrix(), np.linalg.pinv(J))
    close(inverse.describe().smallest_singular_value, np.linalg.svd(J)[1][-1])
    inverse.set_weight(W)
    x = inverse.solve(b)
    close(inverse.project(x), np.zeros(5))
    inverse.set_inverse_weight(np.linalg.inv(W))
    close(inverse.solve(b), x)
    close(inverse.projector(), np.eye(5) - inverse.matrix() @ J)
    assert inverse.status == manip.OK
    inverse.set_matrix([J[0]] * 3)
    inverse.solve(b)
    assert inverse.status == manip.DAMPED


def test_command_limits():
    text = """<robot><link name="a"/><link name="b"/>
      <joint name="j" type="revolute"><parent link="a"/><child link="b"/>
        <limit lower="-2" upper="3" velocity="4" effort="5" acceleration="6" deceleration="7"/>
        <safety_controller soft_lower_limit="-1" soft_upper_limit="2"/>
      </joint></robot>"""
    assert manip.Model.parse(text).describe_coordinate("j").acceleration_limit == np.inf
    model = manip.Model.parse(text, command_limits=True)
    close(model.limits(), [[-1], [2], [4], [5]])
    joint = model.describe_coordinate("j")
    assert (joint.acceleration_limit, joint.deceleration_limit, joint.jerk_limit) == (6, 7, np.inf)
