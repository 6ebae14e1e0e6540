"""Compares the estimated errors of seeded steady flows with the true ones.

It fails if under 90 % on the given meshes are within a factor of 2, or if a run that claims its
tolerance misses it by more than 3 times.
"""
from __future__ import annotations

import argparse
import shutil
import sys
from pathlib import Path

from support.goal_flows import is_within_two, try_seed
from support.report import print_header, print_row


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("output/estimates"))
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=100)
    arguments = parser.parse_args()
    print_header("Seed", "Flow", "Goal", "Degree", "Unknowns", "Estimate / error, first mesh",
                 "Last mesh", "Error / tolerance")
    first = last = 0
    claimed = []
    for seed in range(arguments.first, arguments.first + arguments.count):
        trial = try_seed(seed, arguments.output / str(seed))
        print_row([seed, trial.case.name, trial.case.goal.split("(")[0],
                   trial.result.summary["degree"], trial.result.unknowns,
                   f"{trial.effectivity(0):.2f}", f"{trial.effectivity(-1):.2f}",
                   f"{trial.excess:.2f}" + ("" if trial.is_claimed else ", not claimed")])
        first += is_within_two(trial.effectivity(0))
        last += is_within_two(trial.effectivity(-1))
        claimed += [trial.excess] * trial.is_claimed
        shutil.rmtree(arguments.output / str(seed))
    worst = max(claimed, default=0)
    print(f"\nOf {arguments.count} estimates, {first} on the first mesh and {last} on the last are "
          f"within a factor of 2. {len(claimed)} runs claim their tolerance, and the worst has "
          f"{worst:.2f} times that error.")
    return 0 if first >= 0.9 * arguments.count and worst <= 3 else 1


if __name__ == "__main__":
    sys.exit(main())
