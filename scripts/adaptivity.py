"""Measures what estimates and adaptive meshes cost and save, beside plain runs."""
from __future__ import annotations

import math
from pathlib import Path

from support.report import print_header, print_row, study_parser
from support.runs import PRM, Overrides, Result, own_mesh, run

PLAIN: Overrides = {"Adapt/Goals": "", "Adapt/Tolerance": 0, "Adapt/Interval": 0}
NO_FRAMES: Overrides = {"Output/Interval": 0}
# Nabh (1998), and Braack and Richter (2006). The square's is from degree 4 at a tolerance of 1e-6.
REFERENCES = {"cylinder-2d-1-adaptive": {"drag": 5.57953523, "lift": 0.01061895, "dp": 0.11752017},
              "cylinder-3d-1z-adaptive": {"drag": 6.18533}, "square-obstacle": {"drag": 6.94064}}


class Bench:
    def __init__(self, folder: Path, ranks: int) -> None:
        self.folder, self.ranks = folder, ranks

    def run(self, name: str, keys: Overrides) -> Result:
        prm = PRM / "benchmarks" / f"{name}.prm"
        return run(prm, self.folder / name, {**own_mesh(prm, self.folder), **keys}, self.ranks)


def seconds(result: Result) -> float:
    return float(result.summary["time_loop_seconds"])


def print_goals(bench: Bench) -> None:
    print_header("Flow", "Mesh", "Unknowns", "True error", "Estimate", "Seconds")
    cases: list[tuple[str, Overrides]] = [
        ("cylinder-2d-1-adaptive", {}), ("cylinder-2d-1-adaptive", {"Scheme/Degree": 4}),
        ("square-obstacle", {}), ("square-obstacle", {**PLAIN, "Mesh/Refinements": 4}),
        ("cylinder-3d-1z-adaptive", {}),
        ("cylinder-3d-1z-adaptive", {**PLAIN, "Mesh/Refinements": 1}),
        ("cylinder-3d-1z-adaptive", {**PLAIN, "Mesh/Refinements": 2})]
    for name, keys in cases:
        result = bench.run(name, keys)
        summary, exact = result.summary, REFERENCES[name]
        estimates = summary.get("quantity_errors", {})
        print_row([
            name, f"{'adaptive' if estimates else 'uniform'}, degree {summary['degree']}",
            f"{result.unknowns:,}",
            ", ".join(f"{1 - summary['quantities'][goal] / exact[goal]:+.1e}" for goal in exact),
            ", ".join(f"{error / exact[goal]:+.1e}" for goal, error in estimates.items()),
            f"{seconds(result):.1f}"])


def print_costs(bench: Bench) -> None:
    print_header("Flow", "Degree", "Unknowns", "Solve, s", "Estimate / solve", "With indicators")
    for name, degree, refinements in [
            ("cylinder-2d-1-adaptive", 2, 3), ("cylinder-2d-1-adaptive", 4, 2),
            ("cylinder-3d-1z-adaptive", 2, 1), ("cylinder-3d-1z-adaptive", 4, 0)]:
        keys: Overrides = {**PLAIN, "Scheme/Degree": degree, "Mesh/Refinements": refinements}
        costs = []
        for frames in (NO_FRAMES, {"Output/Interval": 100}):
            solve, both = (min(seconds(bench.run(name, {**keys, **frames, "Adapt/Goals": goals}))
                               for _ in range(3)) for goals in ("", "drag"))
            costs.append(f"{both / solve - 1:.1f}")
        print_row([name, degree, f"{bench.run(name, keys).unknowns:,}", f"{solve:.1f}", *costs])


def print_vortex(bench: Bench) -> None:
    """Without the exact solution, whose norms would take most of each step."""
    bell = "exp(-((x - 1)^2 + y^2) / 0.02)"
    keys: Overrides = {
        **NO_FRAMES, "Problem/Exact velocity": "", "Problem/Exact pressure": "",
        "Problem/Initial velocity": f"1 - 10 * y * {bell}; 10 * (x - 1) * {bell}",
        "Problem/Initial pressure": f"-0.5 * {bell}^2", "Output/Profiles": "10.5, 0, 11.5, 0"}
    spread = 0.01 + 2e-4 * 10
    print_header("Mesh", "Most unknowns", "Largest error in v at the end", "Seconds")
    meshes: dict[str, Overrides] = {"adaptive": {}, "uniform": {**PLAIN, "Mesh/Refinements": 2}}
    for name, mesh in meshes.items():
        result = bench.run("carried-vortex", {**keys, **mesh})
        error = max(abs(row["uy"] - 10 * (row["x"] - 11) * (0.01 / spread)**2
                        * math.exp(-(row["x"] - 11)**2 / (2 * spread)))
                    for row in result.table("profiles"))
        print_row([name, f"{result.summary.get('most_unknowns', result.unknowns):,}",
                   f"{error:.3e}", f"{seconds(result):.1f}"])


def main() -> None:
    parts = {"goals": print_goals, "costs": print_costs, "vortex": print_vortex}
    parser = study_parser(__doc__, "adaptivity")
    parser.add_argument("--only", choices=parts)
    arguments = parser.parse_args()
    for name, part in parts.items():
        if arguments.only in (None, name):
            part(Bench(arguments.output, arguments.ranks))


if __name__ == "__main__":
    main()
