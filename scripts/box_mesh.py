"""Writes tilted boxes of quadrilaterals or hexahedra as Gmsh files."""
from __future__ import annotations

from itertools import filterfalse, product
from math import cos, sin
from pathlib import Path
from typing import Callable, Iterator, Sequence

Vector = tuple[float, float, float]
Index = tuple[int, ...]

GMSH_TYPES = {2: 1, 4: 3, 8: 5}  # by the number of vertices


def rotation(yaw: float, pitch: float) -> tuple[Vector, Vector, Vector]:
    """Where the three axes point."""
    return ((cos(yaw) * cos(pitch), sin(yaw) * cos(pitch), sin(pitch)), (-sin(yaw), cos(yaw), 0),
            (-cos(yaw) * sin(pitch), -sin(yaw) * sin(pitch), cos(pitch)))


def corners(first: Index, along: Sequence[int]) -> Iterator[Index]:
    """Of the unit cube from `first` along some axes, in Gmsh's order."""
    for corner in (0, 1, 3, 2, 4, 5, 7, 6)[:2 ** len(along)]:
        steps = {axis: corner >> bit & 1 for bit, axis in enumerate(along)}
        yield tuple(i + steps.get(axis, 0) for axis, i in enumerate(first))


def write_box(path: Path, spans: Sequence[tuple[float, float]], cells: Sequence[int],
              axes: Sequence[Vector], sides: Sequence[str],
              is_solid: Callable[[Index], bool] = lambda cell: False) -> Path:
    """`sides` names the lower and upper side along each axis. Solid cells are left out."""
    dimension = len(cells)
    names = list(dict.fromkeys(sides[:2 * dimension]))
    numbers = {index: n for n, index in enumerate(product(*(range(c + 1) for c in cells)), 1)}
    nodes = []
    for index, number in numbers.items():
        place = [low + (high - low) * i / n for (low, high), i, n in zip(spans, index, cells)]
        point = [sum(s * axis[d] for s, axis in zip(place, axes)) for d in range(3)]
        nodes.append(f"{number} {' '.join(map(repr, point))}")

    elements = []
    for first in filterfalse(is_solid, product(*map(range, cells))):
        elements.append((len(names) + 1, list(corners(first, range(dimension)))))
        for axis, end in product(range(dimension), (0, 1)):
            if first[axis] == end * (cells[axis] - 1):
                on_side = tuple(i + end * (d == axis) for d, i in enumerate(first))
                elements.append((names.index(sides[2 * axis + end]) + 1, list(
                    corners(on_side, [d for d in range(dimension) if d != axis]))))

    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for section, rows in (
            ("PhysicalNames", [f'{dimension - 1} {n} "{name}"' for n, name in enumerate(names, 1)]),
            ("Nodes", nodes),
            ("Elements", [f"{n} {GMSH_TYPES[len(vertices)]} 2 {tag} {tag} "
                          + " ".join(str(numbers[vertex]) for vertex in vertices)
                          for n, (tag, vertices) in enumerate(elements, 1)])):
        lines += [f"${section}", str(len(rows)), *rows, f"$End{section}"]
    path.write_text("\n".join(lines) + "\n")
    return path
