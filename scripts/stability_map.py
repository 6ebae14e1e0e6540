"""Maps where the boundary-correction scheme is unstable, in s = step / (Re h^2).

Each run is unforced Stokes flow from rough data. It is unstable if |div u| grows over its last
third. The map scans s by decades, and bisects the first decade that is unstable.
"""
from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Optional

from support.report import print_header, print_row, study_parser
from support.stability import DOMAINS, SIDES, Domain, growth

DECADES = [10.0**power for power in range(-1, 6)]


def threshold(domain: Domain, form: str, order: int, cells: int, folder: Path) -> Optional[float]:
    def is_unstable(s: float) -> bool:
        return growth(domain, form, order, cells, s, folder) > 1

    decade = next(filter(is_unstable, DECADES), None)
    if decade is None:
        return None
    low, high = decade / 10, decade
    for _ in range(4):
        middle = (low * high) ** 0.5
        low, high = (low, middle) if is_unstable(middle) else (middle, high)
    return float((low * high) ** 0.5)


def main() -> None:
    arguments = study_parser(__doc__, "stability-map").parse_args()
    meshes = (8, 16, 32)
    print_header("Natural boundary", "Form", "BDF", *(f"h = 1/{cells}" for cells in meshes))
    rows = [(domain, form, order) for form in ("traction", "open") for domain in DOMAINS
            for order in ((1, 2) if domain.natural == SIDES and domain.dimension == 2 else (2,))]

    def cells_of(index: int) -> list[str]:
        domain, form, order = rows[index]
        found = [threshold(domain, form, order, cells, arguments.output / str(index))
                 for cells in (meshes if domain.dimension == 2 else meshes[:1])]
        texts = ["stable" if s is None else f"{s:.3g}" for s in found]
        return [domain.name, form, str(order), *texts, *[""] * (len(meshes) - len(texts))]

    with ThreadPoolExecutor(arguments.ranks) as pool:
        for cells in pool.map(cells_of, range(len(rows))):
            print_row(cells)


if __name__ == "__main__":
    main()
