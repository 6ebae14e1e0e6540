"""Reads the frames of a time series."""
from __future__ import annotations

import xml.etree.ElementTree as ElementTree
from pathlib import Path

import meshio
import numpy as np

from .cells import Array, vtk_order


def read_cells(path: Path) -> tuple[Array, dict[str, Array]]:
    """The points and the fields of a VTU or PVTU file, as [cell, node].

    Lagrange cells have their nodes with x fastest; triangles and tetrahedra keep VTK's order.
    """
    pieces = [path] if path.suffix == ".vtu" else [
        path.parent / piece.attrib["Source"] for piece in ElementTree.parse(path).iter("Piece")]
    points, fields = [], []
    for piece in pieces:
        mesh = meshio.read(piece)
        kind, nodes = mesh.cells[0].type, mesh.cells[0].data
        if kind.startswith("VTK_LAGRANGE"):
            dimension = 3 if kind == "VTK_LAGRANGE_HEXAHEDRON" else 2
            nodes = nodes[:, np.argsort(vtk_order(nodes.shape[1], dimension))]
        points.append(mesh.points[nodes])
        fields.append({name: values.reshape(len(values), -1)[nodes]
                       for name, values in mesh.point_data.items()})
    return np.concatenate(points), {
        name: np.concatenate([field[name] for field in fields]) for name in fields[0]}
