#!/usr/bin/python3
"""Draws what an efflux run wrote: errors, forces, flow rates, probes, history and fields."""
from __future__ import annotations

import argparse
import csv
import json
import sys
import xml.etree.ElementTree as ElementTree
from itertools import permutations, product
from pathlib import Path
from typing import Any, Callable, Optional

try:
    import meshio
    import numpy as np
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter
except ImportError as missing:
    sys.exit(f"Error: {missing}; install python3-matplotlib and python3-meshio")

Array = Any
Table = list[dict[str, str]]

PICTURES = ("errors", "forces", "flow_rates", "probes", "profiles", "history", "fields")
NORMS = {
    "u_linf_l2": r"$u$ in $\ell^\infty(L^2)$",
    "u_l2_h1": r"$u$ in $\ell^2(H^1)$",
    "p_l2_l2": r"$p$ in $\ell^2(L^2)$",
    "p_linf_l2": r"$p$ in $\ell^\infty(L^2)$",
}
# The parts of VTK's quadratic triangle and tetrahedron, by dimension and number of nodes.
QUADRATIC_SIMPLICES = {
    (2, 6): [(0, 3, 5), (1, 4, 3), (2, 5, 4), (3, 4, 5)],
    (3, 10): [(0, 4, 6, 7), (1, 5, 4, 8), (2, 6, 5, 9), (3, 8, 7, 9),
              (6, 8, 4, 5), (6, 8, 5, 9), (6, 8, 9, 7), (6, 8, 7, 4)],
}


def read_table(path: Path) -> Table:
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(table: Table, key: str) -> Array:
    return np.array([float(row[key]) for row in table])


def plain(text: str) -> str:
    """The user's text, kept from matplotlib's formula parser."""
    return text.replace("$", r"\$")


def draw_errors(table: Table, title: str, degree: int) -> Figure:
    against = "time_step" if len({row["time_step"] for row in table}) > 1 else "h"
    x = column(table, against)
    figure = Figure(figsize=(6.4, 4.4), layout="constrained")
    axes = figure.subplots()
    for (key, label), marker in zip(NORMS.items(), "os^v"):
        axes.loglog(x, column(table, key), marker=marker, label=label)
    start = 0.6 * min(float(table[0][key]) for key in NORMS)
    slopes = (1, 1.5, 2) if against == "time_step" else (degree, degree + 1)
    for slope, style in zip(slopes, (":", "--", "-.")):
        axes.loglog(x, start * (x / x[0]) ** slope, style, color="grey", label=f"slope {slope}")
    axes.set_xticks(x, [f"{value:.3g}" for value in x])
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set(xlabel=against.replace("_", " "), ylabel="error", title=plain(title))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def draw_series(table: Table, x: str, keys: list[str], group: Optional[str]) -> Figure:
    """A panel for each key, with a curve for each value of the column `group`."""
    figure = Figure(figsize=(7.5, 1 + 1.7 * len(keys)), layout="constrained")
    panels = figure.subplots(len(keys), sharex=True, squeeze=False)[:, 0]
    curves: dict[str, Table] = {}
    for row in table:
        curves.setdefault(f"{group} {row[group]}" if group else "", []).append(row)
    for axes, key in zip(panels, keys):
        for label, rows in curves.items():
            axes.plot(column(rows, x), column(rows, key), label=plain(label), linewidth=1)
        # An impulsive start would flatten all that follows it.
        later = column(table[len(table) // 100:], key)
        if x == "time" and np.ptp(column(table, key)) > 3 * np.ptp(later) > 0:
            axes.set_ylim(later.min() - 0.1 * np.ptp(later), later.max() + 0.1 * np.ptp(later))
        axes.set_ylabel(key.replace("_", " "))
        axes.grid(alpha=0.3)
    panels[-1].set_xlabel(x)
    if group:
        panels[0].legend()
    return figure


def draw_profiles(table: Table, values: list[str]) -> Figure:
    starts: dict[str, Array] = {}
    for row in table:
        point = np.array([float(row[axis]) for axis in "xyz" if axis in row])
        row["distance"] = str(np.linalg.norm(point - starts.setdefault(row["profile"], point)))
    return draw_series(table, "distance", values, "profile")


def node_grid(n_nodes: int, dimension: int) -> Array:
    """The numbers of a cell's nodes, counted with x fastest, as [x, y] or [x, y, z]."""
    return np.arange(n_nodes).reshape([round(n_nodes ** (1 / dimension))] * dimension).T


def vtk_order(n_nodes: int, dimension: int) -> Array:
    """The nodes of a Lagrange cell, counted with x fastest, in the order of a VTU file."""
    # Corners, edges, faces, interior: each axis is at its start (0), its end (1) or between (-).
    # Files of version 2.2 and later would have 11- before 01-.
    parts = ("00 10 11 01  -0 1- -1 0-  --" if dimension == 2 else
             "000 100 110 010 001 101 111 011  -00 1-0 -10 0-0 -01 1-1 -11 0-1 00- 10- 01- 11-  "
             "0-- 1-- -0- -1- --0 --1  ---")
    spans = {"0": slice(1), "1": slice(-1, None), "-": slice(1, -1)}
    grid = node_grid(n_nodes, dimension)
    return np.concatenate([grid[tuple(spans[axis] for axis in part)].ravel(order="F")
                           for part in parts.split()])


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


def is_flat(samples: Array) -> bool:
    """The number of nodes cannot tell: 64 is both a square and a cube."""
    return bool(np.ptp(samples[:, :, 2]) == 0)


def simplices(n_nodes: int, dimension: int) -> Array:
    """The triangles or tetrahedra between the nodes of a cell, as [simplex, corner]."""
    if (dimension, n_nodes) in QUADRATIC_SIMPLICES:
        return np.array(QUADRATIC_SIMPLICES[dimension, n_nodes])
    grid = node_grid(n_nodes, dimension)
    strides = [len(grid) ** axis for axis in range(dimension)]
    paths = [np.cumsum([0, *steps]) for steps in permutations(strides)]
    lowest = grid[(slice(-1),) * dimension].ravel()
    return np.array([node + path for node, path in product(lowest, paths)])


def cut_tetrahedra(corners: Array, level: float) -> Array:
    """From [tetrahedron, corner, (x, y, z, values...)] to their triangles at z = level."""
    rising = np.take_along_axis(corners, np.argsort(corners[:, :, 2:3], axis=1), axis=1)
    n_below = (rising[:, :, 2] < level).sum(1)
    triangles = []
    for count in (1, 2, 3):
        lower, upper = np.transpose(list(product(range(count), range(count, 4))))
        chosen = rising[n_below == count]
        a, b = chosen[:, lower], chosen[:, upper]
        strip = a + (level - a[:, :, 2:3]) / (b - a)[:, :, 2:3] * (b - a)
        triangles += [strip[:, i:i + 3] for i in range(len(lower) - 2)]
    return np.concatenate(triangles)


def plane_triangles(samples: Array) -> Array:
    """From [cell, node, (x, y, z, values...)] to [triangle, corner, ...]; 3D is cut at mid z."""
    if is_flat(samples):
        return samples[:, simplices(samples.shape[1], 2)].reshape(-1, 3, samples.shape[2])
    z = samples[:, :, 2]
    level = (z.min() + z.max()) / 2
    cut = samples[(z.min(1) < level) & (z.max(1) >= level)]
    tetrahedra = simplices(samples.shape[1], 3)
    below_level = (cut[:, :, 2] < level)[:, tetrahedra]
    cell, part = np.nonzero(below_level.any(2) & ~below_level.all(2))
    found = cut_tetrahedra(cut[cell[:, np.newaxis], tetrahedra[part]], level)
    first, second = found[:, 1] - found[:, 0], found[:, 2] - found[:, 0]
    area = abs(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0])
    longest = np.maximum(abs(first[:, :2]).max(1), abs(second[:, :2]).max(1))
    # Slivers would show as lines, so the worst are dropped and the rest go under the others.
    kept = area > 1e-4 * longest**2
    return found[kept][np.argsort(area[kept] / longest[kept]**2)]


def draw_fields(directory: Path, time: Optional[float]) -> Figure:
    frames = [(float(entry.attrib["timestep"]), entry.attrib["file"])
              for entry in ElementTree.parse(directory / "solution.pvd").iter("DataSet")]
    wanted = frames[-1][0] if time is None else time
    at, name = min(frames, key=lambda frame: abs(frame[0] - wanted))
    points, fields = read_cells(directory / name)
    shown = {"speed": np.linalg.norm(fields["velocity"], axis=2),
             "pressure": fields["pressure"][:, :, 0], "vorticity": fields["vorticity"][:, :, -1]}
    triangles = plane_triangles(np.dstack([points, *shown.values()]))
    x, y, _, *columns = triangles.reshape(-1, triangles.shape[2]).T
    corners = np.arange(len(x)).reshape(-1, 3)

    aspect = np.ptp(y) / np.ptp(x)
    is_wide = aspect < 0.55
    figure = Figure(figsize=(9, 0.6 + 3 * max(7.6 * aspect + 0.2, 1)) if is_wide
                    else (13, min(0.8 + 3.3 * aspect, 10)), layout="constrained")
    panels = figure.subplots(*((3, 1) if is_wide else (1, 3)), sharex=True, sharey=True)
    for axes, label, values in zip(panels, shown, columns):
        limit = np.percentile(abs(values), 90)
        style = ({"cmap": "RdBu_r", "vmin": -limit, "vmax": limit} if label == "vorticity"
                 else {"cmap": "viridis"})
        image = axes.tripcolor(x, y, corners, values, shading="gouraud", **style)
        axes.set(aspect="equal", xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
        figure.colorbar(image, ax=axes, label=label, aspect=8 if is_wide else 20, pad=0.01)
    figure.suptitle(f"t = {at:g}" + ("" if is_flat(points) else ", middle plane in z"))
    return figure


def drawings(directory: Path, time: Optional[float]) -> dict[str, Callable[[], Figure]]:
    """What the directory has data for."""
    tables = {path.stem: read_table(path) for path in directory.glob("*.csv")
              if path.stem in PICTURES}

    def values(name: str) -> list[str]:
        return [key for key in ("ux", "uy", "uz", "p") if key in tables[name][0]]

    def errors() -> Figure:
        path = directory / "summary.json"
        summary = json.loads(path.read_text()) if path.exists() else {"scheme": ""}
        return draw_errors(tables["errors"], str(summary["scheme"]), int(summary.get("degree", 2)))

    possible: dict[str, Callable[[], Figure]] = {
        "errors": errors,
        "forces": lambda: draw_series(tables["forces"], "time", ["drag", "lift"], "boundary"),
        "flow_rates": lambda: draw_series(tables["flow_rates"], "time", ["flow_rate"], "boundary"),
        "probes": lambda: draw_series(tables["probes"], "time", values("probes"), "probe"),
        "profiles": lambda: draw_profiles(tables["profiles"], values("profiles")),
        "history": lambda: draw_series(
            tables["history"], "time",
            ["kinetic_energy", "divergence", "cfl", "velocity_iterations"], None),
    }
    found = {name: draw for name, draw in possible.items() if tables.get(name)}
    if (directory / "solution.pvd").exists():
        found["fields"] = lambda: draw_fields(directory, time)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(prog="efflux-plot", description=__doc__)
    parser.add_argument("directory", type=Path, help="the output directory of a run")
    parser.add_argument("--only", nargs="+", choices=PICTURES, help="default: all that have data")
    parser.add_argument("--time", type=float, help="of the fields; default: the last")
    parser.add_argument("--into", type=Path, help="default: DIRECTORY/plots")
    parser.add_argument("--format", choices=("png", "pdf", "svg"), default="png")
    parser.add_argument("--dpi", type=int, default=110)
    arguments = parser.parse_args()
    into = arguments.into or arguments.directory / "plots"
    try:
        found = drawings(arguments.directory, arguments.time)
        lacking = [name for name in arguments.only or [] if name not in found]
        if lacking or not found:
            raise ValueError(f"it has no {', '.join(lacking) or 'results'} to draw")
        into.mkdir(parents=True, exist_ok=True)
        for name in arguments.only or found:
            target = into / f"{name}.{arguments.format}"
            found[name]().savefig(target, dpi=arguments.dpi)
            print(target)
    except (OSError, ValueError, KeyError, TypeError, IndexError, ElementTree.ParseError,
            meshio.ReadError) as error:
        parser.exit(2, f"Error: {arguments.directory}: {error}\n")


if __name__ == "__main__":
    main()
