"""Times cylinder 2D-3 beside the DOLFINx baseline, and prints the ratios. Run nothing beside it."""
from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from support.baseline_mesh import write_mesh
from support.benchmarks import finer_pulse
from support.report import print_header, print_row, study_parser
from support.runs import (NO_SAFEGUARDS, PRM, ROOT, SCHEMES, Overrides, json_from, launcher,
                          median_run, run)

CASE = PRM / "speed" / "cylinder.prm"
TENTH = PRM / "speed" / "tenth-percent.prm"
ACCURATE: dict[str, tuple[Path, Overrides]] = {
    "boundary correction, to 1 %": (ROOT / "tests/data/release-1/prm/speed/one-percent.prm", {}),
    "`one-percent.prm`": (PRM / "speed" / "one-percent.prm", {}),
    "`tenth-percent.prm`": (TENTH, {}),
    "that, with half the cells' size and step": (
        TENTH, {"Mesh/Refinements": 1, "Time/Time step": 0.002}),
}
PENALISED: dict[str, tuple[Path, Overrides]] = {
    "cylinder 2D-2, Re 100": (PRM / "examples" / "cylinder.prm", {"Output/Interval": 0}),
    "vortex, Re 200": (ROOT / "tests" / "data" / "faults" / "vortex-1600.prm",
                       {"Problem/Reynolds number": 200, "Mesh/Refinements": 4}),
}


def compare(mesh: Path, folder: Path) -> dict[str, dict[str, Any]]:
    """Returns the summaries on one rank."""
    print_header("Ranks", "Program", "ms a step", "Times DOLFINx", "Max drag", "Max lift")
    serial = {}
    for ranks in (1, 2):
        peer = json_from([*launcher(ranks), sys.executable,
                          str(ROOT / "scripts" / "dolfinx_cylinder.py"), str(mesh), "0.005", "8"])
        rows = {"DOLFINx": {**peer, "time_loop_seconds": peer["seconds"]}}
        for scheme in SCHEMES:
            rows[scheme] = median_run(CASE, folder, {"Mesh/File": mesh, "Scheme/Name": scheme},
                                      ranks).summary
            if ranks == 1:
                serial[scheme] = rows[scheme]
        for name, row in rows.items():
            seconds = row["time_loop_seconds"]
            print_row([ranks, name, f"{1e3 * seconds / row['steps']:.2f}",
                       f"{peer['seconds'] / seconds:.1f}", f"{row['max_drag']:.5f}",
                       f"{row['max_lift']:.4f}"])
    return serial


def print_profile(summaries: dict[str, dict[str, Any]]) -> None:
    print_header("ms a step, one rank", *summaries)
    columns = []
    for summary in summaries.values():
        parts = summary["profile_seconds"]
        parts = {**parts, "Krylov vectors": summary["time_loop_seconds"] - sum(parts.values())}
        columns.append({name: 1e3 * seconds / summary["steps"] for name, seconds in parts.items()})
    for name in sorted(columns[0], key=columns[0].__getitem__, reverse=True):
        print_row([name.replace("_", " "), *(f"{column[name]:.2f}" for column in columns)])
    print_row(["(velocity iterations)", *(f"{summary['velocity_iterations_per_step']:.1f}"
                                          for summary in summaries.values())])


def print_time_to_accuracy(folder: Path) -> None:
    quantities = finer_pulse(0, 0, 0)
    print_header("Settings", "Unknowns", "Step", "Time loop", *(q.name for q in quantities))
    for name, (file, overrides) in ACCURATE.items():
        result = run(file, folder, overrides)
        summary = result.summary
        print_row([name, f"{result.unknowns:,}", summary["end_time"] / summary["steps"],
                   f"{summary['time_loop_seconds']:.1f} s",
                   *(f"{quantity.error(result):+.3f} %" for quantity in quantities)])


def print_cost_of_penalty(folder: Path) -> None:
    print_header("Divergence penalty", "Unknowns", "ms a step, without", "with", "Ratio",
                 "Iterations, without", "with")
    for name, (case, overrides) in PENALISED.items():
        without: Overrides = {**overrides, **NO_SAFEGUARDS}
        rows = [median_run(case, folder, {**without, "Scheme/Divergence penalty": choice}).summary
                for choice in ("off", "auto")]
        costs = [1e3 * row["time_loop_seconds"] / row["steps"] for row in rows]
        print_row([name, f"{rows[0]['velocity_dofs'] + rows[0]['pressure_dofs']:,}",
                   *(f"{cost:.2f}" for cost in costs), f"{costs[1] / costs[0]:.2f}",
                   *(f"{row['velocity_iterations_per_step']:.1f}" for row in rows)])


def print_cost_of_splitting_check(folder: Path) -> None:
    """Its own timer tells, since it is below the differences between runs."""
    print_header("Splitting check", "Share of the time loop")
    for name, (case, overrides) in PENALISED.items():
        never_met: Overrides = {**overrides, **NO_SAFEGUARDS, "Scheme/Splitting tolerance": 1}
        summary = median_run(case, folder, never_met).summary
        share = summary["profile_seconds"]["splitting_check"] / summary["time_loop_seconds"]
        print_row([name, f"{100 * share:.1f} %"])


def main() -> None:
    parser = study_parser(__doc__, "benchmark")
    parser.add_argument("--mesh", type=Path, help="default: the one that baseline_mesh.py writes")
    arguments = parser.parse_args()
    arguments.output.mkdir(parents=True, exist_ok=True)
    mesh = arguments.mesh or arguments.output / "cylinder.msh"
    if not arguments.mesh:
        write_mesh(mesh)
    summaries = compare(mesh, arguments.output)
    print_profile(summaries)
    print_time_to_accuracy(arguments.output)
    print_cost_of_penalty(arguments.output)
    print_cost_of_splitting_check(arguments.output)


if __name__ == "__main__":
    main()
