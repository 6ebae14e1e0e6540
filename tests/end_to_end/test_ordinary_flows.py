"""Flows just beside the benchmarks, with their right values."""
from math import pi

import numpy as np
import pytest

from support.runs import SCHEMES

AUTO = {"Scheme/Divergence penalty": "auto"}
OFF = {"Scheme/Divergence penalty": "off"}
DISTURBED = {"Problem/Initial velocity": "6*y*(1-y) * (1 + 1e-7 * sin(1e4 * (x + 3*y*y)^2)); 0"}


@pytest.mark.thorough(but="1000-1")
@pytest.mark.parametrize("reynolds, ranks", [(100, 1), (200, 1), (200, 3), (1000, 1), (1000, 2)])
def test_poiseuille_between_two_pressures(fault, reynolds, ranks):
    summary = fault(f"pressure-inlet-{reynolds}", ranks=ranks).summary
    assert summary["flow_rates"]["right"] == pytest.approx(1, abs=1e-6)
    assert (summary["warnings"], summary["velocity_preconditioner"]) == ([], "ilu")


@pytest.mark.thorough(but="8, 16-boundary-correction")
@pytest.mark.parametrize("name", [*SCHEMES, "rotational", "standard"])
@pytest.mark.parametrize("cells", ["40, 8", "8, 16"])
def test_a_disturbance_stays_small_with_every_scheme(fault, name, cells):
    result = fault("pressure-inlet-1000", {**DISTURBED, "Scheme/Name": name, "Mesh/Cells": cells,
                                           "Solver/Tolerance": 1e-10})
    # Shear may amplify it for a time, but not a hundredfold.
    assert result.column("flow_rates", "flow_rate") == pytest.approx([1] * 800, abs=100 * 1e-7)


@pytest.mark.thorough
def test_the_penalty_is_the_same_in_any_units(fault):
    def history(metre, second):
        speed = metre / second
        result = fault("reversing-outlet", {
            "Problem/Viscosity": 3.3e-6 * metre * speed, "Boundary right/Value": 12.6 * speed**2,
            "Mesh/Corners": f"0, 0; {0.04 * metre}, {0.008 * metre}",
            "Boundary left/Value": f"{6 * speed} * y / {0.008 * metre} * (1 - y / {0.008 * metre})"
                                   f" * (0.1 + 0.2 * sin(2 * pi * t / {second})); 0",
            "Time/Time step": 0.002 * second, "Time/End time": 0.8 * second})
        return np.array(result.column("history", "divergence")) / speed

    si = history(1, 1)
    assert history(1e6, 1e-3) == pytest.approx(si, rel=1e-3)
    assert history(1e-3, 1e4) == pytest.approx(si, rel=1e-3)


@pytest.mark.thorough
def test_a_pulsatile_pipe_flows_as_without_convection(fault):
    result, stokes = (fault("pulsatile-pipe", overrides, ranks=2)
                      for overrides in ({}, {"Problem/Convection": "none"}))
    rates, expected = (np.array(run.column("flow_rates", "flow_rate")) for run in (result, stokes))
    assert abs(rates - expected).max() < 0.01 * abs(expected).max()
    assert result.summary["warnings"] == []


def test_a_reversing_outlet_passes_on_what_enters(fault):
    result = fault("reversing-outlet")
    left, right = (np.array(result.column("flow_rates", "flow_rate", boundary=side))
                   for side in ("left", "right"))
    assert len(left) == 1500 and result.summary["warnings"] == []
    assert abs(left + right)[10:].max() < 0.001 * abs(left).max()


@pytest.mark.thorough
def test_the_vortex_loses_energy_and_nears_the_reference(fault):
    reference = 0.0744792  # at t = 10, by the High-Order CFD Workshop's spectral run
    errors = []
    for refinements in (2, 3, 4):
        result = fault("vortex-1600", {"Mesh/Refinements": refinements}, ranks=2)
        energy = np.array(result.column("history", "kinetic_energy")) / pi**3
        assert np.diff(energy).max() < 0
        assert "does not resolve" in result.summary["warnings"][0]
        errors.append(abs(energy[-1] / reference - 1))
    assert errors[0] > 1.5 * errors[1] > 1.5**2 * errors[2]


@pytest.mark.thorough
@pytest.mark.parametrize("name", ["cylinder-5000", "cylinder-100000"])
@pytest.mark.parametrize("end", [0.5, pytest.param(3, marks=pytest.mark.slow)])
def test_a_cylinder_on_too_coarse_a_mesh_runs_with_the_penalty(fault, name, end):
    result = fault(name, {**AUTO, "Time/End time": end}, ranks=2)
    # Twice the energy of the inflow's profile, and a bluff body's drag of about 1 to 3.
    assert max(result.column("history", "kinetic_energy")[10:]) < 2 * 0.6 * 2.2 * 0.41
    assert 0.5 < np.mean(result.column("forces", "drag")[100:]) < 5
    assert max(result.column("history", "cfl")[10:]) < 3
    assert result.summary["velocity_preconditioner"] == "ilu"


@pytest.mark.thorough
@pytest.mark.parametrize("dimension, refinements", [(2, "3, 4, 5"), (3, "1, 2, 3")])
def test_the_penalty_adds_no_error_to_a_smooth_flow(solve, dimension, refinements):
    on, off = (solve("tests/data/empty.prm", {
        **penalty, "Problem/Test case": "manufactured", "Problem/Dimension": dimension,
        "Problem/Viscosity": 0.02, "Time/Time step": 2e-4, "Time/End time": 0.01,
        "Convergence/Refinements": refinements}) for penalty in (AUTO, OFF))
    assert on.summary["divergence_penalty"] == 0.1
    for norm in ("u_linf_l2", "u_l2_h1"):
        assert all(np.less(on.column("errors", norm), off.column("errors", norm)))


@pytest.mark.thorough
def test_a_flow_that_develops_from_a_pressure_converges(fault):
    """The streamline diffusion at the inlet is of first order at the least."""
    rates = [fault("pressure-inlet-100", {
        "Problem/Viscosity": 0.02, "Problem/Initial velocity": "0; 0", "Mesh/Cells": "10, 2",
        "Boundary left/Value": "1.2 + 0.05 * cos(2 * pi * y)", "Mesh/Refinements": refinements,
        "Time/End time": 3, "Time/Time step": 0.01}).summary["flow_rates"]["right"]
        for refinements in (1, 2, 3)]
    assert abs(rates[2] - rates[1]) < abs(rates[1] - rates[0]) / 2


@pytest.mark.thorough(but="overrides3-0")
@pytest.mark.parametrize("overrides, weight", [
    ({}, 0.1), (OFF, 0), ({"Scheme/Divergence penalty": 0.25}, 0.25),
    ({"Convergence/Time steps": 0.5}, 0), ({"Problem/Convection": "none"}, 0),
    ({"Convergence/Time steps": 0.5, "Scheme/Divergence penalty": "Auto"}, 0.1)])
def test_the_penalty_is_on_in_a_custom_run_that_is_no_study(channel, overrides, weight):
    assert channel(overrides).summary["divergence_penalty"] == weight


def test_a_built_in_case_has_no_penalty(fault):
    assert fault("cylinder-5000", {"Time/End time": 0.005}).summary["divergence_penalty"] == 0


@pytest.mark.thorough
@pytest.mark.parametrize("kind, value", [("pressure", "1e5"), ("traction", "-1e5; 0")])
def test_backflow_guards_any_natural_boundary_at_any_level(solve, kind, value):
    def history(overrides):
        result = solve("prm/examples/vortex-outflow.prm", {
            **overrides, "Mesh/Cells": "32, 24", "Time/Time step": 0.004, "Time/End time": 1.2,
            "Output/Interval": 0, "Solver/Pressure solver": "amg"})
        return result.column("history", "kinetic_energy")

    guarded = {"Boundary right/Type": kind, "Boundary right/Value": value,
               "Boundary right/Backflow": "directional"}
    assert history(guarded) == pytest.approx(history({}), rel=1e-5)


@pytest.mark.thorough
@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_a_thin_wedge_falls_back_to_a_factorisation(fault, ranks):
    result = fault("wedge", ranks=ranks)
    assert result.summary["flow_rates"]["out"] == pytest.approx(
        5 / 360 * pi * 0.5**4 * 3.2 / 0.8, rel=0.01)
    assert "factorisation" in result.stdout


@pytest.mark.thorough
@pytest.mark.parametrize("overrides", [
    {}, {"Scheme/Name": "grad-div"}, {"Solver/Pressure solver": "amg"},
    {"Boundary top/Type": "pressure", "Boundary top/Value": "9.81 * -0.5"}])
def test_still_water_stays_at_rest(fault, overrides):
    result = fault("still-water", {**overrides, "Time/End time": 0.6, "Mesh/Refine near": "left",
                                   "Output/Probes": "0.3, 0; 0.6, 0.75"}, ranks=2)
    for row in result.table("probes"):
        assert (row["ux"], row["uy"]) == pytest.approx((0, 0), abs=1e-8)
        assert row["p"] == pytest.approx(9.81 * (0.5 - 0.75 * row["probe"]), abs=1e-6)
    assert result.table("forces")[0]["fy"] == pytest.approx(-9.81 / 2)
    assert result.summary["warnings"] == []


@pytest.mark.thorough
@pytest.mark.parametrize("mesh", [
    {"Mesh/Shape": "disc", "Mesh/Refinements": 2, "Problem/Body force": "3; -9"},
    {"Mesh/Shape": "pipe", "Mesh/Refinements": 1, "Problem/Body force": "3; -9; 0",
     "Boundary inlet/Type": "periodic", "Boundary outlet/Type": "periodic", "Mesh/Cells": 2}],
    ids=["disc", "pipe"])
def test_still_water_stays_at_rest_on_curved_cells(solve, mesh):
    result = solve("tests/data/empty.prm", {
        **mesh, "Boundary wall/Type": "no-slip", "Problem/Viscosity": 1e-6,
        "Mesh/Refine where": "min(x - 0.3, y)", "Time/Time step": 0.01, "Time/End time": 1,
        "Output/Forces on": "wall"}, ranks=3)
    assert max(result.column("history", "kinetic_energy")) < 1e-20
    weight = result.table("forces")[-1]
    assert (weight["fx"], weight["fy"]) == pytest.approx((3 * pi / 4, -9 * pi / 4), rel=1e-3)
    assert result.summary["warnings"] == []


@pytest.mark.thorough
@pytest.mark.parametrize("solver", ["direct", "amg"])
def test_a_small_drop_on_a_high_pressure_level(fault, solver):
    result = fault("pressure-level", {"Solver/Pressure solver": solver, "Mesh/Refinements": 2})
    assert result.summary["flow_rates"]["right"] == pytest.approx(1e-5, rel=1e-4)
    assert result.summary["warnings"] == []
