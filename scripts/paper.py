"""Runs every experiment of Lee and Salgado (2016) and our additions, and draws the pictures.

A cell of a table holds the error at the shortest step, and in brackets the rate from the longest
step to the shortest: no step is left out.
"""
from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import takewhile
from math import log
from pathlib import Path
from typing import NamedTuple

from support.benchmarks import PULSE
from support.report import print_header, print_row, study_parser
from support.runs import NORMS, PRM, SCHEMES, Overrides, plot, run
from support.surfaces import series, wave_error

REYNOLDS = ("0.1", "1", "100", "10000")
ALL_SCHEMES = (*SCHEMES, "rotational", "standard")
WAVE = PRM / "paper" / "capillary-wave.prm"


class Study(NamedTuple):
    label: str
    file: str
    overrides: Overrides


def printed(overrides: Overrides, schemes: tuple[str, ...] = SCHEMES,
            numbers: tuple[str, ...] = REYNOLDS) -> list[Study]:
    return [Study(f"{scheme}, Re {number}", f"{scheme}-re-{number}", overrides)
            for scheme in schemes for number in numbers]


TABLES = {
    "as-printed": printed({}),
    "convection": printed({"Problem/Convection": "implicit"}),
    "balanced": printed({"Scheme/Reported pressure": "balanced"}, ("grad-div",)),
    "lifting": printed({"Scheme/Traction lifting": "on"}, ("boundary-correction",)),
    "lifting-convection": printed(
        {"Scheme/Traction lifting": "on", "Problem/Convection": "implicit"},
        ("boundary-correction",), ("100",)),
    "artificial-viscosity": printed({"Scheme/Artificial viscosity": 0.2}, SCHEMES, ("100",)),
    "departures": [Study("boundary-correction, Re 0.1, χ = wν", "boundary-correction-re-0.1",
                         {"Scheme/Rotational factor": 2})],
    "domains": [Study(f"{domain}, {scheme}", file, {"Scheme/Name": scheme})
                for domain, file in (("square", "grad-div-re-1"), ("disc", "disc"))
                for scheme in ALL_SCHEMES]
    + [Study("disc, boundary-correction, lifted", "disc", {"Scheme/Traction lifting": "on"})],
}


def conduct(study: Study, folder: Path) -> list[str]:
    folder = folder / study.label.replace(",", "").replace(" ", "-").lower()
    result = run(PRM / "paper" / f"{study.file}.prm", folder, study.overrides, check=False)
    if result.status == 3:  # a scheme that fails here is a finding
        return [study.label, "diverges" if "diverged" in result.stderr else "a solve fails",
                "", "", ""]
    if result.status != 0:
        raise RuntimeError(result.stderr)
    plot(folder, "--only", "errors")
    first, *_, last = result.table("errors")
    span = log(first["time_step"] / last["time_step"])
    return [study.label,
            *(f"{last[norm]:.1e} ({log(first[norm] / last[norm]) / span:.2f})" for norm in NORMS)]


def cylinders(folder: Path, ranks: int) -> None:
    print_header("cylinder", "Unknowns", "Drag at t = 30", "Lift", "Strouhal")
    for scheme, c in (*((scheme, 0.2) for scheme in SCHEMES), (SCHEMES[0], 0)):
        result = run(PRM / "paper" / "cylinder.prm", folder / f"{scheme}-c-{c}",
                     {"Scheme/Name": scheme, "Scheme/Artificial viscosity": c}, ranks)
        plot(result.directory, "--only", "fields", "forces")
        summary = result.summary
        period = summary.get("last_period")
        print_row([f"{scheme}, c = {c}", f"{summary['velocity_dofs']} + {summary['pressure_dofs']}",
                   f"{summary['drag']:.3f}",
                   f"{period['min_lift']:.3f} to {period['max_lift']:.3f}" if period else "",
                   f"{summary['strouhal']:.3f}" if period else "no shedding"])


def pulses(folder: Path, ranks: int) -> None:
    """Cylinder 2D-3, against its published values."""
    print_header("pulse", *(quantity.name for quantity in PULSE))
    grad_div = {"Scheme/Name": "grad-div"}
    cases: dict[str, Overrides] = {
        "boundary-correction": {},
        "boundary-correction, c = 0.2": {"Scheme/Artificial viscosity": 0.2},
        "grad-div, balanced pressure": {**grad_div, "Scheme/Reported pressure": "balanced"},
        "grad-div, its own pressure": {**grad_div, "Scheme/Reported pressure": "scheme"}}
    for number, (label, overrides) in enumerate(cases.items()):
        result = run(PRM / "speed" / "cylinder.prm", folder / str(number),
                     {"Mesh/Refinements": 2, **overrides}, ranks)
        print_row([label, *(f"{quantity.error(result):+.1f} %" for quantity in PULSE)])


def is_stable(folder: Path, overrides: Overrides, step: float) -> bool:
    """Whether a wave on 16 cells has not grown after 300 steps."""
    result = run(WAVE, folder, {**overrides, "Mesh/Cells": "16, 12", "Time/Time step": step,
                                "Time/End time": 300 * step}, check=False)
    return (result.status == 0 and result.summary["extra_steps"] == 0
            and bool(abs(series(result, "height")[1][-50:]).max() < 1))


def waves(folder: Path, _ranks: int) -> None:
    """A capillary wave, against Prosperetti's solution."""
    steps = (0.2, 0.1, 0.05, 0.025)
    print_header("wave", *(f"Step {step}" for step in steps), "Last rate", "Stable up to")
    cases: dict[str, Overrides] = {
        "coupled": {}, "coupled, BDF3, degree 4": {"Scheme/Order": 3, "Scheme/Degree": 4},
        **{scheme: {"Scheme/Name": scheme, "Scheme/Splitting tolerance": 0}
           for scheme in ("grad-div", "boundary-correction", "rotational")}}
    for number, (label, overrides) in enumerate(cases.items()):
        errors = [wave_error(run(WAVE, folder / f"{number}-{step}",
                                 {**overrides, "Time/Time step": step})) for step in steps]
        stable = list(takewhile(partial(is_stable, folder / f"{number}-long", overrides),
                                (0.0125 * 2**n for n in range(10))))
        print_row([label, *(f"{error:.2g}" for error in errors),
                   f"{log(errors[-2] / errors[-1], 2):.2f}", stable[-1] if stable else "none"])


def main() -> None:
    parser = study_parser(__doc__, "paper")
    flows = {"cylinder": cylinders, "pulse": pulses, "wave": waves}
    parts = [*TABLES, *flows]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    arguments = parser.parse_args()
    for name in arguments.only:
        folder = arguments.output / name
        if name in flows:
            flows[name](folder, arguments.ranks)
            continue
        print_header(name, *NORMS)
        with ThreadPoolExecutor(arguments.ranks) as pool:
            for row in pool.map(conduct, TABLES[name], [folder] * len(TABLES[name])):
                print_row(row)
    print(f"\nThe pictures are in {arguments.output}/*/*/plots.")


if __name__ == "__main__":
    main()
