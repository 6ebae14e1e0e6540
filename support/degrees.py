"""Flows that each degree runs at about equal unknowns and equal steps."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from support.runs import PRM, ROOT, Overrides, Result, run


@dataclass(frozen=True)
class Flow:
    file: Path
    overrides: Overrides
    spacings: int = 0  # between the nodes along a side of its box; the cylinder has no box

    def run(self, folder: Path, degree: int) -> Result:
        mesh = ({"Mesh/Cells": self.spacings // degree, "Mesh/Refinements": 0} if self.spacings
                else {"Mesh/Refinements": 2 if degree == 2 else 1})
        return run(self.file, folder, {**self.overrides, **mesh, "Scheme/Degree": degree})


PLANE, SPACE = (PRM / "speed" / f"vortices-{dimension}d.prm" for dimension in (2, 3))
BRIEF = {"Time/End time": 0.4, "Solver/Pressure solver": "amg"}
VISCOUS = {"Problem/Reynolds number": 1}
FLOWS = {
    "cylinder 2D-3": Flow(PRM / "speed" / "cylinder.prm", {}),
    "2D, Re 1000": Flow(PLANE, BRIEF, 96),
    "2D, Re 1": Flow(PLANE, {**BRIEF, **VISCOUS}, 96),
    "3D, Re 1000": Flow(SPACE, {**BRIEF, "Time/Time step": 0.02}, 24),
    "3D, Re 1": Flow(SPACE, {**BRIEF, **VISCOUS, "Time/Time step": 0.02}, 24),
    "vortex, Re 1600": Flow(ROOT / "tests/data/faults/vortex-1600.prm", {}, 24),
}
