"""The first release's parameter files, against what that release computed from them."""
import json

import pytest

from support.runs import NO_SAFEGUARDS, ROOT

RELEASE = ROOT / "tests/data/release-1"
# For each file: what shortens its run, and the kinetic energy at the end.
RESULTS = json.loads((RELEASE / "results.json").read_text())


def test_every_file_is_listed():
    assert set(RESULTS) == {str(path.relative_to(RELEASE)) for path in RELEASE.glob("prm/*/*.prm")}


@pytest.mark.thorough(but="prm/paper/boundary-correction-re-10000.prm")
@pytest.mark.parametrize("name", RESULTS)
def test_it_gives_the_same_flow(solve, name):
    shortened = {**RESULTS[name]["overrides"], **NO_SAFEGUARDS}  # it had none
    assert solve(RELEASE / name, shortened).summary["kinetic_energy"] == pytest.approx(
        RESULTS[name]["kinetic_energy"], rel=1e-6)
