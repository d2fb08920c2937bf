"""Each solver does its job through the binding."""

import manip
import numpy as np
import pytest
from rig import ARM, READY, ROBOTS, close, noise, state_at

TORQUE, VELOCITY, PASSIVE = manip.DRIVE_TORQUE, manip.DRIVE_VELOCITY, manip.DRIVE_PASSIVE


def run(controller, simulator, state, ticks):
    for _ in range(ticks):
        simulator.step(state, controller.step(state))


def test_mobile_arm():
    model = manip.Model.load(ARM, base=manip.BASE_PLANAR)
    state, simulator = state_at(model, [0, 0, 0, *READY]), manip.Simulator(model)
    simulator.set_servo("base_x", 3, lag=0.02)
    weight = {"weight": manip.WEIGHT_DIAGONAL, "weight_values": [30] * 3 + [1] * 7}
    controller = manip.Controller(model, lags=[0.02] * 3 + [0] * 7, **weight)
    tool = controller.add_task(frame="tool", stiffness=400, damping=[40] * 6, max_speed=[0.5, 1])
    target = manip.pose_from_rpy([0.1, 0, 0]) @ state.frame_pose("tool")
    controller.set_target(tool, target)
    controller.step(state)
    close(controller.task_error(tool), [0.1, 0, 0, 0, 0, 0])
    run(controller, simulator, state, 1500)
    close(state.frame_pose("tool"), target, 1e-4)
    close(simulator.time, 1.5)
    report = controller.describe()
    assert (report.rows, report.rank, report.smallest_distance) == (6, 6, np.inf)
    close(simulator.read()[0][3:], controller.motion()[3:], 0.05)
    simulator.reset()
    assert simulator.time == 0


def test_joint_and_user_rows(arm, state):
    controller = manip.Controller(arm, law=manip.LAW_RATE)
    pair = controller.add_task(kind=manip.TASK_JOINTS, coordinates=["joint2", 3])
    rows = controller.add_task(kind=manip.TASK_ROWS, count=1)
    every = controller.add_task(kind=manip.TASK_JOINTS, priority=1)
    assert [controller.task_size(task) for task in (pair, rows, every)] == [2, 1, 7]
    controller.enable_task(every, False)
    controller.set_gains(pair, rate_gain=2)
    controller.set_joint_target(pair, [0.6, 1.6], velocity=[0.1, 0])
    controller.set_rows(rows, np.eye(7)[:1], [0.01])
    controller.set_objectives(posture_gain=1)
    controller.set_posture(READY + 0.1 * np.eye(7)[6])
    controller.set_null_velocity(0.2 * np.eye(7)[5])
    close(controller.step(state), [0.1, 0.3, 0, 0.4, 0, 0.2, 0.1])
    close(controller.task_error(pair), [0.1, 0.2])
    with pytest.raises(ValueError, match=r"position must have the shape \(7,\)"):
        controller.set_joint_target(every, [0, 0])

    controller.set_limit(manip.LIMIT_VELOCITY, "joint4", 0.25)
    assert controller.get_limit(manip.LIMIT_VELOCITY, 3) == 0.25
    close(controller.step(state)[3], 0.25)
    assert controller.status == manip.LIMITED
    assert controller.active_limits().tolist() == [0, 0, 0, 1 << manip.LIMIT_VELOCITY, 0, 0, 0]
    controller.reset()
    close(controller.step(state), np.zeros(7))


def test_shapes_and_wheels():
    model = manip.Model.load(ARM, base=manip.BASE_PLANAR)
    state = state_at(model, [0, 0, 0, *READY])
    controller = manip.Controller(model, law=manip.LAW_RATE, wheel_radius=0.1, wheel_track=0.5)
    base = controller.add_shape(frame="mount", end=[0, 0, 0.1], radius=0.1)
    controller.keep_apart(base, controller.add_shape(frame="tool"), 0.05)
    controller.set_obstacles([[-0.4, 0, 0, -0.4, 0, 0, 0.1]], velocities=[[0, 0, 0]])
    controller.set_null_velocity(0.1 * np.eye(10)[0])
    forward = controller.step(state)[0]
    assert forward > 0
    close(controller.wheel_speeds(), [forward / 0.1] * 2)
    close(controller.describe().smallest_distance, 0.2)
    controller.set_obstacles([])
    controller.step(state)
    assert controller.describe().smallest_distance > 0.3


def test_a_task_by_name_and_the_limits_of_a_base():
    controller = manip.Controller(manip.Model.load(ARM, base=manip.BASE_PLANAR))
    assert controller.add_frame_task("tool", manip.AXES_POSITION | manip.AXIS_RZ) == 0
    with pytest.raises(manip.Error, match=r"no frame 'hand'; the model has .*tool, .*mount"):
        controller.add_frame_task("hand")
    controller.set_base_limits(1, 2, 3, 4)
    kinds = manip.LIMIT_VELOCITY, manip.LIMIT_ACCELERATION
    assert [controller.get_limit(k, i) for i in range(3) for k in kinds] == [1, 2, 1, 2, 3, 4]


def test_simulator_with_faults(arm):
    controller = manip.Controller(arm, omit_gravity=True)
    true = manip.Model.load(ARM)
    simulator = manip.Simulator.create_for_controller(controller, true, delays=0.002, seed=7)
    plant, measured = state_at(true, READY), manip.State(arm)
    for loaded in (plant, measured):
        loaded.set_payload("tool", 1)
    simulator.set_nominal_payloads(measured)
    simulator.set_sensor("joint1", 7, resolution=0.25, velocity=manip.SENSOR_VELOCITY_NONE)
    simulator.set_limit(manip.LIMIT_EFFORT_RATE, "joint2", 1000)
    simulator.step(plant, 3 * np.eye(7)[1])
    assert simulator.status == manip.OUTSIDE_LIMIT
    report = simulator.describe()
    close([report.worst_ratio, report.worst_coordinate], [3, 1])
    close(plant.get()[1], np.zeros(7))
    simulator.measure(plant, measured)
    close(measured.get()[0], np.round(READY * 4) / 4)
    assert manip.Simulator.create_for_controller(controller).read()[0].shape == (7,)
    with pytest.raises(manip.Error, match="nominal_model"):
        manip.Simulator(arm, nominal_model=manip.Model.load(ARM, base=manip.BASE_PLANAR))


def test_the_observer_and_what_a_robot_tells_of_itself(arm, state):
    controller = manip.Controller(arm, delays=0.002, observer_bandwidth=100, omit_gravity=1)
    simulator = manip.Simulator.create_for_controller(controller)
    controller.add_frame_task("tool")
    push = np.array([3.0, 0, -5, 0, 0, 0])
    simulator.set_wrench("tool", push)
    known = np.eye(7)[1]
    controller.set_external_torque(known)
    command = np.zeros(7)
    for _ in range(1500):
        controller.set_elapsed(0.001)
        controller.set_applied(command)
        command = controller.step(state)
        simulator.step(state, command)
    q, v, disturbance = controller.estimate()
    assert np.abs(np.r_[q - state.get()[0], v]).max() < 1e-3
    assert np.abs(disturbance + known - state.frame_jacobian("tool").T @ push).max() < 1e-3


def test_pressing(arm, state):
    simulator, controller = manip.Simulator(arm), manip.Controller(arm, weight=manip.WEIGHT_MASS)
    simulator.add_surface(pose=manip.pose_from_rpy(state.frame_pose("tool")[:3, 3]), damping=50)
    simulator.add_point("tool")
    tool = controller.add_task(frame="tool")
    controller.set_axes(tool, 63, force_axes=4)
    for _ in range(1000):
        wrench = simulator.contact_wrench(state, "tool")
        controller.set_wrench(tool, [0, 0, 10, 0, 0, 0], wrench)
        run(controller, simulator, state, 1)
    close(wrench[2], 10, 0.1)


def test_joint_controller(arm, state):
    controller = manip.JointController(arm, derivative_gains=1, blend_time=0)
    close(controller.step(state, noise(7), READY), state.inverse_dynamics(noise(7)))
    controller.reset()


def test_ik(arm, state):
    ik = manip.IK(arm, seed=2**64 - 1, held=np.arange(7) == 2)
    task = ik.add_task(frame="tool")
    ik.set_target(task, state.frame_pose("tool"))
    q, report = ik.solve(READY + 0.1)
    close(state_at(arm, q).frame_pose("tool"), state.frame_pose("tool"), 2e-6)
    assert (q[2], ik.status, report.restarts) == (0.1, manip.OK, 0)
    ik.set_target(task, manip.pose_from_rpy([9, 0, 0]))
    assert ik.solve()[1].position_error > 7
    assert ik.status & manip.UNREACHED


def test_trajectories():
    model = manip.Model.load(ARM, base=manip.BASE_FLOATING)
    joints = manip.Trajectory(model, velocity_limits=np.ones(13))
    points = [model.configuration_random(seed) for seed in range(3)]
    joints.plan(points)
    point, velocity, _ = joints.sample(joints.waypoint_time(1))
    close(model.configuration_difference(point, points[1]), np.zeros(13))
    assert velocity.shape == (13,)
    poses = manip.Trajectory.create_pose(linear_velocity=1)
    poses.plan([np.eye(4), manip.pose_from_rpy([1, 0, 0])], durations=[10])
    pose, twist, acceleration = poses.sample(poses.duration() / 2)
    close(pose, manip.pose_from_rpy([0.5, 0, 0]))
    close([twist, acceleration], [[0.1875, 0, 0, 0, 0, 0], np.zeros(6)])


def test_a_time_optimal_plan_takes_the_time_of_the_trapezoid_and_names_an_overload():
    model = manip.Model.load(ARM)
    limits = {"velocity_limits": np.ones(7), "acceleration_limits": np.full(7, 4)}
    path = manip.Trajectory(model, intervals=1000, **limits)
    points = [np.zeros(7), np.eye(7)[1]]
    path.plan_time_optimal(points)
    assert path.duration() == pytest.approx(1 + 1 / 4, rel=0.002)
    path.plan_time_optimal(points, velocity=np.eye(7)[1])
    assert path.duration() == pytest.approx(1 + 1 / 8, rel=0.002)
    loads = manip.State(model)
    loads.set_payload("tool", 50)
    with pytest.raises(manip.Error, match=r"joint 'joint\d' needs an effort"):
        path.plan_time_optimal(points, state=loads)


@pytest.fixture
def four_bar():
    model = manip.Model.load(ROBOTS / "four-bar.urdf")
    loop = manip.ConstraintSet(model)
    loop.add(frame="coupler_end", reference="rocker_end")
    q = loop.constraint_assemble([1, 0, 2], held=[True, False, False])
    v = loop.constraint_complete_velocity(state_at(model, q), [2, 0, 0], held=[1, 0, 0])
    return model, loop, state_at(model, q, v)


def test_constraints(four_bar):
    _, loop, state = four_bar
    v = state.get()[1]
    error, A, bias = loop.constraint_evaluate(state)
    close([error, A @ v], np.zeros((2, 3)))
    assert (loop.rows, loop.constraint_rank(state), v[0]) == (3, 2, 2)
    a = loop.constraint_complete_acceleration(state, [1, 0, 0], [1, 0, 0])
    close(A @ a, -bias)
    tau, multipliers = loop.constrained_inverse_dynamics(state, a, [TORQUE, PASSIVE, PASSIVE])
    close(loop.constrained_forward_dynamics(state, tau), [a, multipliers])
    close(loop.constrained_impact(state), [v, np.zeros(3)])
    loop.anchor(0, manip.pose_from_rpy([0.01, 0, 0]))
    close(np.linalg.norm(loop.constraint_evaluate(state)[0]), 0.01)
    loop.expect_rank(1)
    with pytest.raises(manip.Error, match="rank"):
        loop.constrained_forward_dynamics(state, tau)


def test_quasi_velocities(four_bar):
    model, loop, state = four_bar
    quasi, x = manip.Quasi(model, constraints=loop), noise(3)
    quasi.update(state)
    W, v, _ = quasi.form()
    close(W @ W.T, state.mass_matrix())
    close(quasi.from_velocity(state.get()[1]), v)
    close([quasi.to_velocity(v), quasi.to_force(quasi.from_force(x))], [state.get()[1], x])
    V2, vr, _ = quasi.reduced_form()
    V1, Lr, Gamma_o = quasi.normal_form()
    close(V2 @ vr, v)
    close(Lr @ V1.T @ W.T, loop.constraint_evaluate(state)[1])
    assert (quasi.freedoms, Gamma_o.shape) == (1, (2, 1))
    ur, composite = quasi.track([[1, 0, 0]], [[0, 0, 0]], [0], velocity=[2], acceleration=[3])
    close(composite, [0])
    close(quasi.forward_dynamics(quasi.joint_forces(ur, np.zeros(3)))[1][0], 3, 1e-7)
    quasi.reset()


@pytest.mark.parametrize("exact", [False, True])
def test_servo_constraints_by_callbacks(exact):
    """A mass of 2 kg on the plane x = z, whose x and y are both driven and the task."""
    calls = set()

    def constant(name, *answer):
        return lambda *_: calls.add(name) or (answer if len(answer) > 1 else answer[0])

    optional = {
        "output_jacobian": constant("g", np.eye(3)[:2]),
        "constraint_jacobian": constant("phi", [[1, 0, -1]]),
        "derivatives": constant("by", None, np.zeros((3, 3))),
    }
    solver = manip.ServoSolver(
        coordinates=3,
        inputs=2,
        constraints=1,
        dynamics=constant("M", 2 * np.eye(3), [0, 0, -5], np.eye(3)[:, :2]),
        output=lambda q: q[:2],
        constraint=lambda q: [q[0] - q[2]],
        lower=[-100, -100],
        **(optional if exact else {}),
    )
    solver.start([1, 2, 1])
    close(solver.step([1, 2, 1], None, [1, 2]), [5, 0], 1e-6)
    q, _, _, demand, multipliers = solver.solution()
    close([*q, *demand, *multipliers], [1, 2, 1, 5, 0, -5], 1e-6)
    assert solver.describe().residual < 1e-6
    assert calls == ({"M", "g", "phi", "by"} if exact else {"M"})


def test_servo_constraints_of_a_model():
    crane = manip.Model.load(ROBOTS / "crane.urdf")
    solver = manip.ServoSolver.create_for_model(
        crane,
        drives=[TORQUE, PASSIVE, TORQUE],
        frames=["load", manip.SERVO_COORDINATE],
        axes=[0, "hoist"],
        proportional_gains=10,
    )
    state = state_at(crane, [0, 0, 1])
    solver.start([0, 0, 1])
    close(solver.step_state(state, [0, 1]), state.gravity_forces(), 1e-6)


def test_regressor(arm, state):
    regressor = manip.Regressor(arm)
    p, Y = regressor.parameters(), regressor.evaluate(state, noise(7))
    close(Y @ p, state.inverse_dynamics(noise(7)) + state.friction_forces())
    assert (regressor.count, regressor.name(0), len(regressor.names)) == (98, "link1.mass", 98)
    rank, leaders, K = regressor.combinations()
    assert K.shape == (rank, 98)
    close(Y[:, leaders] @ K @ p, Y @ p, 1e-7)
    close(state_at(regressor.make_model(2 * p), READY).mass_matrix(), 2 * state.mass_matrix())


def test_identification(arm):
    builder = manip.Builder.from_model(arm)
    builder.set_armature("joint2", 0.3)
    truth, (q, v, a) = builder.compile(), noise(3, 200, 7)
    tau = manip.Batch(truth).inverse_dynamics(q, v, a)[0]
    tau += [state_at(truth, *row).friction_forces() for row in zip(q, v, strict=True)]
    identifier = manip.Identifier(arm, kinds=manip.PARAMETERS_ARMATURE, noise=1e-4)
    identifier.add(q, v, a, tau)
    identifier.end_record()
    fit = identifier.solve()
    del identifier
    assert isinstance(fit, manip.Fit)
    close(fit.make_model().describe_coordinate("joint2").armature, 0.3, 1e-4)
    assert (fit.describe().samples, fit.describe_parameter(0).name) == (200, "link1.mass")
    assert fit.describe_combination(0)[1].shape == (98,)
    close(fit.noise(), np.zeros(7), 1e-3)

    identifier = manip.Identifier(arm)
    identifier.add(q[:5], v[:5], a[:5], tau[:5])
    with pytest.warns(manip.Caveat):
        identifier.solve()
    assert identifier.status & manip.UNDETERMINED


def test_calibration(arm):
    q, offsets = 2 * np.sin(9 * noise(30, 7)), np.array([0, 0.01, -0.02, 0.01, 0.03, -0.01, 0])
    base, tool = manip.pose_from_rpy([2, 1, 0], [3, 0, 1]), manip.pose_from_rpy([0.1, 0, 0.05])
    poses = np.array([base @ state_at(arm, at + offsets).frame_pose("tool") @ tool for at in q])
    kinds = manip.CALIBRATE_BASE | manip.CALIBRATE_TOOL | manip.CALIBRATE_OFFSETS
    calibration = manip.Calibration(arm, "tool", q, poses=poses, kinds=kinds)
    close(calibration.poses(), [base, tool], 1e-6)
    close(calibration.errors(), np.zeros((30, 6)), 1e-6)
    offset = calibration.describe_parameter(17)
    assert (offset.name, offset.value) == ("joint2.offset", pytest.approx(0.01, abs=1e-6))
    builder = manip.Builder.from_model(arm)
    calibration.apply(builder)
    close(base @ state_at(builder.compile(), q[0]).frame_pose("tool") @ tool, poses[0], 1e-6)

    with pytest.warns(manip.Caveat, match="combinations"):
        calibration = manip.Calibration(arm, "tool", q[:6], poses[:6, :3, 3])
    assert calibration.describe().combinations == 4 * 7 + 3
    with pytest.raises(manip.Error, match="degrees"):
        manip.Calibration(arm, "tool", np.degrees(q), poses=poses)


def test_recursive_least_squares():
    rls, rows = manip.RLS(3, initial=[1, 1, 1], uncertainty=1e6), noise(9, 3)
    rls.update(rows, rows @ [1, 2, 3])
    close(rls.estimate(), [[1, 2, 3], np.sqrt(np.diag(np.linalg.inv(rows.T @ rows)))], 1e-6)
    rls.reset()
    close(rls.estimate()[0], [1, 1, 1])


def test_observers(arm, state):
    simulator = manip.Simulator(arm, drives=[VELOCITY] * 7, friction=True)
    observer, estimator = manip.Observer(arm), manip.PayloadEstimator(arm, "tool", noise=0.01)
    simulator.set_wrench("tool", [0, 0, -2 * 9.81, 0, 0, 0])
    for _ in range(300):
        simulator.step(state)
        external = observer.step(state, simulator.read()[1])
        report = estimator.step(state, simulator.read()[1])
    close(observer.wrench(state, "tool", external, axes=7), [0, 0, -2 * 9.81, 0, 0, 0], 1e-6)
    close([report.mass, *report.center], [2, 0, 0, 0], 1e-2)
    observer.reset()
    estimator.reset()
