"""What the command and the viewer share: messages, the types of arrays, and decoding files."""

import codecs
import re
import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

INSTALL = 'pip install "libmanip[tools]"'

# Bytes that are no UTF-8 decode to these surrogates, and are read as Windows-1252.
WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}


class InputError(ValueError):
    """Something is wrong with a file or an argument. The message names the cause."""


def printable(text: object) -> str:
    """One line, in which a name from a file cannot steer the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def say(text: str = "") -> None:
    print(printable(text))


def warn(text: str) -> None:
    print(f"warning: {printable(text)}", file=sys.stderr)


def listed(names: Iterable[str], most: int = 8) -> str:
    quoted = [f"'{name}'" for name in names]
    more = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'s' * (count != 1)}"


def on_lines(lines: Iterable[int]) -> str:
    numbers = list(map(str, lines))
    return f"on line{'s' * (len(numbers) > 1)} " + listed(numbers).replace("'", "")


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def read_bytes(path: Path, mebibytes: int) -> bytes:
    limit = mebibytes << 20
    with path.open("rb") as file:
        if path.stat().st_size > limit or len(data := file.read(limit + 1)) > limit:
            raise InputError(f"{path} is larger than the limit of {mebibytes} MiB")
    return data


def decode(data: bytes) -> tuple[str, str]:
    """The text and its codec, by the rule of the C readers. A byte order mark stays in the text."""
    for codec in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        start = data[: 8 if "32" in codec else 4].decode(codec, "replace")
        if re.match("\ufeff|[\x01-\x7f]{2}", start):
            return codecs.decode(data, codec, "replace"), codec
    return data.decode("utf-8", "surrogateescape"), "utf-8"


def readable(text: str) -> str:
    """Decoded text of the same length, without the surrogates that keep its bytes."""
    return text if text.isascii() else text.translate(WESTERN)
