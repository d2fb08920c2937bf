"""Scenes and the planner from Python."""

import manip
import numpy as np
import pytest
from rig import READY, ROOT, close, state_at

LEFT, RIGHT = np.array([0.9, 0.9, 0, 1.1, 0, 1, 0]), np.array([-0.9, 0.9, 0, 1.1, 0, 1, 0])


def at(*position):
    return manip.pose_from_rpy(position, [0, 0, 0])


@pytest.fixture
def scene(arm):
    scene = manip.Scene(arm)
    scene.add_box(at(0.65, 0, 0.4), [0.6, 0.02, 0.8])
    return scene


def test_each_obstacle_is_where_it_is_put(arm):
    scene, state, place = manip.Scene(arm), state_at(arm, np.zeros(7)), at(0, 0, 1.3)
    corners = np.array([[0, 0, -0.02], [1, 0, 1], [0, 1, 1], [-1, -1, 1]])
    for add in (
        lambda: scene.add_box(place, [1, 1, 0.04]),
        lambda: scene.add_cylinder(place, 1, 0.04),
        lambda: scene.add_capsule(place, 0.01, 0.02),
        lambda: scene.add_sphere(place, 0.02),
        lambda: scene.add_plane(manip.pose_from_rpy([0, 0, 1.28], [np.pi, 0, 0])),
        lambda: scene.add_mesh(place, ROOT / "tests/data/wedge.obj", scale=-0.2),
        lambda: scene.add_hull(place, corners),
        lambda: scene.add_cloud(place, [[0, 0, 0], [0, 0, -0.5], [np.nan] * 3], 0.02, state),
    ):
        obstacle = add()
        report, gradient = scene.distance(state)
        assert (report.other_obstacle, gradient.shape) == (obstacle, (7,))
        close(report.distance, 0.04)
        scene.remove(obstacle)


def test_pairs_and_held_obstacles(arm, scene):
    state = state_at(arm, LEFT)
    assert scene.shape_count == 11
    assert scene.check([LEFT, (LEFT + RIGHT) / 2]).tolist() == [0, 1]
    assert scene.check([LEFT], clearance=1).tolist() == [1]
    distances, pairs, points, gradients = scene.distances(state, 0.2)
    assert [len(distances), 4, 6, 7] == [
        len(pairs),
        *(x.shape[1] for x in (pairs, points, gradients)),
    ]
    close(np.linalg.norm(points[:, :3] - points[:, 3:], axis=1), distances)
    scene.allow_links("link5", "link7")
    assert not scene.checks_links("link5", "link7")
    ball = scene.add_sphere(None, 0.01)
    scene.set_pose(ball, state.frame_pose("tool"))
    assert scene.check([LEFT])[0]
    scene.allow_obstacle(ball, "link7")
    assert not scene.check([LEFT])[0]
    scene.attach(ball, "tool", state)
    close(scene.get_pose(ball), np.eye(4))


def test_a_path_is_planned_timed_and_checked(arm, scene):
    planner, trajectory = manip.Planner(scene, clearance=0.02, seed=3), manip.Trajectory(arm)
    path = planner.solve(LEFT, RIGHT)
    assert path.shape[0] > 2
    close(path[[0, -1]], [LEFT, RIGHT])
    close(planner.describe().length, np.linalg.norm(np.diff(path, axis=0), axis=1).sum())
    assert (planner.check(path), planner.check([LEFT, RIGHT])) == (-1, 0)
    planner.time(path, trajectory)
    times = np.linspace(0, trajectory.duration(), 300)
    assert not scene.check([trajectory.sample(t)[0] for t in times], 0.01).any()
    close(planner.solve_any(LEFT, [READY, RIGHT])[-1], RIGHT)
    end = planner.solve_pose(LEFT, "tool", at(0.4, -0.3, 0.5), axes=7)[-1]
    assert np.allclose(state_at(arm, end).frame_pose("tool")[:3, 3], [0.4, -0.3, 0.5], atol=1e-5)
    with pytest.raises(manip.Error, match=r"at the goal, link .* collides with obstacle 0"):
        planner.solve(LEFT, READY)


def test_a_solver_keeps_its_scene(arm):
    scene = manip.Scene(arm)
    scene.add_sphere(at(0, 0, 1.3), 0.05)
    controller = manip.Controller(arm, scene=scene)
    del scene
    controller.step(state_at(arm, np.zeros(7)))
    assert controller.status & manip.OUTSIDE_LIMIT
    close(controller.describe().smallest_distance, 0.01)


def test_the_shapes_of_a_file(tmp_path):
    (tmp_path / "meshes").mkdir()
    (tmp_path / "meshes/m.stl").touch()
    (tmp_path / "r.urdf").write_text(
        """<robot><link name="a"><collision><origin xyz="1 2 3"/><geometry><box size="4 5 6"/>
        </geometry></collision></link><link name="b">
        <collision><geometry><cylinder radius="1" length="2"/></geometry></collision>
        <collision><geometry><sphere radius="3"/></geometry></collision>
        <collision><geometry><mesh filename="package://p/meshes/m.stl" scale="2"/></geometry>
        </collision><collision><geometry><cone/></geometry></collision></link>
        <joint name="j" type="fixed"><parent link="a"/><child link="b"/></joint></robot>"""
    )
    model = manip.Model.load(tmp_path / "r.urdf")
    assert model.shape_count == 5
    shapes = [model.describe_shape(index) for index in range(4)]
    assert [(s.type, s.frame, list(s.dimensions), s.mesh) for s in shapes] == [
        (manip.SHAPE_BOX, 0, [4, 5, 6], ""),
        (manip.SHAPE_CYLINDER, 1, [1, 2, 0], ""),
        (manip.SHAPE_CAPSULE, 1, [3, 0, 0], ""),
        (manip.SHAPE_MESH, 1, [2, 2, 2], "package://p/meshes/m.stl"),
    ]
    assert np.array_equal(shapes[0].pose, at(1, 2, 3))
    assert manip.find_mesh(shapes[3].mesh, shapes[3].folder) == bytes(tmp_path / "meshes/m.stl")
    assert manip.find_mesh("m.stl", "/", tmp_path / "meshes") == bytes(tmp_path / "meshes/m.stl")
    with pytest.raises(manip.Error, match=r"no mesh 'n\.stl'"):
        manip.find_mesh("n.stl", tmp_path)
    with pytest.raises(manip.Error, match=r"line 6.*<cone> is no box"):
        model.describe_shape(4)
