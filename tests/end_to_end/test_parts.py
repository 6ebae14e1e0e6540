"""The examples in apps/parts, each against an exact solution."""
from functools import partial
from math import cosh, exp, log2, sqrt, tanh

import pytest

from ducts import tilted_channel
from resuming import UNSTEADY, assert_same
from support.runs import BUILD

PROGRAM = BUILD / "apps/efflux_with_parts"
STEADY = {"Problem/Exact velocity": "", "Problem/Exact pressure": "", "Time/End time": 200,
          "Time/Steady tolerance": 1e-9, "Solver/Tolerance": 1e-12,
          "Output/Flow rate through": "right"}


@pytest.fixture
def extended(solve):
    return partial(solve, program=PROGRAM)


@pytest.mark.parametrize("preconditioner", ["auto", "lu"])
def test_a_term_gives_brinkmans_flow(extended, preconditioner):
    nu, sigma, k = 0.1, 2.5, sqrt(2.5 / 0.1)
    result = extended("tests/data/channel.prm", {
        **STEADY, "Porous medium/Drag": sigma, "Scheme/Degree": 4, "Mesh/Cells": "2, 4",
        "Boundary left/Type": "pressure", "Boundary left/Value": 2, "Output/Probes": "1, 0.5",
        "Output/Forces on": "top", "Solver/Velocity preconditioner": preconditioner}, ranks=2)
    assert result.table("probes")[-1]["ux"] == pytest.approx(
        (1 - 1 / cosh(k / 2)) / sigma, rel=1e-5)
    assert result.table("forces")[-1]["fx"] == pytest.approx(
        2 * nu * k * tanh(k / 2) / sigma, rel=1e-5)


@pytest.mark.parametrize("order, sigma", [(2, 2.5), (3, 100)])
def test_a_term_reaches_the_pressure_of_consistent_splitting(extended, order, sigma):
    """A plug between slip walls, whose pressure falls only by the drag sigma x u."""
    result = extended("tests/data/channel.prm", {
        **STEADY, "Porous medium/Drag": f"{sigma} * x", "Scheme/Name": "consistent",
        "Scheme/Order": order, "Scheme/Degree": 3, "Scheme/Splitting tolerance": 0,
        "Boundary top/Type": "slip", "Boundary bottom/Type": "slip", "Mesh/Cells": "4, 2",
        "Boundary left/Value": "1; 0", "Time/Time step": 0.05, "Output/Probes": "0, 0.5"}, ranks=2)
    assert result.summary["flow_rates"]["right"] == pytest.approx(1, rel=1e-6)
    assert result.table("probes")[-1]["p"] == pytest.approx(2 * sigma, rel=1e-6)


def test_error_control_finds_a_jump_that_no_data_foretell(extended):
    """A plug meets a drag that is switched on: u = exp(0.537 - t) from then on."""
    result = extended("tests/data/empty.prm", {
        "Scheme/Name": "coupled", "Scheme/Order": 3, "Time/Tolerance": 1e-6, "Time/Time step": 0.2,
        "Time/End time": 1, "Porous medium/Drag": "t > 0.537", "Problem/Initial velocity": "1; 0",
        "Mesh/Cells": 2, "Output/Probes": "0.5, 0.5",
        **{f"Boundary {side}/Type": "periodic" for side in ("left", "right", "bottom", "top")}})
    assert result.table("probes")[-1]["ux"] == pytest.approx(exp(0.537 - 1), abs=1e-5)
    assert result.summary["rejected_steps"] > 0 and result.summary["steps"] < 200


def test_a_boundary_model_resists_in_series_with_the_channel(extended):
    result = extended("tests/data/channel.prm", {
        **STEADY, "Boundary left/Type": "pressure", "Boundary left/Value": 2,
        "Boundary right/Type": "resistance", "Boundary right/Resistance": 1.6}, ranks=2)
    assert result.summary["flow_rates"]["right"] == pytest.approx(2 / (12 * 0.1 * 2 + 1.6))


def test_a_models_key_belongs_to_that_model(refused):
    message = refused("tests/data/channel.prm", {"Boundary right/Resistance": 1}, program=PROGRAM)
    assert "Boundary right/Resistance" in message


@pytest.mark.checked
@pytest.mark.parametrize("is_cut", [False, True])
def test_an_observer_finds_poiseuilles_dissipation(extended, tmp_path, is_cut):
    mesh = tilted_channel(tmp_path, (4, 3), True, 0) if is_cut else {"Mesh/Refine near": "top"}
    result = extended("tests/data/channel.prm", {**mesh, "Time/End time": 0.5}, ranks=2)
    power = 1.6 * 2 / 3  # the pressure drop times the flow rate
    assert result.column("dissipation", "dissipation") == pytest.approx([power] * 5)
    assert result.summary["dissipated_energy"] == pytest.approx(0.5 * power)


def test_an_integrator_is_of_third_order(extended):
    """The flow starts smoothly from rest, and the space holds it."""
    growing = {"Problem/Exact velocity": "sin(t)^4 * y^2; sin(t)^4 * x^2",
               "Problem/Exact pressure": "sin(t)^4 * x", "Problem/Convection": "none",
               "Problem/Body force": "4 * sin(t)^3 * cos(t) * y^2 + sin(t)^4 * (1 - 2 * nu); "
                                     "4 * sin(t)^3 * cos(t) * x^2 - sin(t)^4 * 2 * nu",
               **{f"Boundary {side}/Type": "velocity" for side in ("right", "bottom", "top")},
               "Mesh/Cells": "4, 2", "Scheme/Name": "iterated", "Solver/Tolerance": 1e-12,
               "Convergence/Time steps": "0.05, 0.025"}
    for norm in ("u_l2_h1", "p_l2_l2"):
        coarse, fine = extended("tests/data/channel.prm", growing).column("errors", norm)
        assert log2(coarse / fine) == pytest.approx(3, abs=0.15)


def test_a_checkpoint_carries_whatever_the_parts_keep(extended):
    case = {"Scheme/Name": "iterated", "Boundary right/Type": "outflow", "Boundary right/Value": 0,
            "Porous medium/Drag": "x * t", "Time/End time": 0.3}
    first = extended(UNSTEADY, {**case, "Time/End time": 0.1}, ranks=2)
    resumed = extended(UNSTEADY, case, directory=first.directory, options=["--resume"])
    straight = extended(UNSTEADY, case)
    assert_same(resumed, straight)
    assert resumed.summary["dissipated_energy"] == pytest.approx(
        straight.summary["dissipated_energy"])
