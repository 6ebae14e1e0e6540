"""The errors of an independent Q2/Q1 prototype with direct solves, on 32 x 32 cells."""
import csv
from itertools import groupby

import pytest

from support.runs import NORMS, ROOT

with open(ROOT / "tests/data/prototype_errors.csv") as file:
    STUDIES = {key: list(rows) for key, rows in groupby(
        csv.DictReader(file),
        lambda row: (row["scheme"], row["reported_pressure"], row["reynolds"]))}


@pytest.mark.thorough(but="grad-div-scheme-0.1")
@pytest.mark.parametrize("study", STUDIES, ids="-".join)
def test_errors_match(solve, study):
    expected = STUDIES[study]
    result = solve("prm/paper/grad-div-re-1.prm", {
        "Scheme/Name": study[0], "Scheme/Reported pressure": study[1],
        "Problem/Reynolds number": study[2], "Mesh/Refinements": 5,
        "Convergence/Time steps": ", ".join(row["time_step"] for row in expected)})
    for norm in NORMS:
        assert result.column("errors", norm) == pytest.approx(
            [float(row[norm]) for row in expected], rel=0.002)
