"""Times the Taylor-Green vortex beside OpenFOAM's icoFoam, on one core. Run nothing beside it."""
from __future__ import annotations

from math import pi
from pathlib import Path

from support.openfoam_vortex import run_icofoam
from support.report import print_header, print_row, study_parser
from support.runs import PRM, ROOT, Overrides, median_run, run

LAST_ENERGY = 0.0744792  # doc/reference/validation.md has the source
VORTEX = ROOT / "tests/data/faults/vortex-1600.prm"
# By the cells of the icoFoam run beside them.
CASES: dict[int, list[tuple[str, Path, Overrides]]] = {
    60: [("the defaults, 32³", VORTEX, {"Mesh/Refinements": 5}),
         ("those, with the tolerance 10⁻⁸", VORTEX,
          {"Mesh/Refinements": 5, "Solver/Tolerance": 1e-8})],
    64: [("`taylor-green.prm`", PRM / "benchmarks/taylor-green.prm", {})]}


def energy_error(energy: float) -> str:
    return f"{100 * (energy / LAST_ENERGY - 1):+.1f} %"


def print_coarse_errors(folder: Path) -> None:
    levels = (2, 3, 4)
    print_header("Cells", *(f"{2**level}³" for level in levels))
    results = (run(VORTEX, folder, {"Mesh/Refinements": level}) for level in levels)
    print_row(["error in the energy at t = 10",
               *(energy_error(result.summary["kinetic_energy"] / pi**3) for result in results)])


def main() -> None:
    folder = study_parser(__doc__, "vortex").parse_args().output
    print_header("Program", "Unknowns", "Time loop", "Times icoFoam", "Energy at t = 10")
    for cells, cases in CASES.items():
        theirs, energy = run_icofoam(folder / f"icofoam-{cells}", cells)
        print_row([f"icoFoam, {cells}³ cells", f"{4 * cells**3:,}", f"{theirs:.1f} s", "",
                   energy_error(energy)])
        for number, (name, prm, overrides) in enumerate(cases):
            result = median_run(prm, folder / f"efflux-{cells}-{number}", overrides)
            ours = result.summary["time_loop_seconds"]
            print_row([name, f"{result.unknowns:,}", f"{ours:.1f} s", f"{theirs / ours:.1f}",
                       energy_error(result.summary["kinetic_energy"] / pi**3)])
    print_coarse_errors(folder / "coarse")


if __name__ == "__main__":
    main()
