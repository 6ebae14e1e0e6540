"""Runs efflux and reads what it wrote."""
from __future__ import annotations

import csv
import json
import os
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Mapping, Optional, Sequence

ROOT = Path(__file__).resolve().parent.parent
PRM = ROOT / "prm"
BUILD = Path(os.environ.get("EFFLUX_BUILD", ROOT / "build")).resolve()
EFFLUX = BUILD / "efflux"
SCHEMES = ("boundary-correction", "grad-div")
NORMS = ("u_linf_l2", "u_l2_h1", "p_l2_l2", "p_linf_l2")
NO_SAFEGUARDS: dict[str, object] = {"Scheme/Divergence penalty": "off",
                                    "Scheme/Splitting tolerance": 0}
ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMP_NUM_THREADS": "1",
    **os.environ,
}

Overrides = Mapping[str, object]


def as_number(text: str) -> Any:
    """None for an empty cell, and the text itself for a word."""
    try:
        return float(text) if text else None
    except ValueError:
        return text


@dataclass
class Result:
    directory: Path
    status: int
    stdout: str
    stderr: str

    @property
    def summary(self) -> dict[str, Any]:
        summary: dict[str, Any] = json.loads((self.directory / "summary.json").read_text())
        return summary

    @property
    def unknowns(self) -> int:
        return int(self.summary["velocity_dofs"] + self.summary["pressure_dofs"])

    def launches(self) -> list[Result]:
        """The runs of a sweep, or else this one."""
        folders = sorted(path.parent for path in self.directory.glob("*/summary.json"))
        is_sweep = (self.directory / "sweep.csv").exists()
        return [replace(self, directory=folder) for folder in folders] if is_sweep else [self]

    def table(self, name: str) -> list[dict[str, Any]]:
        """The rows of NAME.csv, with numbers as floats and empty cells as None."""
        with open(self.directory / f"{name}.csv", newline="", encoding="utf-8") as file:
            return [
                {key: text if key == "boundary" else as_number(text)
                 for key, text in row.items()}
                for row in csv.DictReader(file)
            ]

    def column(self, name: str, key: str, **matching: object) -> list[float]:
        return [row[key] for row in self.table(name)
                if all(row[other] == value for other, value in matching.items())]


def launcher(ranks: int) -> list[str]:
    return [os.environ.get("EFFLUX_MPIEXEC", "mpirun"), "-n", str(ranks)] if ranks > 1 else []


def command(prm: Path, directory: Path, overrides: Optional[Overrides] = None, ranks: int = 1,
            options: Sequence[str] = (), program: Path = EFFLUX) -> list[str]:
    words = [*launcher(ranks), str(program), str(prm), *options]
    for key, value in [("Output/Directory", directory), *(overrides or {}).items()]:
        words += ["--set", f"{key}={value}"]
    return words


def run(prm: Path, directory: Path, overrides: Optional[Overrides] = None, ranks: int = 1,
        options: Sequence[str] = (), check: bool = True, timeout: Optional[float] = None,
        program: Path = EFFLUX) -> Result:
    words = command(prm, directory, overrides, ranks, options, program)
    done = subprocess.run(words, env=ENVIRONMENT, capture_output=True, text=True, timeout=timeout,
                          stdin=subprocess.DEVNULL)
    if check and done.returncode != 0:
        raise RuntimeError(f"{words} ended with status {done.returncode}:\n{done.stderr}")
    return Result(directory, done.returncode, done.stdout, done.stderr)


def median_run(prm: Path, directory: Path, overrides: Overrides, ranks: int = 1) -> Result:
    """Of three runs, the one whose time loop takes neither the least time nor the most."""
    results = [run(prm, directory / str(repeat), overrides, ranks) for repeat in range(3)]
    return sorted(results, key=lambda result: float(result.summary["time_loop_seconds"]))[1]


def mesh(geo: Path, folder: Path, *options: object) -> Path:
    """Has Gmsh mesh a script, in the highest dimension that it has."""
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"{geo.stem}.msh"
    subprocess.run(["gmsh", "-3", "-bin", str(geo), "-o", str(target), *map(str, options)],
                   env=ENVIRONMENT, check=True, stdout=subprocess.DEVNULL)
    return target


def own_mesh(prm: Path, folder: Path, *options: object) -> dict[str, object]:
    """The override that a .prm file needs if its mesh comes as a script alone."""
    geo = prm.with_suffix(".geo")
    is_needed = geo.exists() and not prm.with_suffix(".msh").exists()
    return {"Mesh/File": mesh(geo, folder, *options)} if is_needed else {}


def json_from(words: Sequence[str]) -> dict[str, float]:
    """Runs another program, whose last line is JSON."""
    done = subprocess.run(words, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True, check=True)
    values: dict[str, float] = json.loads(done.stdout.splitlines()[-1])
    return values


def plot(*arguments: object) -> None:
    subprocess.run([sys.executable, str(ROOT / "apps" / "efflux_plot.py"), *map(str, arguments)],
                   check=True, stdout=subprocess.DEVNULL)
