"""Random MJCF robots that combine classes, poses, joints, geoms and meshes, for check_mjcf.py."""

import random
import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

PRIMITIVES = ["sphere", "capsule", "cylinder", "ellipsoid", "box"]
MESH_RULES = ["legacy", "exact", "convex", "shell"]
ORIENTATIONS = {"quat": 4, "axisangle": 4, "euler": 3, "xyaxes": 6, "zaxis": 3}


def prism(rng: random.Random) -> tuple[NDArray[np.float32], list[list[int]]]:
    """A skewed prism over a star, which is not convex. Its faces point outward."""
    n = rng.randint(5, 12)
    radii = [rng.uniform(0.05, 0.3) for _ in range(n)]
    rim = [
        (r * np.cos(2 * np.pi * i / n), r * np.sin(2 * np.pi * i / n)) for i, r in enumerate(radii)
    ]
    points = [
        (x + z / 2, y + 0.1, z) for z in (0, rng.uniform(0.1, 0.5)) for x, y in [*rim, (0, 0)]
    ]
    faces = []
    for i, j in ((i, (i + 1) % n) for i in range(n)):
        k, m = i + n + 1, j + n + 1
        faces += [[n, j, i], [2 * n + 1, k, m], [i, j, m, k]]
    return np.array(points, dtype=np.float32), faces


class Writer:
    def __init__(self, folder: Path, seed: int) -> None:
        self.rng, self.folder, self.seed = random.Random(seed), folder, seed
        self.hinges: list[str] = []
        self.bodies: list[str] = []

    def numbers(self, name: str, count: int, low: float = -1, high: float = 1) -> str:
        return f' {name}="{" ".join(f"{self.rng.uniform(low, high):.5f}" for _ in range(count))}"'

    def maybe(self, text: str, chance: float = 0.5) -> str:
        return text if self.rng.random() < chance else ""

    def one_of(self, name: str, values: list[str]) -> str:
        return f' {name}="{self.rng.choice(values)}"'

    def orientation(self) -> str:
        form = self.rng.choice(list(ORIENTATIONS))
        return self.maybe(self.numbers(form, ORIENTATIONS[form], -50, 50), 0.7)

    def pose(self) -> str:
        return self.maybe(self.numbers("pos", 3, -0.3, 0.3), 0.8) + self.orientation()

    def chosen_class(self, attribute: str) -> str:
        return self.maybe(self.one_of(attribute, ["main", "outer", "inner"]), 0.3)

    def mesh(self, name: str) -> str:
        points, faces = prism(self.rng)
        triangles = [[f[0], f[i], f[i + 1]] for f in faces for i in range(1, len(f) - 1)]
        form = self.rng.choice(["stl", "obj", "faces", "vertices"])
        path = self.folder / "meshes" / f"{name}.{form}"
        path.parent.mkdir(exist_ok=True)
        source = f' file="{path.name}"'
        if form == "stl":
            records = [bytes(12) + points[t].tobytes() + bytes(2) for t in triangles]
            path.write_bytes(bytes(80) + struct.pack("<I", len(records)) + b"".join(records))
        elif form == "obj":
            lines = ["v " + " ".join(map(str, point)) for point in points]
            lines += ["f " + " ".join(str(i + 1) for i in face) for face in faces]
            path.write_text("\n".join(lines) + "\n")
        else:
            source = f' name="{name}" vertex="{" ".join(map(str, points.flat))}"'
            if form == "faces":
                source += f' face="{" ".join(map(str, np.ravel(triangles)))}"'
        scale = self.maybe(self.one_of("scale", ["2 2 2", "1 -1 1", "0.5 2 1", "-1 -2 -1.5"]))
        reference = self.maybe(self.numbers("refpos", 3, -0.2, 0.2) + self.numbers("refquat", 4))
        return f"<mesh{source}{scale}{reference}{self.one_of('inertia', MESH_RULES)}/>"

    def geom(self) -> str:
        amount = self.maybe(self.numbers("mass", 1, 0.1, 3), 0.2) + self.maybe(
            self.numbers("density", 1, 50, 900)
        )
        if self.rng.random() < 0.4:
            kind = self.one_of("type", ["mesh"] * 5 + PRIMITIVES)
            shape = f'{kind} mesh="m{self.seed}_{self.rng.randrange(2)}"{self.pose()}'
        elif self.rng.random() < 0.3:
            shape = self.one_of("type", PRIMITIVES[1:]) + self.numbers("fromto", 6, -0.3, 0.3)
        else:
            size = self.numbers("size", self.rng.randint(1, 3), 0.05, 0.2)
            shell = self.maybe(' shellinertia="true"', 0.2)
            shape = self.maybe(self.one_of("type", PRIMITIVES), 0.8) + size + shell + self.pose()
        return f"<geom{self.chosen_class('class')}{shape}{amount}/>"

    def inertial(self) -> str:
        if self.rng.random() < 0.5:
            rest = self.numbers("quat", 4) + self.numbers("diaginertia", 3, 0.1, 0.2)
        else:
            rest = ' fullinertia="0.2 0.25 0.3 0.01 -0.02 0.03"'
        return f"<inertial{self.numbers('pos', 3)}{self.numbers('mass', 1, 0.5, 3)}{rest}/>"

    def joint(self) -> str:
        self.hinges.append(f"j{len(self.hinges)}")
        options = [self.numbers("pos", 3, -0.2, 0.2), self.numbers("axis", 3), ' range="-20 30"']
        options += [self.numbers(name, 1, 0, 2) for name in ("ref", "springref", "stiffness")]
        options += [self.one_of("type", ["hinge", "slide"]), self.chosen_class("class")]
        return f'<joint name="{self.hinges[-1]}"{"".join(map(self.maybe, options))}/>'

    def framed(self, text: str) -> str:
        opening = f"<frame{self.pose()}{self.chosen_class('childclass')}>"
        return self.maybe(f"{opening}{text}</frame>", 0.2) or text

    def body(self, depth: int, joints: str | None = None) -> str:
        name = f"b{len(self.bodies)}"
        self.bodies.append(name)
        if joints is None and self.rng.random() < 0.15:
            joints = f'<joint type="ball" armature="0"{self.numbers("pos", 3, -0.1, 0.1)}/>'
        elif joints is None:
            joints = "".join(
                self.framed(self.joint()) for _ in range(self.rng.randint(depth == 0, 2))
            )
        parts = [self.framed(self.geom()) for _ in range(self.rng.randint(1, 3))]
        parts.append(self.framed(f'<site name="{name}"{self.chosen_class("class")}{self.pose()}/>'))
        parts.append(self.maybe(self.inertial(), 0.3))
        parts += [self.framed(self.body(depth + 1)) for _ in range(max(2 - depth, 0))]
        self.rng.shuffle(parts)
        opening = f'<body name="{name}"{self.pose()}{self.chosen_class("childclass")}>'
        return f"{opening}{joints}{''.join(parts)}</body>\n"

    def class_entries(self) -> str:
        size = self.numbers("size", self.rng.randint(1, 3), 0.05, 0.2)
        joint = self.maybe(self.numbers("armature", 1, 0, 0.1)) + self.maybe(
            self.numbers("axis", 3)
        )
        return f"<joint{joint}/><geom{size}{self.orientation()}/><site{self.pose()}/>"

    def equalities(self) -> str:
        first, second = self.rng.sample(self.bodies, 2)
        ends = (
            f' body1="{first}"' + self.maybe(f' body2="{second}"', 0.8) + self.numbers("anchor", 3)
        )
        text = self.maybe(f"<connect{ends}/>")
        text += self.maybe(f"<weld{ends}{self.maybe(self.numbers('relpose', 7))}/>")
        text += self.maybe(f'<connect site1="{first}" site2="{second}"/>', 0.2)
        text += self.maybe(f'<weld site1="{first}" site2="{second}"/>', 0.2)
        for i in range(2, min(len(self.hinges), 5)):
            one, other = self.rng.sample([self.hinges[i], self.rng.choice(self.hinges[:i])], 2)
            ratio = self.numbers("polycoef", 2, 0.5, 1.5)
            text += self.maybe(f'<joint joint1="{one}" joint2="{other}"{ratio}/>')
        return text

    def compiler(self) -> str:
        options = [' angle="radian"', self.one_of("eulerseq", ["XYZ", "zxz", "yXz", "ZYX"])]
        rare = [
            ' inertiafromgeom="true"',
            ' boundmass="2"',
            ' boundinertia="0.05"',
            ' settotalmass="7"',
        ]
        chosen = "".join(map(self.maybe, options)) + "".join(self.maybe(r, 0.15) for r in rare)
        return f'<compiler meshdir="meshes"{chosen}/>'


def write_robot(folder: Path, seed: int) -> Path:
    """Its bodies are in an included file."""
    writer = Writer(folder, seed)
    bodies = writer.body(0, "<freejoint/>" if seed % 3 == 0 else None)
    (folder / f"bodies{seed}.xml").write_text(f"<mujocoinclude>{bodies}</mujocoinclude>")
    classes = f'<default class="inner">{writer.class_entries()}</default>{writer.class_entries()}'
    rotors = (f'<motor joint="{j}" gear="3" armature="0.01"/>' for j in writer.hinges[:1])
    sections = [
        f'<default><geom size="0.1 0.15 0.2"/><default class="outer">{classes}</default></default>',
        f"<asset>{writer.mesh(f'm{seed}_0')}{writer.mesh(f'm{seed}_1')}</asset>",
        f'<worldbody><include file="bodies{seed}.xml"/></worldbody>',
        f"<equality>{writer.equalities()}</equality>",
        f"<actuator>{''.join(rotors)}</actuator>",
        writer.compiler(),
    ]
    writer.rng.shuffle(sections)
    path = folder / f"robot{seed}.xml"
    path.write_text("<mujoco>\n" + "\n".join(sections) + "\n</mujoco>\n")
    return path
