"""Sets the velocity operator against one core's limits, at each degree. Run nothing beside it."""
from __future__ import annotations

import json
import subprocess
from pathlib import Path

from support.report import print_header, print_row, study_parser
from support.runs import BUILD, NO_SAFEGUARDS, PRM, ROOT, Overrides, run


def flops_per_cell(dim: int, degree: int) -> int:
    n = degree + 1
    even, odd = (n + 1) // 2, n // 2
    sweep = 4 * odd + even * (2 * even - 1) + odd * (2 * odd - 1)  # of a line, in two halves
    at_point = dim * (2 * dim * (2 * dim - 1) + 3 * dim + 1) + 3
    points: int = n**dim
    return dim * dim * points // n * (4 * sweep + n) + points * (at_point + dim)


def bytes_per_cell(dim: int, degree: int, is_curved: bool) -> int:
    """Geometry, wind and indices, and one vector read and one read and written."""
    points: int = (degree + 1) ** dim
    nodes: int = degree**dim
    geometry = 8 * (dim * dim + 1) * (points if is_curved else 1)
    return geometry + (8 * dim + 4) * points + 24 * dim * nodes


def case(dim: int, degree: int) -> tuple[Path, Overrides]:
    """In 2D about 4 MB of curved cells, and in 3D about 50 MB of cubes."""
    if dim == 2:
        return PRM / "speed" / "cylinder.prm", {"Mesh/Refinements": 2 if degree == 2 else 1}
    return ROOT / "tests/data/faults/vortex-1600.prm", {
        "Mesh/Cells": 60 // degree, "Mesh/Refinements": 0, "Time/End time": 0.4}


def main() -> None:
    folder = study_parser(__doc__, "operator").parse_args().output
    limits = json.loads(subprocess.check_output(BUILD / "apps" / "machine_limits"))
    print(f"\nOne core does {limits['flops'] / 1e9:.0f} GFLOP/s. It reads "
          f"{limits['cache_bytes'] / 1e9:.0f} GB/s from 4 MB, and "
          f"{limits['memory_bytes'] / 1e9:.0f} GB/s from main memory.")
    print_header("Dim", "Degree", "Unknowns", "ms a product", "GFLOP/s", "Share", "GB/s", "Share")
    for dim, bandwidth in ((2, limits["cache_bytes"]), (3, limits["memory_bytes"])):
        for degree in (2, 3, 4):
            prm, mesh = case(dim, degree)
            result = run(prm, folder, {**mesh, **NO_SAFEGUARDS, "Scheme/Degree": degree,
                                       "Solver/Velocity preconditioner": "ilu"})
            summary = result.summary
            # One more product gives the first residual, and one confirms the last.
            products = summary["steps"] * (summary["velocity_iterations_per_step"] + 2)
            seconds = summary["profile_seconds"]["velocity_operator"] / products
            flops = flops_per_cell(dim, degree) * summary["cells"] / seconds
            traffic = bytes_per_cell(dim, degree, dim == 2) * summary["cells"] / seconds
            print_row([dim, degree, f"{result.unknowns:,}", f"{1e3 * seconds:.2g}",
                       f"{flops / 1e9:.0f}", f"{100 * flops / limits['flops']:.0f} %",
                       f"{traffic / 1e9:.0f}", f"{100 * traffic / bandwidth:.0f} %"])


if __name__ == "__main__":
    main()
