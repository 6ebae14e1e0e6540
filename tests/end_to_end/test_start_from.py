"""A start from an earlier run on another mesh or degree."""
import shutil

import pytest

from ducts import CHANNEL, EMPTY, frame, tilted_channel, tilted_pipe
from support import runs

STEADY = {"Problem/Steady": "true"}
ONE_STEP = {"Time/End time": 0.005, "Output/Interval": 1}


@pytest.mark.thorough
@pytest.mark.parametrize("stored", ["Output/Interval", "Checkpoint/Interval"])
@pytest.mark.parametrize("first, second", [
    ({"is_cut": True}, {"Scheme/Degree": 3, "Mesh/Refine near": "top"}),
    pytest.param({"Scheme/Degree": 4}, {"is_cut": True}, marks=pytest.mark.checked)])
def test_poiseuille_flow_carries_over_exactly(solve, tmp_path, stored, first, second):
    def case(cells, is_cut=False, **keys):
        return {**CHANNEL, **tilted_channel(tmp_path, cells, is_cut, 0), **keys,
                "Problem/Density": 7, "Boundary right/Type": "windkessel",
                "Boundary right/Distal resistance": 5, "Boundary right/Capacitance": 1}

    earlier = solve(EMPTY, {**case((3, 2), **first), **STEADY, stored: 1}, ranks=2)
    result = solve(EMPTY, {**case((5, 3), **second), **ONE_STEP,
                           "Problem/Start from": earlier.directory}, ranks=3)
    for number in (0, 1):
        points, fields = frame(result, number)
        x, y, _ = points.T
        assert fields["velocity"][:, 0] == pytest.approx(6 * y * (1 - y), abs=1e-5)
        assert fields["pressure"] == pytest.approx(5 + 8.4 * (2 - x), rel=1e-3)


def test_curved_walls_need_not_match(solve, tmp_path):
    flow = {"Boundary inlet/Type": "flow-rate", "Boundary inlet/Value": 1, "Problem/Viscosity": 1,
            "Output/Probes": "0, 0, 0"}
    earlier = solve(EMPTY, {**tilted_pipe(tmp_path, False), **flow, **STEADY}, ranks=2)
    result = solve(EMPTY, {**tilted_pipe(tmp_path, True), **flow, **ONE_STEP,
                           "Problem/Start from": earlier.directory}, ranks=2)
    assert not result.summary["warnings"]
    assert result.summary["kinetic_energy"] == pytest.approx(
        earlier.summary["kinetic_energy"], rel=0.01)


@pytest.mark.thorough(but="format-2")
@pytest.mark.parametrize("stored", ["format-1", "format-2"])
def test_from_the_checkpoint_of_an_earlier_release(solve, tmp_path, stored):
    shutil.copytree(runs.ROOT / "tests/data" / stored / "grad-div", tmp_path / "old")
    result = solve("tests/data/unsteady.prm", {**ONE_STEP, "Mesh/Refinements": 1,
                                               "Problem/Start from": tmp_path / "old"})
    old = runs.Result(tmp_path / "old", 0, "", "").column("probes", "ux", probe=0)[-1]
    points, fields = frame(result, 0)
    assert fields["velocity"][abs(points - [1, 0.5, 0]).sum(1).argmin(), 0] == pytest.approx(
        old, rel=1e-6)


@pytest.mark.thorough
def test_what_cannot_be_used_is_refused(solve, refused, tmp_path):
    def message(**more):
        text = refused(EMPTY, {**CHANNEL, "Problem/Start from": tmp_path / "old", **more}, ranks=2)
        assert "Problem/Start from" in text
        return text

    assert "neither a checkpoint" in message()
    solve(EMPTY, {**CHANNEL, **ONE_STEP}, tmp_path / "old")
    assert "Mesh/Scale" in message(**{"Mesh/Scale": 100})
    assert "no 3D flow" in message(**{"Mesh/Corners": "0, 0, 0; 1, 1, 1", "Mesh/Cells": 2,
                                      "Boundary back/Type": "slip", "Boundary front/Type": "slip"})
    last = tmp_path / "old/solution-00001.vtu"
    last.write_bytes(last.read_bytes()[:2000])
    assert "solution-00001.vtu is damaged" in message()
