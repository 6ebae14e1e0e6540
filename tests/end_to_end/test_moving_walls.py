"""Walls that move by formulas, and walls with friction."""
from math import cos, log, pi, sin

import pytest

from support import runs

EMPTY = "tests/data/empty.prm"
PISTON = {"Problem/Viscosity": 0.1, "Mesh/Corners": "0, 0; 2, 1", "Mesh/Cells": "4, 2",
          "Boundary left/Type": "no-slip", "Boundary left/Displacement": "1 - cos(t); 0",
          "Boundary right/Type": "pressure", "Boundary top/Type": "slip",
          "Boundary bottom/Type": "slip", "Time/Time step": 0.01, "Time/End time": 1,
          "Output/Probes": "1.5, 0.3", "Output/Forces on": "left", "Output/Interval": 0}


@pytest.mark.parametrize("name", ["coupled", "grad-div", "boundary-correction", "consistent"])
def test_a_piston_pushes_a_plug(solve, name):
    result = solve(EMPTY, {**PISTON, "Scheme/Name": name})
    probe = result.table("probes")[-1]
    assert probe["ux"] == pytest.approx(sin(1), rel=1e-3)
    assert probe["p"] == pytest.approx(0.5 * cos(1), rel=5e-3)
    assert result.table("forces")[-1]["fx"] == pytest.approx(-cos(1) * (1 + cos(1)), rel=5e-3)


def test_a_piston_resumes(solve):
    keys = {**PISTON, "Checkpoint/Interval": 0.5}
    first = solve(EMPTY, {**keys, "Time/End time": 0.5})
    resumed = solve(EMPTY, keys, first.directory, ranks=2, options=["--resume"])
    assert resumed.table("probes")[-1] == pytest.approx(solve(EMPTY, keys).table("probes")[-1],
                                                        abs=1e-6)


def test_a_piston_that_reaches_the_end_stops(refused):
    message = refused(EMPTY, {**PISTON, "Boundary left/Displacement": "t^2; 0", "Time/End time": 2},
                      status=3)
    assert "tangle" in message and "checkpoint at t = 1.41" in message


def test_peristalsis_pumps_as_lubrication_theory_says(solve):
    """Shapiro, Jaffrin and Weinberg (1969), where the tube has its mean radius."""
    result = solve("prm/examples/peristalsis.prm", {"Quantity q/Value": "flow_rate(right)"})
    square = 0.3**2
    mean = square * (4 - square / 4) / (1 + 1.5 * square)
    assert result.summary["quantities"]["q"] == pytest.approx(pi * (mean - square / 2), rel=0.01)


@pytest.mark.thorough
def test_a_cylinder_that_oscillates_in_another_has_stokess_drag(solve, tmp_path):
    mesh = runs.mesh(runs.ROOT / "tests/data/meshes/annulus.geo", tmp_path)
    result = solve(EMPTY, {
        "Problem/Viscosity": 1e4, "Scheme/Name": "coupled", "Mesh/File": mesh,
        "Mesh/Simplices": "keep", "Boundary outer/Type": "no-slip",
        "Boundary inner/Type": "no-slip",
        "Boundary inner/Displacement": "0.5 * sin(t); 0", "Time/Time step": 0.2,
        "Time/End time": pi, "Output/Forces on": "inner", "Output/Interval": 0})
    drag = 4 * pi * 1e4 * 0.5 / (log(2) - 3 / 5)
    assert result.table("forces")[-1]["fx"] == pytest.approx(drag, rel=2e-3)


@pytest.mark.parametrize("keys, words", [
    ({"Boundary left/Displacement": "0; t"}, "off the next boundary"),
    ({"Problem/Steady": "true"}, "steady"),
    ({"Boundary left/Displacement": "sqrt(0.5 - t); 0"}, "finite")])
def test_a_wall_that_cannot_move_so_is_refused(refused, keys, words):
    assert words in refused(EMPTY, {**PISTON, **keys})


@pytest.mark.parametrize("method", [{"Problem/Steady": "true"}, {"Scheme/Name": "grad-div"}, {}],
                         ids=["steady", "grad-div", "boundary-correction"])
def test_navier_slip_in_a_channel(solve, method):
    result = solve(EMPTY, {
        "Problem/Viscosity": 2, "Problem/Body force": "4; 0", "Mesh/Corners": "0, -1; 1, 1",
        "Mesh/Cells": "3, 2", "Boundary left/Type": "periodic", "Boundary right/Type": "periodic",
        **{f"Boundary {side}/{key}": value for side in ("top", "bottom")
           for key, value in (("Type", "slip"), ("Slip length", 0.25))},
        "Time/Time step": 0.1, "Time/End time": 6, "Output/Probes": "0.5, 0",
        "Output/Forces on": "top", **method})
    assert result.table("probes")[-1]["ux"] == pytest.approx(1 + 2 * 0.25, rel=1e-5)
    assert result.table("forces")[-1]["fx"] == pytest.approx(4, rel=1e-5)
