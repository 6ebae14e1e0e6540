"""Maps where consistent splitting is stable, with the extrapolation and penalty that it chooses."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from support.report import print_header, print_row, study_parser
from support.runs import PRM, ROOT, Overrides, run
from support.stability import VISCOUS_DOMAINS, VISCOUS_STEPS, consistent, viscous_growth

CFL_NUMBERS = (0.5, 0.7, 1, 1.4, 2, 2.8, 4)


@dataclass(frozen=True)
class Flow:
    file: Path
    overrides: Overrides
    crossing_time: float  # of the fastest cell, before any refinement

    def is_stable(self, order: int, degree: int, cfl: float, folder: Path) -> bool:
        """For 300 steps, in which |div u| stays within ten times that of the coupled step."""
        refinements = 1 if degree == 2 else 0
        step = cfl * self.crossing_time / 2**refinements
        case = {**self.overrides, **consistent(order, degree), "Mesh/Refinements": refinements,
                "Time/Time step": step, "Time/End time": 300 * step, "Output/Interval": 0}
        ours, coupled = (run(self.file, folder / name, {**case, "Scheme/Name": name}, check=False)
                         for name in ("consistent", "coupled"))
        return ours.status == 0 and (max(ours.column("history", "divergence")[100:])
                                     < 10 * max(coupled.column("history", "divergence")[10:]))


FLOWS = {
    "cylinder, Re 100": Flow(PRM / "benchmarks/cylinder-2d-2.prm", {}, 0.0105),
    "disturbed channel, Re 1000": Flow(ROOT / "tests/data/faults/pressure-inlet-1000.prm", {
        "Mesh/Cells": "20, 4",
        "Problem/Initial velocity": "6*y*(1-y) * (1 + 1e-3 * sin(1e4 * (x + 3*y*y)^2)); 0"}, 1 / 6),
}


def main() -> None:
    folder = study_parser(__doc__, "consistent-map").parse_args().output
    print_header("Natural boundary", *(f"s = {s}" for s in VISCOUS_STEPS))
    for domain in VISCOUS_DOMAINS:
        worst = (max(viscous_growth(domain, form, degree, s, folder / "run")
                     for form in ("open", "traction") for degree in (2, 4)) for s in VISCOUS_STEPS)
        print_row([domain.name, *(f"{factor:.2f}" for factor in worst)])
    print_header("Flow", "BDF", *(f"degree {degree}" for degree in (2, 3, 4)))
    for name, flow in FLOWS.items():
        for order in (2, 3):
            print_row([name, order, *(
                next((cfl for cfl in CFL_NUMBERS if not flow.is_stable(order, degree, cfl, folder)),
                     "none") for degree in (2, 3, 4))])


if __name__ == "__main__":
    main()
