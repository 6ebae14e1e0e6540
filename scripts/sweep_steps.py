"""Runs seeded mixes of features on a forked channel, each against a coupled run with a quarter of
its step. At every step, each must be within 2 % or warn, and few that are within 0.1 % may warn."""
from __future__ import annotations

import argparse
import shutil
import sys
from pathlib import Path

from support.forked_flows import Mix
from support.report import print_header, print_row
from support.sweep_steps import faults, judge


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("output/sweep-steps"))
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=200)
    arguments = parser.parse_args()
    outcomes = []
    for seed in range(arguments.first, arguments.first + arguments.count):
        folder = arguments.output / str(seed)
        outcomes.append(outcome := judge(seed, folder))
        print(f"{seed}: {100 * outcome.error:.2g} %", *outcome.warnings, flush=True)
        if faults([outcome]):
            print(f"  kept in {folder}: {Mix.drawn(seed)}")
        else:
            shutil.rmtree(folder)
    print_header("Error", "Runs", "With a warning", "With one of the mesh")
    for size in ("within 0.1 %", "within 2 %", "over 2 %"):
        alike = [outcome for outcome in outcomes if outcome.size == size]
        print_row([size, len(alike), sum(bool(outcome.warnings) for outcome in alike),
                   sum(outcome.blames_mesh for outcome in alike)])
    print("\n".join(faults(outcomes)))
    return 1 if faults(outcomes) else 0


if __name__ == "__main__":
    sys.exit(main())
