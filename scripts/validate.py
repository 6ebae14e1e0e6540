"""Runs the published benchmarks in prm/benchmarks, and fails if one misses its tolerance."""
from __future__ import annotations

import sys

from support.benchmarks import BENCHMARKS
from support.report import print_header, print_row, study_parser
from support.runs import PRM, Result, own_mesh, run


def step_of(result: Result) -> str:
    """The mean one. A steady run has a single row, and no step."""
    times = result.column("history", "time")
    return f"{times[-1] / len(times):.3g}" if len(times) > 1 else "none"


def main() -> int:
    parser = study_parser(__doc__, "validate")
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=list(BENCHMARKS))
    arguments = parser.parse_args()
    print_header("Case", "Quantity", "Efflux", "Reference", "Error", "Allowed", "Unknowns", "Step",
                 "Time")
    misses = 0
    for name in arguments.only:
        benchmark = BENCHMARKS[name]
        prm = PRM / "benchmarks" / f"{benchmark.file}.prm"
        result = run(prm, arguments.output / name.replace(", ", "-"),
                     {**own_mesh(prm, arguments.output), **benchmark.overrides}, arguments.ranks)
        for warning in result.summary["warnings"]:
            print(f"{name}: {warning}", file=sys.stderr)
        launches = result.launches()
        seconds = sum(one.summary["time_loop_seconds"] for one in launches)
        size = [f"{launches[0].unknowns:,}", step_of(launches[0]),
                f"{seconds:.{1 if seconds < 10 else 0}f} s"]
        for index, quantity in enumerate(benchmark.quantities):
            error = quantity.error(result)
            missed = not abs(error) <= quantity.tolerance
            misses += missed
            print_row([name if index == 0 else "", quantity.name, f"{quantity.measure(result):.7g}",
                       f"{quantity.reference:.7g}", f"{error:+.4f} %" + " MISSED" * missed,
                       f"{quantity.tolerance} %",
                       *(size if index == 0 else ["", "", ""])])
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
