"""Times the Taylor-Green vortex beside OpenFOAM's icoFoam, on one core. Run nothing beside it."""
from __future__ import annotations

from math import pi
from pathlib import Path

from openfoam_vortex import run_icofoam
from runs import PRM, ROOT, Overrides, print_header, print_row, run, study_parser

LAST_ENERGY = 0.0744792  # doc/validation.md has the source
# Each with the cells of the icoFoam run beside it.
CASES: list[tuple[int, str, Path, Overrides]] = [
    (60, "the defaults, 32³", ROOT / "tests/data/faults/vortex-1600.prm", {"Mesh/Refinements": 5}),
    (64, "`taylor-green.prm`", PRM / "benchmarks/taylor-green.prm", {})]


def print_run(name: str, unknowns: int, seconds: float, energy: float) -> None:
    print_row([name, f"{unknowns:,}", f"{seconds:.1f} s",
               f"{100 * (energy / LAST_ENERGY - 1):+.1f} %"])


def main() -> None:
    folder = study_parser(__doc__, "vortex").parse_args().output
    print_header("Program", "Unknowns", "Time loop", "Energy at t = 10")
    for cells, name, prm, overrides in CASES:
        print_run(f"icoFoam, {cells}³ cells", 4 * cells**3,
                  *run_icofoam(folder / f"icofoam-{cells}", cells))
        result = run(prm, folder / f"efflux-{cells}", overrides)
        print_run(name, result.unknowns, result.summary["time_loop_seconds"],
                  result.summary["kinetic_energy"] / pi**3)


if __name__ == "__main__":
    main()
