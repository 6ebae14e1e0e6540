"""Judges each step of a forked flow against a coupled run with a quarter of the step."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

import numpy as np

from support.forked_flows import BOUNDARIES, Mix
from support.runs import Result, run

WRONG, ACCURATE = 0.02, 0.001
MOST_FALSE_ALARMS = 1 / 20


@dataclass(frozen=True)
class Outcome:
    error: float  # the largest of any flow rate or mean pressure, over its kind's peak
    warnings: list[str]  # but those of the mesh
    blames_mesh: bool

    @property
    def size(self) -> str:
        return ("over 2 %" if not self.error <= WRONG else
                "within 0.1 %" if self.error <= ACCURATE else "within 2 %")


def cubic_at(times: Any, known_times: Any, values: Any) -> Any:
    """By the cubic through the four nearest known points."""
    first = np.clip(np.searchsorted(known_times, times) - 2, 0, len(known_times) - 4)
    return sum(values[first + i] * np.prod(
        [(times - known_times[first + j]) / (known_times[first + i] - known_times[first + j])
         for j in range(4) if j != i], axis=0) for i in range(4))


def largest_error(result: Result, reference: Result) -> float:
    tables = [np.genfromtxt(one.directory / "flow_rates.csv", delimiter=",", skip_header=1,
                            usecols=(0, 2, 3)).reshape(-1, len(BOUNDARIES), 3)
              for one in (result, reference)]
    ours, theirs = tables
    return float(max(
        abs(ours[:, side, kind] - cubic_at(ours[:, 0, 0], theirs[:, 0, 0], theirs[:, side, kind]))
        .max() / abs(theirs[:, :, kind]).max()
        for side in range(len(BOUNDARIES)) for kind in (1, 2)))


def judge(seed: int, folder: Path) -> Outcome:
    mix = Mix.drawn(seed)
    folder.mkdir(parents=True, exist_ok=True)
    prm = folder / "empty.prm"
    prm.write_text("\n")
    shared = mix.parameters(folder)
    result = run(prm, folder / "output", {**shared, **mix.stepping()}, mix.ranks, timeout=900)
    step = float(np.median(result.column("history", "time_step"))) / 4
    # With the same control, it has short steps wherever the run has.
    reference = run(prm, folder / "reference",
                    {**shared, **mix.stepping(), "Scheme/Name": "coupled", "Scheme/Order": 2,
                     "Time/Time step": step}, timeout=900)
    # Both runs have one mesh, so their agreement makes no warning of the mesh a false alarm.
    warnings = result.summary["warnings"]
    others = [text for text in warnings
              if "the mesh does not" not in text and "finer mesh" not in text]
    return Outcome(largest_error(result, reference), others, others != warnings)


def faults(outcomes: Sequence[Outcome]) -> list[str]:
    silent = sum(outcome.size == "over 2 %" and not (outcome.warnings or outcome.blames_mesh)
                 for outcome in outcomes)
    alarms = [bool(outcome.warnings) for outcome in outcomes if outcome.size == "within 0.1 %"]
    found = [f"{silent} runs are over 2 % off with no warning"] if silent else []
    if sum(alarms) > MOST_FALSE_ALARMS * len(alarms):
        found.append(f"{sum(alarms)} runs are within 0.1 % and warn")
    return found
