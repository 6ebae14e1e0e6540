"""Times each preconditioner on a flow that it suits, beside a rival. Run nothing beside it."""
from __future__ import annotations

from pathlib import Path

from support.report import print_header, print_row, study_parser
from support.runs import PRM, ROOT, Overrides, run

CYLINDER = PRM / "speed" / "cylinder.prm"
# The first of each flow's preconditioners is the one that `auto` takes.
FLOWS: dict[str, tuple[Path, Overrides, tuple[str, str]]] = {
    "3D vortex, short steps": (
        ROOT / "tests/data/faults/vortex-1600.prm", {"Mesh/Refinements": 4, "Time/End time": 5},
        ("cellwise", "ilu")),
    "2D cylinder": (CYLINDER, {"Mesh/Refinements": 2}, ("ilu", "two-level")),
    "3D vortices, Re 1": (
        PRM / "speed" / "vortices-3d.prm",
        {"Problem/Reynolds number": 1, "Mesh/Cells": 3, "Mesh/Refinements": 3,
         "Time/Time step": 0.02, "Time/End time": 0.4}, ("two-level", "ilu")),
    "2D cylinder, grad-div": (
        CYLINDER, {"Mesh/Refinements": 2, "Scheme/Name": "grad-div", "Time/End time": 0.25},
        ("cholesky", "ilu")),
    "3D grad-div": (PRM / "speed" / "grad-div-3d.prm", {"Mesh/Cells": 14},
                    ("sheets", "cholesky")),
    "3D cavity, steps of 1": (
        PRM / "benchmarks" / "cavity-3d.prm",
        {"Problem/Steady": "false", "Scheme/Name": "coupled", "Mesh/Cells": "16, 16, 16",
         "Time/Time step": 1, "Time/End time": 30}, ("multigrid", "ilu")),
}


def main() -> None:
    folder = study_parser(__doc__, "preconditioners").parse_args().output
    print_header("Flow", "Unknowns", "`auto` takes", "A rival")
    for flow, (prm, overrides, names) in FLOWS.items():
        results = [run(prm, folder / name, {**overrides, "Solver/Velocity preconditioner": name})
                   for name in names]
        print_row([flow, f"{results[0].unknowns:,}",
                   *(f"`{name}`, {result.summary['time_loop_seconds']:.2f} s"
                     for name, result in zip(names, results))])


if __name__ == "__main__":
    main()
