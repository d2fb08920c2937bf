"""The shapes of a robot's links: those that collide, and those that are only seen.

The library keeps no visual shapes, so it is given them as collision shapes. Both kinds are then
read by the same rules.
"""

import os
from dataclasses import dataclass, field
from pathlib import Path

import manip
from manip._common import Array, readable
from manip._robot import mjcf
from manip._robot.document import Document, Element
from manip._robot.robot import Robot


@dataclass
class Shape:
    link: str
    type: int
    pose: Array
    dimensions: Array
    mesh: Path | None
    color: list[float] | None  # red, green, blue and opacity, from 0 to 1


@dataclass
class Shapes:
    search_path: str | None
    folder: Path | None = None
    found: list[Shape] = field(default_factory=list)
    missing: dict[str, str] = field(default_factory=dict)  # a message for each mesh's name
    faults: list[str] = field(default_factory=list)

    def add(self, model: manip.Model, index: int, link: str = "", rgba: str = "") -> None:
        try:
            shape = model.describe_shape(index)
        except manip.Error as error:
            self.faults.append(str(error))
            return
        mesh = None
        if shape.type == manip.SHAPE_MESH:
            try:
                path = manip.find_mesh(shape.mesh, self.folder or shape.folder, self.search_path)
                mesh = Path(os.fsdecode(path))
            except manip.Error as error:
                self.missing[shape.mesh] = str(error).replace("search_path", "--search-path")
                return
        link = link or model.frame_name(shape.frame)
        self.found.append(Shape(link, shape.type, shape.pose, shape.dimensions, mesh, color(rgba)))

    def problems(self, kind: str) -> list[str]:
        first = next(iter(self.missing.values()), "")
        count = f"{len(self.missing)} {kind} " + (
            "meshes are" if len(self.missing) > 1 else "mesh is"
        )
        return self.faults + ([f"{count} missing: {first}"] if self.missing else [])


def color(rgba: str) -> list[float] | None:
    try:
        values = [float(word) for word in rgba.replace(",", " ").split()]
    except ValueError:
        return None
    return values if len(values) == 4 and all(0 <= value <= 1 for value in values) else None


def collision_shapes(model: manip.Model, search_path: str | None, folder: Path | None) -> Shapes:
    shapes = Shapes(search_path, folder)
    for index in range(model.shape_count):
        shapes.add(model, index)
    return shapes


def urdf_model(document: Document, children: list[Element]) -> manip.Model:
    """Of one link, with these elements in its <collision>."""
    inner = readable("".join(map(document.source, children)))
    return manip.Model.parse(f'<robot><link name="a"><collision>{inner}</collision></link></robot>')


def add_urdf_visuals(robot: Robot, shapes: Shapes) -> None:
    root = robot.document.root
    colors = {
        material.get("name"): own.get("rgba")
        for material in root.below("material")
        for own in material.all("color")
    }
    for link in root.all("link"):
        for visual in link.all("visual"):
            material = visual.first("material") or visual
            own = material.first("color")
            rgba = own.get("rgba") if own else colors.get(material.get("name"), "")
            try:
                model = urdf_model(robot.document, visual.all("origin", "geometry"))
                model.describe_shape(0)
            except manip.Error as error:
                cause = str(error).partition("link 'a': ")[2].replace("<collision>", "it") or error
                shapes.faults.append(
                    f"{robot.document.name}, line {visual.line}: <visual> of link "
                    f"'{link.get('name')}': {cause}"
                )
            else:
                shapes.add(model, 0, link.get("name"), rgba)


def add_mjcf_visuals(robot: Robot, shapes: Shapes) -> None:
    """The geoms of the groups 0 to 2, which MuJoCo shows."""
    document = robot.document.copy()
    materials = {m.get("name"): m for m in document.root.below("material")}
    geoms = [
        geom
        for geom in mjcf.in_world(document, "geom")
        if mjcf.inherited(document, geom, "type") not in ("plane", "hfield")
    ]
    for geom in geoms:
        document.set(geom, {"contype": "1"})
    model = robot.variant(document.edited())
    for index, geom in enumerate(geoms):
        material = materials.get(mjcf.inherited(document, geom, "material"))
        rgba = mjcf.inherited(document, geom, "rgba")
        if material and not rgba:
            rgba = mjcf.inherited(document, material, "rgba")
        if mjcf.inherited(document, geom, "group").strip() in ("", "0", "1", "2"):
            shapes.add(model, index, rgba=rgba)
    shapes.faults = [
        f"a <geom> cannot be shown: it{f.partition('<geom>')[2]}" for f in shapes.faults
    ]


def visual_shapes(robot: Robot) -> Shapes:
    shapes = Shapes(robot.search_path, robot.folder)
    (add_mjcf_visuals if robot.is_mjcf else add_urdf_visuals)(robot, shapes)
    return shapes
