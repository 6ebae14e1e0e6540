"""The options and the Markdown tables that the scripts have in common."""
from __future__ import annotations

import argparse
from pathlib import Path
from typing import Iterable, Optional


def study_parser(description: Optional[str], name: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--output", type=Path, default=Path("output") / name)
    parser.add_argument("--ranks", type=int, default=2)
    return parser


def print_row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    """Begins a Markdown table."""
    print()
    print_row(titles)
    print("|" + "---|" * len(titles))
