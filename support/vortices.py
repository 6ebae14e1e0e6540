"""The vortices of prm/speed on any mesh, with a step in proportion to the cells."""
from __future__ import annotations

from pathlib import Path
from typing import Optional

from support.runs import NO_SAFEGUARDS, PRM, Overrides, Result, run

STEPS = 40
# The dimension, the Reynolds number, and the cells along a side with their refinements.
ON_MANY_RANKS = ((2, 1000, (33, 3)), (2, 1, (33, 3)), (3, 1000, (1, 5)))


def vortices(folder: Path, dimension: int, mesh: tuple[int, int], ranks: int = 1,
             more: Optional[Overrides] = None, steps: int = STEPS) -> Result:
    step = 0.66 / (mesh[0] << mesh[1])
    return run(PRM / "speed" / f"vortices-{dimension}d.prm", folder,
               {"Mesh/Cells": mesh[0], "Mesh/Refinements": mesh[1], "Time/Time step": step,
                "Time/End time": steps * step, **NO_SAFEGUARDS, **(more or {})}, ranks)


def with_amg(folder: Path, dimension: int, reynolds: int, mesh: tuple[int, int],
             ranks: int) -> Result:
    """Ten steps with the pressure solver of large runs, and a tolerance that fixes eight digits."""
    return vortices(folder, dimension, mesh, ranks,
                    {"Problem/Reynolds number": reynolds, "Solver/Pressure solver": "amg",
                     "Solver/Tolerance": 1e-8}, 10)
