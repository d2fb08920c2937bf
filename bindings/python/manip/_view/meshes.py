"""Shapes as triangles."""

import logging
from functools import lru_cache
from pathlib import Path

import manip
import numpy as np
import trimesh
from manip._robot.shapes import Shape

logging.getLogger("trimesh").addHandler(logging.NullHandler())


@lru_cache(maxsize=16)
def read_mesh(path: Path, _modified: int) -> list[trimesh.Trimesh]:
    """Units and the nodes' transforms count, and the up axis does not, as for a scene."""
    parts = [p for p in trimesh.load_scene(path).dump() if len(getattr(p, "faces", []))]
    if not parts:
        raise ValueError("it has no triangles")
    for part in parts:
        if path.suffix.lower() == ".dae" and part.units:
            part.convert_units("meters")
    return parts


def primitive(shape: Shape) -> trimesh.Trimesh:
    radius, length, _ = shape.dimensions
    if shape.type == manip.SHAPE_BOX:
        return trimesh.creation.box(shape.dimensions)
    if shape.type == manip.SHAPE_CYLINDER:
        return trimesh.creation.cylinder(radius, length, sections=48)
    if length == 0:
        return trimesh.creation.icosphere(radius=radius)
    return trimesh.creation.capsule(length, radius, count=[24, 24])


def triangles(shape: Shape, as_hull: bool) -> list[trimesh.Trimesh]:
    """In the link's frame."""
    if not shape.mesh:
        return [primitive(shape).apply_transform(shape.pose)]
    scaled = shape.pose @ np.diag([*shape.dimensions, 1])
    parts = read_mesh(shape.mesh, shape.mesh.stat().st_mtime_ns)
    parts = [part.copy().apply_transform(scaled) for part in parts]
    if as_hull:
        return [trimesh.convex.convex_hull(np.vstack([part.vertices for part in parts]))]
    return parts
