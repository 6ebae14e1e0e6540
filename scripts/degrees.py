"""Compares the degrees at about equal unknowns and equal steps. Run nothing beside it."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from runs import PRM, ROOT, Overrides, Result, print_header, print_row, run, study_parser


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


def main() -> None:
    folder = study_parser(__doc__, "degrees").parse_args().output
    print_header("Flow", "Degree", "Unknowns", "Iterations u + p", "ms a step")
    for name, flow in FLOWS.items():
        for degree in (2, 3, 4):
            result = flow.run(folder, degree)
            summary = result.summary
            print_row([name if degree == 2 else "", degree, f"{result.unknowns:,}",
                       " + ".join(f"{summary[f'{part}_iterations_per_step']:.1f}"
                                  for part in ("velocity", "pressure")),
                       f"{1e3 * summary['time_loop_seconds'] / summary['steps']:.1f}"])


if __name__ == "__main__":
    main()
