"""Writes the extension's C source and its stub: module.py SOURCE.c STUB.pyi"""

import json
import re
import sys
from pathlib import Path

import calls
import describe
from headers import Declaration, read_headers
from interface import Binding, Interface, class_name, read_table

HERE = Path(__file__).resolve().parent


def literal(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def signature(name: str, binding: Binding) -> str:
    """The line from which inspect.signature() reads a built-in's parameters."""
    listed = ["$self", "/"] * binding.has_self + describe.parameters(binding)
    text = re.sub(r"=(?=[A-Z_]+\b)", "=manip.", ", ".join(listed))
    return f"{name}({text})\n--\n\n"


def members(interface: Interface, owner: str) -> str:
    methods, properties = [], []
    for binding in interface.members(owner):
        name, doc = binding.declaration.name, describe.binding_doc(interface, binding)
        if binding.role == "property":
            properties.append(f'{{"{binding.name}", entry_{name}, NULL, {literal(doc)}, NULL}},')
        elif binding.role != "constructor":
            flags = "METH_STATIC" if binding.role == "static" else "0"
            doc = literal(signature(binding.name, binding) + doc)
            methods.append(f'PY_METHOD_ROW("{binding.name}", entry_{name}, {flags}, {doc}),')
        if binding.listing:
            doc = literal(f"{binding.name}() of every index.")
            properties.append(f'{{"{binding.listing}", list_{name}, NULL, {doc}, NULL}},')
    if owner == "model":
        methods.append('{"__reduce__", py_reduce_model, METH_NOARGS, NULL},')
    text = f"static PyMethodDef methods_{owner}[] = {{\n" + "\n".join(methods) + "\n{0}};\n"
    if owner:
        text += f"static PyGetSetDef properties_{owner}[] = {{PY_STATUS_ROW,\n"
        text += "\n".join(properties) + "\n{0}};\n"
    return text


def handle_class(interface: Interface, handle: str) -> str:
    name, doc, new = class_name(handle), describe.class_doc(interface, handle), "NULL"
    for binding in interface.members(handle):
        if binding.role == "constructor":
            doc, new = signature(name, binding) + doc, f"entry_{binding.declaration.name}"
    return f"""{members(interface, handle)}
static void free_{handle}(void *handle) {{ manip_{handle}_free(handle); }}
py_class py_class_{handle} = {{"manip.{name}", {literal(doc)},
    {new}, free_{handle}, methods_{handle}, properties_{handle}, NULL}};
"""


def report_class(interface: Interface, report: Declaration) -> str:
    def doc(text: str) -> str:
        return literal(describe.translate(interface, text))

    fields = "".join(f'{{"{v.name}", {doc(v.doc)}}},\n' for v in report.variables)
    return f"""static py_report_class report_{report.name} = {{
    {{"manip.{class_name(report.name)}", {doc(report.doc)},
    (PyStructSequence_Field[]){{{fields}{{0}}}}, {len(report.variables)}}}, NULL}};
"""


def source(interface: Interface) -> str:
    handles = interface.headers.handles
    parts = ['/* Generated from the headers and interface/. */\n#include "runtime.h"']
    parts += [f"extern py_class py_class_{handle};" for handle in handles]
    parts += [report_class(interface, report) for report in interface.reports]
    parts += [calls.callback(b, slot) for slot, b in enumerate(interface.callbacks.values())]
    for binding in interface.bindings:
        name = binding.declaration.name
        parts.append(calls.wrapper(interface, binding))
        parts += [f"PY_LISTING(list_{name}, manip_{name})"] * bool(binding.listing)
    parts += [members(interface, ""), *(handle_class(interface, handle) for handle in handles)]
    classes = "".join(f"&py_class_{handle}, " for handle in handles)
    reports = "".join(f"&report_{report.name}, " for report in interface.reports)
    constants = "".join(f'{{"{name}", MANIP_{name}}},\n' for name in interface.headers.constants)
    parts.append(f"""const py_contents py_module = {{{literal(describe.MODULE_DOC)}, methods_,
    (py_class *const[]){{{classes}NULL}}, (py_report_class *const[]){{{reports}NULL}},
    (const py_constant[]){{{constants}{{0}}}}}};
""")
    return "\n".join(parts)


def main(source_path: Path, stub_path: Path) -> None:
    headers = read_headers(HERE.parents[2] / "include" / "manip")
    interface = Interface(headers, read_table(HERE.parent / "interface"))
    for path, text in ((source_path, source(interface)), (stub_path, describe.stub(interface))):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
