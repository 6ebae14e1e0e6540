"""How fast unforced Stokes flow grows from rough data, at a given s = step / (Re h^2)."""
from __future__ import annotations

import math
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from support.runs import PRM, Overrides, run

SIDES = ("left", "right", "bottom", "top", "back", "front")
ROUGH = ("sin(1e4 * (x + 3*y*y + Z)^2)", "cos(1e4 * (y - 2*x*x + Z)^2)", "sin(1e4 * (Z + x*y)^2)")
STEPS = 90


@dataclass(frozen=True)
class Domain:
    name: str
    natural: tuple[str, ...]
    dimension: int = 2

    def overrides(self, cells: int) -> dict[str, object]:
        """About `cells` cells across a width of 1."""
        third = "z" if self.dimension == 3 else "0"
        common = {"Problem/Dimension": self.dimension,
                  "Problem/Initial velocity": ";".join(ROUGH[:self.dimension]).replace("Z", third)}
        if self.natural == ("wall",):
            return {**common, "Mesh/Shape": "disc", "Mesh/Refinements": cells.bit_length() - 3,
                    "Boundary wall/Type": "traction"}
        return {**common, "Mesh/Cells": cells,
                **{f"Boundary {side}/Type": "traction" if side in self.natural else "no-slip"
                   for side in SIDES[:2 * self.dimension]}}


DOMAINS = (
    Domain("square, one side", ("right",)),
    Domain("square, opposite sides", ("left", "right")),
    Domain("square, adjacent sides", ("right", "top")),
    Domain("square, all round", SIDES),
    Domain("disc, all round", ("wall",)),
    Domain("cube, one side", ("right",), 3),
    Domain("cube, all round", SIDES, 3),
)
VISCOUS_DOMAINS = (Domain("square, none", ()), DOMAINS[0], *DOMAINS[3:])
# The first is just below the step at which consistent splitting changes its extrapolation.
VISCOUS_STEPS = (0.029, 1, 1000)


def growth(domain: Domain, form: str, order: int, cells: int, s: float, folder: Path,
           more: Optional[Overrides] = None) -> float:
    """The factor by which |div u| grows in a step."""
    step = s / cells**2
    result = run(PRM / "paper" / "decay.prm", folder,
                 {**domain.overrides(cells), "Problem/Boundary type": form, "Scheme/Order": order,
                  "Time/Time step": step, "Time/End time": STEPS * step, **(more or {})},
                 check=False)
    if result.status != 0 and "diverged" not in result.stderr:
        raise RuntimeError(result.stderr)
    divergence = result.column("history", "divergence")
    shutil.rmtree(folder)
    if result.status != 0:
        return math.inf
    span = len(divergence) // 3
    if max(divergence[-5:]) < 1e-8 * divergence[0]:
        return 0  # down to the solver's noise
    return float((max(divergence[-5:]) / max(divergence[-5 - span:-span])) ** (1 / span))


def consistent(order: int, degree: int) -> dict[str, object]:
    return {"Scheme/Name": "consistent", "Scheme/Order": order, "Scheme/Degree": degree,
            "Scheme/Splitting tolerance": 0}


def viscous_growth(domain: Domain, form: str, degree: int, s: float, folder: Path) -> float:
    cells = 8 if domain.dimension == 2 else 8 // degree
    return growth(domain, form, 3, cells, s / (degree / 2) ** 2, folder, consistent(3, degree))
