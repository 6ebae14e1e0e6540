"""Text and numbers as editors and mesh generators save them."""
from __future__ import annotations

import codecs
from itertools import chain
from typing import Iterable

import numpy as np

from ..shapes import Array


def decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def lines_of(content: bytes) -> list[str]:
    """The last is empty if the text ends with a line break."""
    return decoded(content).replace("\r\n", "\n").replace("\r", "\n").split("\n")


def numbers_in(rows: Iterable[list[str]], kind: type, where: str) -> Array:
    try:
        return np.fromiter(map(kind, chain.from_iterable(rows)), kind)
    except (ValueError, OverflowError) as error:
        word = str(error).rpartition(": ")[2][:40]
        raise ValueError(f"{where} has {word} in place of a number") from error
