"""Draws fields on a plane."""
from __future__ import annotations

import xml.etree.ElementTree as ElementTree
from pathlib import Path
from typing import Optional

import numpy as np
from matplotlib.figure import Figure

from .frames import read_cells
from .plane import is_flat, plane_triangles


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
