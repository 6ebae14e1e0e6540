"""Writes a pipe along z as a Gmsh file of second order: tetrahedra, and prisms at the wall."""
from __future__ import annotations

from cmath import exp, pi
from itertools import combinations
from pathlib import Path
from typing import Sequence

from support.box_mesh import Vector, write_gmsh

Node = tuple[int, int, int]  # the ring, the place on it, and the level along z
EDGES = {3: ((0, 1), (1, 2), (2, 0)), 4: ((0, 1), (1, 2), (2, 0), (3, 0), (3, 2), (3, 1)),
         6: ((0, 1), (0, 2), (0, 3), (1, 2), (1, 4), (2, 5), (3, 4), (3, 5), (4, 5))}
GMSH_TYPES = {3: 9, 4: 11, 6: 18}  # by the number of corners


def disc_triangles(rings: int) -> list[list[tuple[int, int]]]:
    """Ring k has 6 k nodes."""
    triangles = []
    for ring in range(1, rings + 1):
        for i in range(6 * ring):
            inner = i - i // ring
            corners = [(ring, i), (ring, i + 1), (ring - 1, inner)]
            triangles.append(corners)
            if i % ring < ring - 1:
                triangles.append([*corners[1:], (ring - 1, inner + 1)])
    return [sorted((ring, i % max(6 * ring, 1)) for ring, i in corners) for corners in triangles]


def write_pipe(path: Path, radius: float, length: float, rings: int, levels: int,
               layers: Sequence[float]) -> Path:
    """`layers` has their thicknesses, from the inside. Its boundaries: wall, inlet, outlet."""
    core = radius - sum(layers)

    def point(node: Node) -> tuple[complex, float]:
        ring, i, level = node
        distance = core * min(ring / rings, 1) + sum(layers[:max(ring - rings, 0)])
        return distance * exp(2j * pi * i / (6 * min(max(ring, 1), rings))), length * level / levels

    def middle(a: Node, b: Node) -> Vector:
        (first, z), (second, other_z) = point(a), point(b)
        mean = (first + second) / 2
        if min(a[0], b[0]) >= rings:
            mean *= (abs(first) + abs(second)) / 2 / abs(mean)
        return mean.real, mean.imag, (z + other_z) / 2

    cells: list[list[Node]] = []
    for level in range(levels):
        for corners in disc_triangles(rings):
            column = [(*corner, level + up) for up in (0, 1) for corner in corners]
            cells += [column[first:first + 4] for first in range(3)]
    skin = [face for cell in cells for face in combinations(cell, 3)
            if all(node[0] == rings for node in face)]
    faces = [(name, list(face)) for cell in cells for face in combinations(cell, 3)
             for name, level in (("inlet", 0), ("outlet", levels))
             if all(node[2] == level for node in face)]
    quadrilaterals = []
    for face in skin:
        for layer in range(len(layers) + 1):
            inner, outer = ([(rings + layer + out, *node[1:]) for node in face] for out in (0, 1))
            if layer == len(layers):
                faces.append(("wall", inner))
                continue
            cells.append(inner + outer)
            quadrilaterals += [(name, [inner[a], inner[b], outer[b], outer[a]]) for a, b in EDGES[3]
                               for name, level in (("inlet", 0), ("outlet", levels))
                               if face[a][2] == face[b][2] == level]

    def nodes(corners: Sequence[Node], edges: Sequence[tuple[int, int]]) -> list[Vector]:
        return [middle(a, a) for a in corners] + [
            middle(corners[a], corners[b]) for a, b in edges]

    return write_gmsh(path, 3, [
        *((name, GMSH_TYPES[len(corners)], nodes(corners, EDGES[len(corners)]))
          for name, corners in [*faces, *(("", cell) for cell in cells)]),
        *((name, 3, nodes(corners, ())) for name, corners in quadrilaterals)])
