"""Series of finer meshes and longer channels, and the coupled solver's iterations on them."""
from __future__ import annotations

from pathlib import Path

from support.runs import PRM, ROOT, Overrides, run

COUPLED = {"Scheme/Name": "coupled", "Output/Interval": 0, "Time/CFL": 0}


def channel(length: int, refinements: int) -> tuple[Path, Overrides]:
    """A pulse through a channel of width 1, with steps of 10^4 times the viscous time."""
    return ROOT / "tests/data/faults/narrow-channel.prm", {
        "Mesh/Corners": f"0, 0; {length}, 1", "Mesh/Cells": f"{length}, 2",
        "Mesh/Refinements": refinements, "Problem/Viscosity": 1e4, "Output/Forces on": "",
        "Boundary left/Value": "y * (1 - y) * (2 + sin(3 * t^2 + 9 * y)); 0",
        "Time/Time step": 1, "Time/End time": 5}


def cylinder(refinements: int) -> tuple[Path, Overrides]:
    """The sudden start of 2D-2, at a CFL number near 1."""
    step = 0.01 / 2**refinements
    return PRM / "benchmarks/cylinder-2d-2.prm", {
        "Mesh/Refinements": refinements, "Time/Time step": step, "Time/End time": 10 * step}


SERIES = {
    "channel 5, 50, 200 and 1000 long": [channel(length, 1) for length in (5, 50, 200, 1000)],
    "channel 20 long, refined 1 to 4 times": [channel(20, times) for times in range(1, 5)],
    "cylinder, refined 0 to 3 times": [cylinder(times) for times in range(4)],
}


def iterations(name: str, folder: Path) -> list[float]:
    return [run(file, folder, {**COUPLED, **overrides}).summary["velocity_iterations_per_step"]
            for file, overrides in SERIES[name]]
