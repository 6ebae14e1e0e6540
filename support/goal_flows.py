"""Random steady flows with one goal each, on coarse meshes, and the goal's true value.

Half are the exact flows of steady_flows.py. The others are channels with an obstacle, a step or a
wavy wall, and cavities. Their true value comes from degree 4 at a hundredth of the tolerance.
"""
from __future__ import annotations

import math
import random
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from support.box_mesh import rotation, write_box
from support.known_flows import log_uniform
from support.runs import Result, run
from support.steady_flows import FROM_REST, Patch

Keys = dict[str, object]
MAX_UNKNOWNS = 150_000


@dataclass(frozen=True)
class Case:
    """`exact` is a formula for the goal, or empty if none is known."""
    name: str
    keys: Keys
    goal: str
    exact: str = ""


def exact_case(draw: random.Random, folder: Path) -> Case:
    patch = Patch.drawn(draw)
    patch = replace(patch, cells=max(2, patch.cells // 2), reynolds=min(patch.reynolds, 100))
    if patch.kind == "suction":
        patch = replace(patch, reynolds=min(patch.reynolds, 2 * patch.cells))
    axes, (u, p, _) = rotation(*patch.angles), patch.solution()
    a, b = ([draw.uniform(0.1, 0.9) for _ in range(patch.dimension)] for _ in range(2))

    def point(place: list[float]) -> str:
        return ", ".join(repr(patch.width * sum(s * axis[d] for s, axis in zip(place, axes)))
                         for d in range(patch.dimension))

    if patch.kind != "suction" and draw.random() < 0.5:
        goal = f"p({point(a)}) - p({point(b)})"
        exact = f"{patch.density * patch.speed**2!r} * (({p.format(*a)}) - ({p.format(*b)}))"
    else:
        goal = f"ux({point(a)})"
        exact = " + ".join(f"{patch.speed * axis[0]!r} * ({part.format(*a)})"
                           for axis, part in zip(axes, u))
    return Case(patch.kind + " on simplices" * patch.is_cut, patch.parameters(folder), goal, exact)


def channel_case(draw: random.Random, folder: Path) -> Case:
    """A channel of 5 x 1 widths, with the mean speed 1 in its own units."""
    shape = draw.choice(("obstacle", "step", "wavy", "periodic"))
    width, speed = log_uniform(draw, 1e-4, 1e2), log_uniform(draw, 1e-3, 1e1)
    n = draw.choice((4, 8))
    solids = {"obstacle": (1, 1.25, 0.25, 0.5), "step": (1, 2, 0, 0.5)}
    left, right, bottom, top = solids.get(shape, (0, 0, 0, 0))
    write_box(folder / "mesh.msh", [(0, 5 * width), (0, width)], (5 * n, n), rotation(0, 0),
              ("inlet", "outlet", "bottom", "top"),
              lambda cell: left <= cell[0] / n < right and bottom <= cell[1] / n < top)
    viscosity = speed * width / log_uniform(draw, 0.1, 100)
    thinning = f" * (1 + 4 * (1 + ({width / speed!r} * shear_rate)^2)^-0.3)"
    keys: Keys = {
        "Mesh/File": folder / "mesh.msh", "Scheme/Degree": draw.choice((2, 2, 3)),
        "Problem/Dynamic viscosity": repr(viscosity) + thinning * (draw.random() < 0.2),
        "Problem/Boundary type": draw.choice(("open", "traction")),
        "Boundary bottom/Type": "no-slip", "Boundary top/Type": draw.choice(("no-slip", "slip"))}
    goals = [f"ux({draw.uniform(2.1, 4) * width!r}, {draw.uniform(0.5, 0.9) * width!r})"]
    if shape in solids:
        keys["Boundary 0/Type"] = "no-slip"
        goals.append("force_x(0)")
    else:
        keys["Mesh/Displacement"] = (f"0; {draw.uniform(0.1, 0.3)!r} * ({width!r} - y)"
                                     f" * sin({draw.choice((1, 2)) * 0.4 / width!r} * pi * x)")
        goals.append("force_x(bottom)" if shape == "wavy" else "flow_rate(outlet)")
    if shape == "periodic":
        keys |= {"Boundary inlet/Type": "periodic", "Boundary outlet/Type": "periodic",
                 "Problem/Body force": f"{6 * viscosity * speed / width**2!r}; 0"}
    else:
        keys |= {"Boundary inlet/Type": "flow-rate", "Boundary inlet/Value": repr(speed * width),
                 "Boundary outlet/Type": "outflow"}
        goals.append("mean_pressure(inlet)")
    return Case(shape, keys, draw.choice(goals))


def cavity_case(draw: random.Random) -> Case:
    """The lid's speed jumps at the corners, or falls smoothly to 0."""
    keys: Keys = {
        "Mesh/Cells": draw.choice((6, 8, 12)), "Scheme/Degree": draw.choice((2, 3, 4)),
        "Problem/Viscosity": repr(1 / log_uniform(draw, 1, 400)), "Boundary top/Type": "velocity",
        "Boundary top/Value": draw.choice(("1; 0", "sin(pi * x)^2; 0")),
        **{f"Boundary {side}/Type": "no-slip" for side in ("left", "right", "bottom")}}
    point = f"{draw.uniform(0.3, 0.7)!r}, {draw.uniform(0.2, 0.5)!r}"
    return Case("cavity", keys,
                draw.choice((f"ux({point})", f"p({point}) - p(0.5, 0.8)", "force_x(bottom)")))


@dataclass(frozen=True)
class Trial:
    """One adaptive run, beside the truth."""
    case: Case
    tolerance: float
    result: Result
    truth: float

    def effectivity(self, cycle: int) -> float:
        """The estimate over the true error."""
        row = self.result.table("adapt")[cycle]
        return float(row["goal_error"] / (self.truth - row["goal"]))

    @property
    def is_claimed(self) -> bool:
        return bool(self.result.summary["adapt_status"] == "met")

    @property
    def excess(self) -> float:
        """The true error over the tolerance."""
        return float(abs(self.result.summary["quantities"]["goal"] / self.truth - 1)
                     / self.tolerance)


def is_within_two(effectivity: float) -> bool:
    return effectivity > 0 and abs(math.log2(effectivity)) <= 1


def try_seed(seed: int, folder: Path) -> Trial:
    draw = random.Random(seed)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "empty.prm").write_text("\n")
    case = (exact_case(draw, folder) if seed % 2 else
            cavity_case(draw) if seed % 10 == 0 else channel_case(draw, folder))
    tolerance = log_uniform(draw, 1e-4, 1e-2)
    keys: dict[str, Any] = {
        **case.keys, **FROM_REST, "Quantity goal/Value": case.goal, "Adapt/Goals": "goal",
        "Quantity exact/Value": case.exact or 0, "Adapt/Tolerance": tolerance,
        "Adapt/Max unknowns": MAX_UNKNOWNS}
    result = run(folder / "empty.prm", folder / "output", keys, draw.choice((1, 1, 1, 2, 3)))
    if case.exact:
        return Trial(case, tolerance, result, result.summary["quantities"]["exact"])
    # Its tolerance must be far below the run's true error too, which may be small by luck.
    least = abs(result.summary["quantity_errors"]["goal"] / result.summary["quantities"]["goal"])
    fine = run(folder / "empty.prm", folder / "fine", {
        **keys, "Scheme/Degree": 4,
        "Adapt/Tolerance": max(min(tolerance / 100, least / 10), 1e-9)}).summary
    return Trial(case, tolerance, result,
                 fine["quantities"]["goal"] + fine["quantity_errors"]["goal"])
