"""Runs one of OpenFOAM's solvers on one core, on a case that blockMesh meshes."""
from __future__ import annotations

import os
import re
import subprocess
from pathlib import Path
from typing import Mapping

CUBE = "vertices ((0 0 0)(1 0 0)(1 1 0)(0 1 0)(0 0 1)(1 0 1)(1 1 1)(0 1 1));"


def run_openfoam(solver: str, folder: Path, files: Mapping[str, str]) -> float:
    """Returns the seconds of its steps."""
    for name, text in files.items():
        path = folder / name
        kind = {"0/U": "volVectorField", "constant/g": "uniformDimensionedVectorField"}.get(
            name, "volScalarField" if name.startswith("0/") else "dictionary")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"FoamFile {{version 2.0; format ascii; class {kind}; "
                        f"object {path.name};}}\n{text}\n")
    environment = {**os.environ, "WM_PROJECT_DIR": "/usr/share/openfoam",
                   "PWD": str(folder.resolve())}
    for program in ("blockMesh", solver):
        log = subprocess.run(program, cwd=folder, text=True, capture_output=True, check=True,
                             env=environment).stdout
    times = [float(time) for time in re.findall(r"ExecutionTime = (\S+)", log)]
    # The first step reads, and the last one writes.
    return (times[-2] - times[0]) * len(times) / (len(times) - 2)


def last_velocities(folder: Path) -> list[list[float]]:
    """In the cells, and then at whatever boundaries list theirs."""
    newest = max(folder.glob("*/U"), key=lambda path: path.stat().st_mtime)
    return [[float(entry) for entry in u]
            for u in re.findall(r"\((\S+) (\S+) (\S+)\)", newest.read_text())]
