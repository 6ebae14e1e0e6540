"""Draws what an efflux run wrote: errors, forces, flow rates, probes, history and fields."""
from __future__ import annotations

import argparse
import json
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from typing import Callable, Optional

import meshio
from matplotlib.figure import Figure

from .fields import draw_fields
from .tables import draw_errors, draw_profiles, draw_series, read_table

PICTURES = ("errors", "forces", "flow_rates", "probes", "profiles", "history", "fields")


def drawings(directory: Path, time: Optional[float]) -> dict[str, Callable[[], Figure]]:
    """What the directory has data for."""
    tables = {path.stem: read_table(path) for path in directory.glob("*.csv")
              if path.stem in PICTURES}

    def values(name: str) -> list[str]:
        return [key for key in ("ux", "uy", "uz", "p") if key in tables[name][0]]

    def errors() -> Figure:
        path = directory / "summary.json"
        summary = json.loads(path.read_text()) if path.exists() else {"scheme": ""}
        return draw_errors(tables["errors"], str(summary["scheme"]), int(summary.get("degree", 2)))

    possible: dict[str, Callable[[], Figure]] = {
        "errors": errors,
        "forces": lambda: draw_series(tables["forces"], "time", ["drag", "lift"], "boundary"),
        "flow_rates": lambda: draw_series(tables["flow_rates"], "time", ["flow_rate"], "boundary"),
        "probes": lambda: draw_series(tables["probes"], "time", values("probes"), "probe"),
        "profiles": lambda: draw_profiles(tables["profiles"], values("profiles")),
        "history": lambda: draw_series(
            tables["history"], "time",
            ["kinetic_energy", "divergence", "cfl", "velocity_iterations"], None),
    }
    found = {name: draw for name, draw in possible.items() if tables.get(name)}
    if (directory / "solution.pvd").exists():
        found["fields"] = lambda: draw_fields(directory, time)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(prog="efflux-plot", description=__doc__)
    parser.add_argument("directory", type=Path, help="the output directory of a run")
    parser.add_argument("--only", nargs="+", choices=PICTURES, help="default: all that have data")
    parser.add_argument("--time", type=float, help="of the fields; default: the last")
    parser.add_argument("--into", type=Path, help="default: DIRECTORY/plots")
    parser.add_argument("--format", choices=("png", "pdf", "svg"), default="png")
    parser.add_argument("--dpi", type=int, default=110)
    arguments = parser.parse_args()
    into = arguments.into or arguments.directory / "plots"
    try:
        found = drawings(arguments.directory, arguments.time)
        lacking = [name for name in arguments.only or [] if name not in found]
        if lacking or not found:
            raise ValueError(f"it has no {', '.join(lacking) or 'results'} to draw")
        into.mkdir(parents=True, exist_ok=True)
        for name in arguments.only or found:
            target = into / f"{name}.{arguments.format}"
            found[name]().savefig(target, dpi=arguments.dpi)
            print(target)
    except (OSError, ValueError, KeyError, TypeError, IndexError, ElementTree.ParseError,
            meshio.ReadError) as error:
        parser.exit(2, f"Error: {arguments.directory}: {error}\n")
