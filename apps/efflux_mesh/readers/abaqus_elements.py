"""Abaqus's element types and face names."""
from __future__ import annotations

import re
from typing import Optional

from ..shapes import SHAPES, VTK_ORDER, Corners, corner_lists

NODE_ORDER = {
    **VTK_ORDER,
    "hexahedron": VTK_ORDER["hexahedron"][:20] + corner_lists(
        "01234567 0123 4567 0154 1265 2376 0374")}
SIDES = {"triangle": SHAPES["triangle"].faces, "quad": SHAPES["quad"].faces,
         "tetra": corner_lists("012 031 132 230"),
         "pyramid": corner_lists("0123 041 142 243 340"),
         "wedge": corner_lists("012 354 0341 1452 2530"),
         "hexahedron": corner_lists("0123 4765 0451 1562 2673 3740")}
FAMILIES = {
    3: r"(?:C|DC|DCC|AC|FC|F|EC|EMC|Q|COH)3D(\d+)",
    2: r"(?:CPS|CPEG?|D?CAX|CGAX|(?:DC|DCC|AC|COH)2D|(?:M|SFM|R)3D|DS|STRI|S)(\d)",
    1: r"(?:[TR][23]D|RB[23]D|DC1D)(\d)"}


def kind_of(name: str) -> Optional[tuple[str, int]]:
    """The shape and the number of nodes; None for springs, masses and the like."""
    if beam := re.match(r"B[23]([123])", name):
        return "line", 3 if beam[1] == "2" else 2
    for dimension, pattern in FAMILIES.items():
        if match := re.match(pattern, name):
            for shape_name, shape in SHAPES.items():
                if shape.dimension == dimension and int(match[1]) in shape.gmsh_types:
                    return shape_name, int(match[1])
    return None


def side_of(shape: str, label: str) -> Corners:
    match = re.fullmatch(r"[SE]([1-6])", label)
    if not match or int(match[1]) > len(SIDES.get(shape, [])):
        raise ValueError(f"a surface names the face {label!r} of a {shape} element")
    return SIDES[shape][int(match[1]) - 1]
