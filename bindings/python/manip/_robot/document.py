"""An XML file that is edited in place, so that all which is not edited stays byte for byte.

Libraries that build a tree lose quotes, line ends and encodings, and refuse files that the C
readers take. So expat only says where each element is.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from manip._common import InputError, decode, readable

EXTRAS = re.compile(r"(<!\[CDATA\[.*?\]\]>)|<!--.*?-->|<\?.*?\?>|\A[^<]+|[\0\x1a]", re.S)
TAG = re.compile(r"""<(?:[^>"']|"[^"]*"|'[^']*')*>""")
ATTRIBUTE = re.compile(r"""\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')""")


@dataclass(eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    parent: "Element | None" = field(repr=False)
    line: int
    start: int
    inner_start: int
    inner_end: int = 0
    end: int = 0
    children: list["Element"] = field(default_factory=list, repr=False)

    def get(self, name: str) -> str:
        return self.attributes.get(name, "")

    def all(self, *tags: str) -> list["Element"]:
        return [child for child in self.children if child.tag in tags]

    def first(self, tag: str) -> "Element | None":
        return next(iter(self.all(tag)), None)

    def below(self, *tags: str) -> Iterator["Element"]:
        """Its descendants with these tags, in the order of the file."""
        for child in self.children:
            if child.tag in tags:
                yield child
            yield from child.below(*tags)

    def ancestors(self) -> Iterator["Element"]:
        element = self.parent
        while element:
            yield element
            element = element.parent


def numbers(values: Iterable[float]) -> str:
    """With as few digits as read back to the same numbers."""
    return " ".join(repr(float(value) + 0.0).removesuffix(".0") for value in values)


def quoted(value: str) -> str:
    """In ASCII, which suits every encoding."""
    return '"' + re.sub(r'[^ -~]|[<>&"]', lambda found: f"&#{ord(found[0])};", value) + '"'


def empty_element(tag: str, attributes: dict[str, str]) -> str:
    return f"<{tag}{''.join(f' {name}={quoted(text)}' for name, text in attributes.items())}/>"


def blank(found: re.Match[str]) -> str:
    return found[1] or re.sub(r"[^\r\n]", " ", found[0])


class Document:
    """Edits are collected, and edited() gives the document that has them."""

    def __init__(self, text: str, codec: str, name: str) -> None:
        self.text, self.codec, self.name = text, codec, name
        self.root = self._parse()
        self._changes: dict[Element, dict[str, str | None]] = {}
        self._additions: dict[Element, list[str]] = {}
        self._replacements: list[tuple[int, int, str]] = []

    @staticmethod
    def from_bytes(data: bytes, name: str) -> "Document":
        return Document(*decode(data), name)

    def to_bytes(self) -> bytes:
        return self.text.encode(self.codec, "surrogateescape")

    def _parse(self) -> Element:
        plain = EXTRAS.sub(blank, readable(self.text))
        data = plain.encode()
        parser = expat.ParserCreate("utf-8")
        stack: list[Element] = []
        roots: list[Element] = []
        byte = character = 0

        def tag_here() -> tuple[int, int]:
            nonlocal byte, character
            character += len(data[byte : parser.CurrentByteIndex].decode())
            byte = parser.CurrentByteIndex
            if not (found := TAG.match(plain, character)):
                raise InputError(
                    f"{self.name}, line {parser.CurrentLineNumber}: an entity stands for an "
                    "element; write it out"
                )
            return found.span()

        def open_element(tag: str, attributes: dict[str, str]) -> None:
            parent = stack[-1] if stack else None
            element = Element(tag, attributes, parent, parser.CurrentLineNumber, *tag_here())
            (parent.children if parent else roots).append(element)
            stack.append(element)

        def close_element(_: str) -> None:
            element = stack.pop()
            after = element.inner_start
            element.inner_end, element.end = (
                (after, after) if plain[after - 2] == "/" else tag_here()
            )

        parser.StartElementHandler, parser.EndElementHandler = open_element, close_element
        try:
            parser.Parse(data, True)
        except expat.ExpatError as error:
            raise InputError(f"{self.name}: {error}") from None
        return roots[0]

    def source(self, element: Element) -> str:
        return self.text[element.start : element.end]

    def inner_source(self, element: Element) -> str:
        return self.text[element.inner_start : element.inner_end]

    def set(self, element: Element, attributes: dict[str, str | None]) -> None:
        """None takes an attribute away."""
        self._changes.setdefault(element, {}).update(attributes)

    def append(self, parent: Element, *lines: str) -> None:
        self._additions.setdefault(parent, []).extend(lines)

    def set_child(self, parent: Element, tag: str, attributes: dict[str, str | None]) -> None:
        """Sets the attributes of the first such child, which is added if there is none."""
        if child := parent.first(tag):
            self.set(child, attributes)
        else:
            given = {name: text for name, text in attributes.items() if text is not None}
            self.append(parent, empty_element(tag, given))

    def replace(self, element: Element, source: str) -> None:
        self._replacements.append((element.start, element.end, source))

    def _start_tag(self, element: Element) -> str:
        changes = dict(self._changes.get(element, {}))

        def change(found: re.Match[str]) -> str:
            if found[1] not in changes:
                return found[0]
            value = changes.pop(found[1])
            return "" if value is None else found[0][: -len(found[2])] + quoted(value)

        tag = ATTRIBUTE.sub(change, self.text[element.start : element.inner_start])
        added = "".join(
            f" {k}={quoted(value)}" for k, value in changes.items() if value is not None
        )
        head = tag[:-1].rstrip("/").rstrip()
        return head + added + tag[len(head) :]

    def _line_start(self, element: Element) -> str:
        """The line end and the indentation before an element, if it starts a line."""
        found = re.search(r"(\r\n|\r|\n)[ \t]*\Z", self.text[: element.start][-400:])
        return found[0] if found else ""

    def _splices(self, element: Element) -> Iterator[tuple[int, int, str]]:
        tag = self._start_tag(element)
        own = self._line_start(element)
        inner = self._line_start(element.children[-1]) if element.children else own and own + "  "
        added = "".join(inner + line for line in self._additions.get(element, []))
        if added and element.end == element.inner_start:
            tag = f"{tag[:-2].rstrip()}>{added}{own}</{element.tag}>"
        elif added:
            end = element.inner_start + len(self.inner_source(element).rstrip())
            yield end, end, added
        yield element.start, element.inner_start, tag

    def edited(self) -> "Document":
        splices = list(self._replacements)
        for element in self._changes.keys() | self._additions.keys():
            splices += self._splices(element)
        pieces, done = [], 0
        for start, end, source in sorted(splices):
            pieces += [self.text[done:start], source]
            done = end
        return Document("".join(pieces) + self.text[done:], self.codec, self.name)

    def copy(self) -> "Document":
        return Document(self.text, self.codec, self.name)
