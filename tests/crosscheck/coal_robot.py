"""A robot's hulls and a scene's obstacles in Pinocchio and coal."""

import coal
import manip
import numpy as np
import pinocchio as pin
from scipy.spatial import ConvexHull


def convex(points):
    """coal's hull of points. Its faces are Qhull's, through SciPy, turned outward."""
    hull = ConvexHull(points, qhull_options="Qt")
    number = {old: new for new, old in enumerate(hull.vertices)}
    vertices, faces = coal.StdVec_Vec3s(), coal.StdVec_Triangle()
    for index in hull.vertices:
        vertices.append(points[index])
    for (a, b, c), plane in zip(hull.simplices, hull.equations, strict=True):
        outward = np.cross(points[b] - points[a], points[c] - points[a]) @ plane[:3] > 0
        faces.append(coal.Triangle(*(number[i] for i in ((a, b, c) if outward else (a, c, b)))))
    return coal.Convex(vertices, faces)


class CoalRobot:
    """Takes the pairs that the SRDF leaves, less those of one body or one joint."""

    def __init__(self, urdf, srdf, packages):
        self.model = pin.buildModelFromUrdf(str(urdf))
        self.shapes = pin.buildGeomFromUrdf(
            self.model, str(urdf), pin.COLLISION, package_dirs=[str(packages)]
        )
        for shape in self.shapes.geometryObjects:
            if isinstance(shape.geometry, coal.BVHModelBase):
                shape.geometry = convex(np.array(shape.geometry.vertices()))
        self.shapes.addAllCollisionPairs()
        pin.removeCollisionPairs(self.model, self.shapes, str(srdf))
        joints = [shape.parentJoint for shape in self.shapes.geometryObjects]
        for pair in [pin.CollisionPair(p.first, p.second) for p in self.shapes.collisionPairs]:
            earlier, later = sorted((joints[pair.first], joints[pair.second]))
            if self.model.parents[later] == earlier:
                self.shapes.removeCollisionPair(pair)
        self.data = self.model.createData()
        self.set_obstacles([])

    def link(self, shape):
        return self.model.frames[self.shapes.geometryObjects[shape].parentFrame].name

    def set_obstacles(self, obstacles):
        """Each is a pose and a shape of coal's."""
        self.all = self.shapes.copy()
        for k, (pose, geometry) in enumerate(obstacles):
            added = pin.GeometryObject(f"obstacle {k}", 0, 0, pin.SE3(pose), geometry)
            index = self.all.addGeometryObject(added)
            for shape in range(self.shapes.ngeoms):
                self.all.addCollisionPair(pin.CollisionPair(shape, index))
        self.results = pin.GeometryData(self.all)

    def collides(self, q):
        return pin.computeCollisions(self.model, self.data, self.all, self.results, q, True)

    def distance(self, q):
        nearest = pin.computeDistances(self.model, self.data, self.all, self.results, q)
        return self.results.distanceResults[nearest].min_distance


def add_problem(scene, problem):
    """Adds a MotionBenchMaker problem's obstacles. Gives their indices, and them for coal."""
    indices, obstacles = [], []
    for own in problem["obstacles"]:
        pose = manip.pose_from_quaternion(own["position"], own["quaternion_xyzw"])
        if own["type"] == "box":
            indices.append(scene.add_box(pose, own["size"]))
            obstacles.append((pose, coal.Box(*own["size"])))
        else:
            indices.append(scene.add_cylinder(pose, own["radius"], own["length"]))
            obstacles.append((pose, coal.Cylinder(own["radius"], own["length"])))
    return indices, obstacles
