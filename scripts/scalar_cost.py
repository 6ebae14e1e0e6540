"""Times 3D runs with and without a passive scalar. Run nothing beside it."""
from __future__ import annotations

from support.report import print_header, print_row, study_parser
from support.runs import PRM, Overrides, run

FLOWS: dict[str, tuple[str, Overrides, Overrides]] = {
    "Taylor-Green vortex, smooth scalar": (
        "benchmarks/taylor-green.prm",
        {"Scheme/Degree": 2, "Mesh/Cells": 24, "Time/Time step": 0.02, "Time/End time": 3},
        {"Scalar c/Diffusivity": 1 / 1600, "Scalar c/Initial value": "cos(x) * cos(y)"}),
    "duct at Re 1000, front": (
        "speed/duct.prm", {"Mesh/Cells": "32, 16, 16", "Time/End time": 0.2},
        {"Scalar c/Diffusivity": 1e-6, "Scalar c/Values": "left: 1"}),
    "vessel of tetrahedra, front": (
        "examples/vessel.prm", {"Time/End time": 0.1, "Output/Average from": ""},
        {"Scalar c/Diffusivity": 1e-9, "Scalar c/Values": "inlet: 1"}),
}


def main() -> None:
    folder = study_parser(__doc__, "scalar-cost").parse_args().output
    print_header("Flow", "Unknowns", "ms a step", "With a scalar", "Added")
    for number, (name, (prm, keys, scalar)) in enumerate(FLOWS.items()):
        steps = []
        variants: list[Overrides] = [{}, scalar]
        for index, more in enumerate(variants):
            result = run(PRM / prm, folder / f"{number}-{index}",
                         {**keys, **more, "Output/Interval": 0})
            steps.append(1e3 * result.summary["time_loop_seconds"] / result.summary["steps"])
        print_row([name, f"{result.unknowns:,}", f"{steps[0]:.1f}", f"{steps[1]:.1f}",
                   f"{100 * (steps[1] / steps[0] - 1):.0f} %"])


if __name__ == "__main__":
    main()
