"""Compares the degrees at about equal unknowns and equal steps. Run nothing beside it."""
from __future__ import annotations

from support.degrees import FLOWS
from support.report import print_header, print_row, study_parser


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
