"""Maps where the boundary-correction scheme is unstable, in s = step / (Re h^2).

Each run is unforced Stokes flow from rough data. It is unstable if |div u| grows over its last
third. The map scans s by decades, and bisects the first decade that is unstable.
"""
from __future__ import annotations

import math
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from runs import PRM, Overrides, print_header, print_row, run, study_parser

SIDES = ("left", "right", "bottom", "top", "back", "front")
ROUGH = ("sin(1e4 * (x + 3*y*y + Z)^2)", "cos(1e4 * (y - 2*x*x + Z)^2)", "sin(1e4 * (Z + x*y)^2)")
DECADES = [10.0**power for power in range(-1, 6)]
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


def threshold(domain: Domain, form: str, order: int, cells: int, folder: Path) -> Optional[float]:
    def is_unstable(s: float) -> bool:
        return growth(domain, form, order, cells, s, folder) > 1

    decade = next(filter(is_unstable, DECADES), None)
    if decade is None:
        return None
    low, high = decade / 10, decade
    for _ in range(4):
        middle = (low * high) ** 0.5
        low, high = (low, middle) if is_unstable(middle) else (middle, high)
    return float((low * high) ** 0.5)


def main() -> None:
    arguments = study_parser(__doc__, "stability-map").parse_args()
    meshes = (8, 16, 32)
    print_header("Natural boundary", "Form", "BDF", *(f"h = 1/{cells}" for cells in meshes))
    rows = [(domain, form, order) for form in ("traction", "open") for domain in DOMAINS
            for order in ((1, 2) if domain.natural == SIDES and domain.dimension == 2 else (2,))]

    def cells_of(index: int) -> list[str]:
        domain, form, order = rows[index]
        found = [threshold(domain, form, order, cells, arguments.output / str(index))
                 for cells in (meshes if domain.dimension == 2 else meshes[:1])]
        texts = ["stable" if s is None else f"{s:.3g}" for s in found]
        return [domain.name, form, str(order), *texts, *[""] * (len(meshes) - len(texts))]

    with ThreadPoolExecutor(arguments.ranks) as pool:
        for cells in pool.map(cells_of, range(len(rows))):
            print_row(cells)


if __name__ == "__main__":
    main()
