"""Times ten periods of sloshing beside interFoam, on one core. Run nothing beside it."""
from __future__ import annotations

import shutil
from math import sqrt

from support.openfoam_tank import run_interfoam
from support.report import print_header, print_row, study_parser
from support.runs import PRM, run
from support.surfaces import TANK_FREQUENCY, angular_frequency, series

AMPLITUDE = 0.002


def main() -> None:
    folder = study_parser(__doc__, "sloshing").parse_args().output
    print_header("Program", "Cells across", "Step", "Error of the frequency", "Time")
    result = run(PRM / "examples" / "sloshing.prm", folder / "efflux", {"Output/Interval": 0.06})
    error = angular_frequency(*series(result, "height")) / TANK_FREQUENCY - 1
    print_row(["Efflux", 16, f"{result.column('history', 'time_step')[-1]:.2g}",
               f"{100 * error:+.3f} %", f"{result.summary['time_loop_seconds']:.1f} s"])
    for cells, step in ((32, 0.01), (64, 0.005), (128, 0.0025)):
        case = folder / f"interfoam-{cells}"
        shutil.rmtree(case, ignore_errors=True)
        seconds, times, heights = run_interfoam(case, cells, step, AMPLITUDE)
        # The air has a thousandth of the water's density, and a depth of 0.25.
        error = angular_frequency(times, heights) / (TANK_FREQUENCY * sqrt(0.999 / 1.0014)) - 1
        print_row(["interFoam", cells, step, f"{100 * error:+.3f} %", f"{seconds:.1f} s"])


if __name__ == "__main__":
    main()
