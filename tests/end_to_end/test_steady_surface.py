"""Free surfaces at rest, by Newton's method."""
from math import pi, sqrt

import pytest

from support import runs

MENISCUS = "prm/examples/meniscus.prm"
SWELL = "prm/benchmarks/die-swell.prm"
EMPTY = "tests/data/empty.prm"
LAYER = {"Problem/Steady": "true", "Problem/Viscosity": 2, "Mesh/Corners": "-5, 0; 5, 1",
         "Mesh/Cells": "20, 3", "Boundary left/Type": "slip", "Boundary right/Type": "slip",
         "Boundary bottom/Type": "no-slip", "Boundary top/Type": "free-surface",
         "Quantity speed/Value": "ux(0, 0.5)"}


@pytest.mark.parametrize("is_round", ["true", "false"])
@pytest.mark.parametrize("angle, rise", [(30, 1 / sqrt(3)), (150, -1 / sqrt(3))])
def test_a_meniscus_is_an_arc(solve, is_round, angle, rise):
    result = solve(MENISCUS, {"Problem/Axisymmetric": is_round, "Boundary bottom/Type": "slip",
                              "Problem/Constants": f"angle = {angle}"})
    assert result.summary["quantities"]["rise"] == pytest.approx(rise, rel=5e-4)
    assert result.summary["volume"] == pytest.approx(2 * pi if is_round == "true" else 2)
    assert not result.summary["warnings"]


@pytest.mark.thorough
def test_a_meniscus_in_a_3d_tube(solve):
    result = solve(EMPTY, {
        "Problem/Dimension": 3, "Problem/Steady": "true", "Mesh/Shape": "pipe", "Mesh/Radius": 1,
        "Mesh/Length": 2, "Mesh/Refinements": 2, "Problem/Viscosity": 1,
        "Boundary inlet/Type": "no-slip",
        "Boundary wall/Type": "slip", "Boundary wall/Contact angle": 60,
        "Boundary outlet/Type": "free-surface", "Boundary outlet/Surface tension": 1,
        "Quantity rise/Value": "max_z(outlet) - min_z(outlet)"}, ranks=2)
    assert result.summary["quantities"]["rise"] == pytest.approx(2 - sqrt(3), rel=5e-3)


def test_a_pinned_surface_bulges_under_a_pressure(solve):
    result = solve(EMPTY, {
        "Problem/Steady": "true", "Problem/Axisymmetric": "true", "Mesh/Cells": 6,
        "Boundary top/Type": "no-slip", "Boundary left/Type": "pressure", "Boundary left/Value": 1,
        "Boundary right/Type": "free-surface", "Boundary right/Surface tension": 1,
        "Quantity bulge/Value": "max_x(right) - 1"})
    assert result.summary["quantities"]["bulge"] == pytest.approx(2 - sqrt(3), rel=1e-3)


@pytest.mark.parametrize("is_round, swell, ranks", [("false", 1.19, 1), ("true", 1.127, 2)])
def test_die_swell(solve, tmp_path, is_round, swell, ranks):
    result = solve(SWELL, {**runs.own_mesh(runs.ROOT / SWELL, tmp_path),
                           "Problem/Axisymmetric": is_round}, ranks=ranks)
    assert result.summary["quantities"]["swell"] == pytest.approx(swell, rel=5e-3)


@pytest.mark.parametrize("keys", [
    {"Boundary top/Surface tension": "1000 + 0.1 * x"},
    {"Boundary top/Surface tension": "1000 - T", "Scalar T/Diffusivity": 1e3,
     "Scalar T/Values": "left: 1; right: 0"},
    {"Boundary top/Surface tension": "1000 + 0.1 * x", "Problem/Steady": "false",
     "Time/Time step": 0.1, "Time/End time": 5}], ids=["formula", "scalar", "in time"])
def test_a_varying_tension_drives_a_return_flow(solve, keys):
    """u = (stress / viscosity) y (3 y - 2) / 4."""
    result = solve(EMPTY, {**LAYER, **keys})
    assert result.summary["quantities"]["speed"] == pytest.approx(-0.05 / 16, rel=2e-3)


def test_a_bucket_that_spins_has_a_paraboloid(solve):
    result = solve(MENISCUS, {
        "Problem/Swirl": "true", "Problem/Body force": "-10; 0; 0",
        "Boundary top/Contact angle": 90,
        "Boundary right/Surface tension": 0, "Boundary left/Type": "velocity",
        "Boundary left/Value": "0; 0; 2 * y"})
    assert result.summary["quantities"]["rise"] == pytest.approx(2**2 / 20, rel=1e-3)


@pytest.mark.parametrize("viscosity", [1e-6, 1])
def test_water_comes_to_its_level(solve, viscosity):
    result = solve("prm/examples/sloshing.prm", {
        "Problem/Steady": "true", "Problem/Constants": "a = 0.05", "Problem/Viscosity": viscosity})
    assert result.summary["quantities"]["height"] == pytest.approx(0, abs=1e-8)


@pytest.mark.thorough
def test_a_jet_in_time_comes_to_the_steady_one(solve, tmp_path):
    keys = {**runs.own_mesh(runs.ROOT / SWELL, tmp_path, "-setnumber", "n", 10),
            "Mesh/Displacement": "0; 0.19 * y * (x > 0) * (1 - exp(-2 * abs(x)))",
            "Problem/Initial velocity": "0.56; 0", "Output/Interval": 0}
    steady = solve(SWELL, keys)
    in_time = solve(SWELL, {**keys, "Problem/Steady": "false", "Time/Time step": 0.1,
                            "Time/End time": 100})
    assert in_time.summary["quantities"] == pytest.approx(steady.summary["quantities"], rel=2e-3)


def test_a_surface_that_an_inflow_lifts_has_no_steady_state(refused):
    message = refused(EMPTY, {**LAYER, "Boundary top/Surface tension": 1,
                              "Boundary bottom/Type": "velocity",
                              "Boundary bottom/Value": "0; 0.001"}, status=3)
    assert "no steady state" in message


def test_a_goal_has_an_error_estimate(solve):
    result = solve(MENISCUS, {"Mesh/Cells": "3, 3", "Adapt/Goals": "rise"})
    error = 1 / sqrt(3) - result.summary["quantities"]["rise"]
    assert result.summary["quantity_errors"]["rise"] == pytest.approx(error, rel=0.5)
