"""XDMF files. meshio reads the arrays; its own walk through a file refuses a second grid,
which is where FEniCS keeps the facets' tags."""
from __future__ import annotations

import re
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from typing import Callable, Iterator

import numpy as np
from meshio.xdmf.common import xdmf_idx_to_meshio_type, xdmf_to_meshio_type
from meshio.xdmf.main import XdmfReader

from ..files import blaming, require_file
from ..shapes import SHAPES, Array
from .grid import Grid

Element = ElementTree.Element
TYPES = {name.lower(): kind for name, kind in xdmf_to_meshio_type.items()}


def read_xdmf(path: Path) -> list[Grid]:
    root = ElementTree.parse(path).getroot()
    if root.tag != "Xdmf":
        raise ValueError("it is no XDMF file")
    reader = XdmfReader(path)

    def values(parent: Element) -> Array:
        return np.column_stack([array(each) for each in parent.findall("DataItem")])

    def array(item: Element) -> Array:
        if "Reference" in item.attrib:
            reference = item.text if item.get("Reference") == "XML" else item.get("Reference")
            return array(root.findall("." + (reference or "").strip().removeprefix("/Xdmf"))[0])
        if item.attrib.setdefault("Format", "XML") == "XML":
            item.set("Precision", "8")  # the default would round the text to single precision
            return reader._read_data_item(item)
        name, colon, dataset = (item.text or "").strip().partition(":")
        heavy = (path.parent / name).absolute()
        require_file(heavy)
        item.text = f"{name}{colon}{dataset}" if colon else str(heavy)
        with blaming(heavy):
            return reader._read_data_item(item)

    grids: list[Grid] = []
    for element in uniform_grids(root):
        if element.find("Topology") is not None:
            grids.append(grid_of(element, values, grids))
        elif grids:
            grids[-1].other_fields += [each.get("Name", "") for each in element.iter("Attribute")]
    for each in root.iter("Information"):
        if grids and "<map" in (each.text or ""):
            grids[0].name_tags(reader.read_information(each.text))
    return grids


def uniform_grids(parent: Element) -> Iterator[Element]:
    children = [each for each in parent if each.tag in ("Domain", "Grid")]
    if parent.tag == "Grid" and not children:
        yield parent
    for child in children[:1] if parent.get("CollectionType") == "Temporal" else children:
        yield from uniform_grids(child)


def grid_of(element: Element, values: Callable[[Element], Array], earlier: list[Grid]) -> Grid:
    geometry, topology = element.find("Geometry"), element.findall("Topology")[0]
    name = topology.get("TopologyType") or topology.get("Type") or ""
    if not name and earlier:
        return Grid(earlier[0].points, other_fields=[
            each.get("Name", "") for each in element.iter("Attribute")])
    if name.lower() not in (*TYPES, "mixed"):
        raise ValueError(f"its cells of type {name} are not converted")
    if geometry is not None and geometry.find("DataItem") is not None:
        layout = geometry.get("GeometryType") or geometry.get("Type") or "XYZ"
        grid = Grid(values(geometry).reshape(-1, 3 if "Z" in layout.upper() else 2))
    elif earlier:
        grid = Grid(earlier[0].points)
    else:
        raise ValueError("its grid has no points of its own")
    nodes = values(topology).astype(int) - int(topology.get("BaseOffset", 0))
    if name.lower() == "mixed":
        count = add_mixed(grid, nodes.ravel())
    else:
        nodes = nodes.reshape(-1, n_nodes(TYPES[name.lower()]))
        count = len(nodes)
        grid.add(TYPES[name.lower()], nodes, np.arange(count))
    for each in element.findall("Attribute"):
        label = each.get("Name", "")
        if each.get("Center") == "Cell":
            grid.cell_data[label] = values(each).reshape(count, -1)
        else:
            grid.other_fields.append(label)
    return grid


def n_nodes(kind: str) -> int:
    digits = re.search(r"\d+", kind)
    return int(digits[0]) if digits else 1 if kind == "vertex" else SHAPES[kind].n_corners


def add_mixed(grid: Grid, values: Array) -> int:
    """Each cell is its type, for points and lines a count, and its nodes."""
    sizes = {code: n_nodes(kind) for code, kind in xdmf_idx_to_meshio_type.items()}
    cells: dict[int, list[tuple[int, int]]] = {}
    listed, start, row = values.tolist(), 0, 0
    while start < len(listed):
        code = listed[start]
        if code not in sizes or (code <= 2 and listed[start + 1] != code):
            raise ValueError(f"its cells of XDMF type {code} are not converted")
        start += 2 if code <= 2 else 1
        cells.setdefault(code, []).append((row, start))
        start, row = start + sizes[code], row + 1
    for code, places in cells.items():
        rows, starts = np.array(places).T
        grid.add(xdmf_idx_to_meshio_type[code], values[starts[:, None] + np.arange(sizes[code])],
                 rows)
    return row
