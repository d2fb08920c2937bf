"""Finding MJCF's elements by the model's names, and their attributes through the defaults."""

import itertools
from collections.abc import Callable, Iterator

import manip
from manip._robot.document import Document, Element, empty_element


def setting(document: Document, *names: str) -> str:
    """Of the last <compiler> that has one of them."""
    compilers = reversed(document.root.all("compiler"))
    return next((c.get(name) for c in compilers for name in names if name in c.attributes), "")


def disabled(document: Document, *names: str) -> list[str]:
    """Those of the flags that the file disables."""
    flags = [flag for option in document.root.all("option") for flag in option.all("flag")]
    states = {name: state for flag in flags for name, state in flag.attributes.items()}
    return [name for name in names if states.get(name) == "disable"]


def actuators(document: Document, joint: str) -> list[Element]:
    every = (child for section in document.root.all("actuator") for child in section.children)
    return [each for each in every if joint in (each.get("joint"), each.get("jointinparent"))]


def change_settings(document: Document, settings: dict[str, str]) -> None:
    if compilers := document.root.all("compiler"):
        document.set(compilers[-1], dict(settings))
    elif settings:
        document.append(document.root, empty_element("compiler", settings))


def in_world(document: Document, *tags: str) -> list[Element]:
    return [element for world in document.root.all("worldbody") for element in world.below(*tags)]


def members(body: Element, *tags: str) -> Iterator[Element]:
    """Its own, also those within a <frame>."""
    for child in body.children:
        if child.tag in tags:
            yield child
        elif child.tag == "frame":
            yield from members(child, *tags)


def bodies(document: Document, model: manip.Model) -> dict[str, Element]:
    """The frames are the world and then the bodies, in the order of the file."""
    return dict(zip(model.frame_names[1:], in_world(document, "body"), strict=False))


def joints(document: Document, model: manip.Model) -> dict[str, Element]:
    """The hinges and slides. Nameless ones are BODY_joint, BODY_joint_2 and so on."""
    taken = {joint.get("name") for joint in in_world(document, "joint", "freejoint")}
    found = {}
    for stem, body in bodies(document, model).items():
        made = (f"{stem}_joint" + (f"_{k}" if k > 1 else "") for k in itertools.count(1))
        for joint in members(body, "joint"):
            name = joint.get("name") or next(name for name in made if name not in taken)
            if inherited(document, joint, "type") not in ("ball", "free"):
                found[name] = joint
    return found


def inherited(document: Document, element: Element, attribute: str) -> str:
    """Its own attribute, or that of its class; empty if neither has it."""
    if attribute in element.attributes:
        return element.get(attribute)
    outer = (parent.get("childclass") for parent in element.ancestors())
    name = element.get("class") or next(filter(None, outer), "main")
    tops = document.root.all("default")
    named = [d for top in tops for d in top.below("default") if d.get("class") == name]
    classes = [*named, *(parent for d in named for parent in d.ancestors()), *reversed(tops)]
    for default in classes:
        for own in default.all(element.tag) if default.tag == "default" else []:
            if attribute in own.attributes:
                return own.get(attribute)
    return ""


def contact_filter(document: Document, model: manip.Model) -> Callable[[str, str], bool]:
    """Tells whether the file itself lets two bodies pass through each other."""
    excluded = [{e.get("body1"), e.get("body2")} for e in document.root.below("exclude")]
    masks = {name: [0, 0] for name in bodies(document, model)}
    for name, body in bodies(document, model).items():
        for geom in members(body, "geom"):
            for i, attribute in enumerate(("contype", "conaffinity")):
                masks[name][i] |= int(float(inherited(document, geom, attribute) or 1))

    def may_touch(a: str, b: str) -> bool:
        (a_type, a_affinity), (b_type, b_affinity) = (masks.get(x, [-1, -1]) for x in (a, b))
        return {a, b} in excluded or not (a_type & b_affinity or b_type & a_affinity)

    return may_touch
