"""Counts the coupled solver's iterations on finer meshes and in longer channels."""
from __future__ import annotations

from support.coupled import SERIES, iterations
from support.report import print_header, print_row, study_parser


def main() -> None:
    folder = study_parser(__doc__, "coupled").parse_args().output
    print_header("Flow", "Iterations a step")
    for name in SERIES:
        print_row([name, ", ".join(f"{count:.0f}" for count in iterations(name, folder))])


if __name__ == "__main__":
    main()
