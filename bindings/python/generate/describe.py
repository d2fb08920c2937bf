"""What a Python programmer reads: docstrings, and the stub with the type hints."""

import re
import textwrap

from headers import Declaration
from interface import Binding, Interface, Value, class_name

MODULE_DOC = "Dynamics and control of redundant robots."
INPUT_HINTS = {
    "double": "float",
    "frame": "int | str",
    "coordinate": "int | str",
    "string": "str",
    "path": "str | bytes | PathLike[str]",
    "text": "str | bytes",
}
ARRAY_TYPES = {"double": "float64", "int32_t": "int32", "uint32_t": "uint32"}
STUB_HEAD = f'''"""{MODULE_DOC}"""

from collections.abc import Callable, Iterable
from os import PathLike
from typing import Final, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

__version__: Final[str]

class Error(Exception):
    """A call failed. `status` is one of the ERROR_ constants."""

    status: int

class Caveat(UserWarning):
    """A result is usable, but the library has something to say about it."""
'''


def translate(interface: Interface, text: str) -> str:
    """A header's comment, with Python's names."""
    names = {b.declaration.name: b.python_name for b in interface.bindings}
    text = re.sub(r"\bmanip_(\w+)", lambda found: names.get(found[1], found[0]), text)
    text = re.sub(r"@param (\w+(?:, \w+)*) +", r"\1: ", text).replace("@return", "Status:")
    text = re.sub(r"[.;]\s+`user` must outlive[^.]*", "", text)
    text = re.sub(r"(?m)^ {6,}", "    ", text).replace(" Set `size` before the call.", "")
    return text.replace("MANIP_", "").replace("NULL", "None")


def with_shape(value: Value) -> str:
    plain = value.shape and not re.search("[?]", "".join(value.shape))
    return f"{value.name} ({' x '.join(value.shape)})" if plain else value.name


def binding_doc(interface: Interface, binding: Binding) -> str:
    function = binding.declaration
    paragraphs = [translate(interface, function.doc)]
    if options := [value for value in binding.inputs if value.struct]:
        lines = [f"{o.name}: {translate(interface, o.variable.doc)}" for o in options]
        listed = "\n".join(textwrap.fill(line, 90, subsequent_indent="    ") for line in lines)
        paragraphs.append("Options:\n" + textwrap.indent(listed, "    "))
    if binding.outputs:
        paragraphs.append(f"Returns {', '.join(map(with_shape, binding.outputs))}.")
    if binding.result == "found":
        paragraphs.append("Raises Error if there is none.")
    if binding.result == "int?":
        paragraphs.append("None stands for a negative result.")
    inits = [f"{v.base}_init" for v in function.variables if v.base.endswith("_options")]
    paragraphs.append("In C: " + ", ".join(f"manip_{name}" for name in [function.name, *inits]))
    return "\n\n".join(filter(None, paragraphs))


def class_doc(interface: Interface, handle: str) -> str:
    creators = [binding_doc(interface, b) for b in interface.members(handle) if b.name == "create"]
    about = translate(interface, interface.headers.handles[handle])
    return "\n\n".join([about, *creators]) + f"\n\nReleased by manip_{handle}_free."


def output_hint(value: Value) -> str:
    if value.shape:
        return f"NDArray[np.{ARRAY_TYPES[value.variable.base]}]"
    if value.kind in ("handle", "report"):
        return class_name(value.variable.base)
    hints = {"double": "float", "string": "str", "error": "str", "bytes": "bytes"}
    return hints.get(value.kind, "int")


def joined(hints: list[str]) -> str:
    return f"tuple[{', '.join(hints)}]" if len(hints) > 1 else "".join(hints) or "None"


def input_hint(interface: Interface, value: Value) -> str:
    hint = INPUT_HINTS.get(value.kind, "int")
    if value.shape:
        hint = "ArrayLike" if value.kind == "double" else f"Iterable[{hint}]"
    elif value.kind == "handle":
        hint = class_name(value.variable.base)
    elif value.kind == "callback":
        callback = interface.callbacks[value.name]
        results = joined(["ArrayLike | None"] * len(callback.outputs))
        hint = f"Callable[[{', '.join(map(output_hint, callback.inputs))}], {results}]"
    return hint + " | None" * value.may_be_none


def parameters(binding: Binding, interface: Interface | None = None) -> list[str]:
    """With hints if `interface` is given."""
    listed: list[str] = []
    for value in binding.inputs:
        if value.struct and "*" not in listed:
            listed.append("*")
        hint = f": {input_hint(interface, value)}" if interface else ""
        listed.append(value.name + hint + (f"={value.default}" if value.default else ""))
    return listed


def quoted(doc: str) -> str:
    return textwrap.indent('r"""' + doc + '\n"""', "    ")


def binding_stub(interface: Interface, binding: Binding) -> str:
    result = binding.result.replace("found", "int").replace("?", " | None")
    result = result or joined([output_hint(value) for value in binding.outputs])
    name, first = ("__new__", ["cls"]) if binding.role == "constructor" else (binding.name, [])
    listed = ", ".join(first + ["self"] * binding.has_self + parameters(binding, interface))
    decorator = {"property": "@property\n", "static": "@staticmethod\n"}.get(binding.role, "")
    stub = f"{decorator}def {name}({listed}) -> {result}:\n"
    stub += quoted(binding_doc(interface, binding))
    if binding.listing:
        stub += f"\n@property\ndef {binding.listing}(self) -> list[str]: ..."
    return stub


def class_stub(name: str, doc: str, members: list[str]) -> str:
    body = textwrap.indent("\n".join(members), "    ")
    return f"@final\nclass {class_name(name)}:\n{quoted(doc)}\n\n{body}\n"


def report_stub(interface: Interface, report: Declaration) -> str:
    members = [
        f"@property\ndef {v.name}(self) -> {output_hint(interface.value(v, {}))}:\n"
        + quoted(translate(interface, v.doc))
        for v in report.variables
    ]
    return class_stub(report.name, translate(interface, report.doc), members)


def stub(interface: Interface) -> str:
    parts = [STUB_HEAD, *(f"{name}: Final[int]" for name in interface.headers.constants), ""]
    parts += [binding_stub(interface, binding) for binding in interface.members("")]
    parts += [report_stub(interface, report) for report in interface.reports]
    for handle in interface.headers.handles:
        members = ["@property\ndef status(self) -> int: ..."]
        members += [binding_stub(interface, binding) for binding in interface.members(handle)]
        parts.append(class_stub(handle, class_doc(interface, handle), members))
    return "\n".join(parts)
