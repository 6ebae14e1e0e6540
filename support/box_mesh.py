"""Writes tilted boxes of quadrilaterals, hexahedra or simplices as Gmsh files."""
from __future__ import annotations

from functools import cache
from itertools import filterfalse, permutations, product
from math import cos, sin
from pathlib import Path
from typing import Callable, Iterator, Sequence

Vector = tuple[float, float, float]
Index = tuple[int, ...]

GMSH_TYPES = {(1, 2): 1, (2, 3): 2, (2, 4): 3, (3, 4): 4, (3, 8): 5}  # by dimension and vertices


def rotation(yaw: float, pitch: float) -> tuple[Vector, Vector, Vector]:
    """Where the three axes point."""
    return ((cos(yaw) * cos(pitch), sin(yaw) * cos(pitch), sin(pitch)), (-sin(yaw), cos(yaw), 0),
            (-cos(yaw) * sin(pitch), -sin(yaw) * sin(pitch), cos(pitch)))


def corners(first: Index, along: Sequence[int]) -> Iterator[Index]:
    """Of the unit cube from `first` along some axes, in Gmsh's order."""
    for corner in (0, 1, 3, 2, 4, 5, 7, 6)[:2 ** len(along)]:
        steps = {axis: corner >> bit & 1 for bit, axis in enumerate(along)}
        yield tuple(i + steps.get(axis, 0) for axis, i in enumerate(first))


def simplices(first: Index, along: Sequence[int]) -> Iterator[list[Index]]:
    """Kuhn's: each walks along the axes in some order."""
    for order in permutations(along):
        yield [tuple(i + (axis in order[:steps]) for axis, i in enumerate(first))
               for steps in range(len(along) + 1)]


def write_gmsh(path: Path, dimension: int,
               elements: Sequence[tuple[str, int, Sequence[Sequence[float]]]]) -> Path:
    """Each element has its boundary's name, or none, its Gmsh type and its nodes."""
    names = [name for name in dict.fromkeys(name for name, _, _ in elements) if name]
    numbers: dict[tuple[float, ...], int] = {}
    rows = []
    for n, (name, kind, nodes) in enumerate(elements, 1):
        tag = names.index(name) + 1 if name else len(names) + 1
        rows.append(f"{n} {kind} 2 {tag} {tag} " + " ".join(
            str(numbers.setdefault(tuple(node), len(numbers) + 1)) for node in nodes))
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for section, content in (
            ("PhysicalNames", [f'{dimension - 1} {n} "{name}"' for n, name in enumerate(names, 1)]),
            ("Nodes", [f"{n} {' '.join(map(str, node))}" for node, n in numbers.items()]),
            ("Elements", rows)):
        lines += [f"${section}", str(len(content)), *content, f"$End{section}"]
    path.write_text("\n".join(lines) + "\n")
    return path


def write_box(path: Path, spans: Sequence[tuple[float, float]], cells: Sequence[int],
              axes: Sequence[Vector], sides: Sequence[str],
              is_solid: Callable[[Index], bool] = lambda cell: False, is_cut: bool = False,
              warp: Callable[[list[float]], Sequence[float]] = lambda place: place,
              plate: Callable[[Index], bool] = lambda cell: False) -> Path:
    """`sides` names the lower and upper side along each axis. Solid cells are left out, and cut
    ones become simplices. The lower side in y of a `plate` cell gets that name."""
    dimension = len(cells)

    @cache
    def point(index: Index) -> list[float]:
        place = warp([low + (high - low) * i / n for (low, high), i, n in zip(spans, index, cells)])
        return [sum(s * axis[d] for s, axis in zip(place, axes)) for d in range(3)]

    elements: list[tuple[str, int, Sequence[Sequence[float]]]] = []

    def add(name: str, first: Index, along: Sequence[int]) -> None:
        for vertices in simplices(first, along) if is_cut else [list(corners(first, along))]:
            elements.append((name, GMSH_TYPES[len(along), len(vertices)], [*map(point, vertices)]))

    for first in filterfalse(is_solid, product(*map(range, cells))):
        add("", first, range(dimension))
        for axis, end in product(range(dimension), (0, 1)):
            on_side = tuple(i + end * (d == axis) for d, i in enumerate(first))
            is_outer = first[axis] == end * (cells[axis] - 1)
            if is_outer or ((axis, end) == (1, 0) and plate(first)):
                add(sides[2 * axis + end] if is_outer else "plate", on_side,
                    [d for d in range(dimension) if d != axis])
    order = [*sides, "plate", ""]
    elements.sort(key=lambda element: order.index(element[0]))
    return write_gmsh(path, dimension, elements)
