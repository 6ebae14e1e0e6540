"""Problem/Steady, against exact solutions and benchmarks."""
from functools import partial
from math import pi

import pytest

from efflux_plot import drawings
from support.benchmarks import BENCHMARKS

STEADY = {"Problem/Steady": "true"}


@pytest.mark.thorough(but="narrow-channel-5e-08-1e-06")
@pytest.mark.parametrize("name, flow_rate, accuracy", [
    ("pressure-inlet-1000", 1, 1e-6), ("narrow-channel", 5e-8, 1e-6)])
def test_poiseuille_flow_from_rest(fault, name, flow_rate, accuracy):
    summary = fault(name, {**STEADY, "Problem/Initial velocity": 0}, ranks=2).summary
    assert summary["flow_rates"]["right"] == pytest.approx(flow_rate, rel=accuracy)
    assert summary["status"] == "steady" and not summary["warnings"]


@pytest.mark.checked
def test_every_output_holds_the_steady_state_alone(channel):
    result = channel({**STEADY, "Problem/Initial velocity": "0 * x; 0", "Mesh/Cells": "4, 2",
                      "Mesh/Refine near": "top", "Output/Forces on": "top"})
    assert result.column("forces", "fx") == pytest.approx([0.8])
    assert result.table("errors")[0]["u_l2_h1"] < 1e-7


@pytest.mark.thorough
def test_its_summary_and_plots_tell_of_no_scheme_and_no_time(channel):
    result = channel({**STEADY, "Output/Forces on": "top, bottom", "Output/Probes": "1, 0.5",
                      "Output/Flow rate through": "left, right", "Output/Interval": 9})
    assert result.summary["scheme"] == "steady" and "traction_lifting" not in result.summary
    figures = {name: draw() for name, draw in drawings(result.directory, None).items()}
    assert "history" not in figures and figures["errors"].axes[0].get_title() == "steady"
    for name in ("forces", "flow_rates", "probes", "fields", "walls"):
        assert [text.get_text() for text in figures[name].texts] == ["steady state"], name
    bars = figures["flow_rates"].axes[0].patches
    assert [bar.get_width() for bar in bars] == pytest.approx([-2 / 3, 2 / 3])


@pytest.mark.thorough
def test_a_pipe(solve):
    result = solve("prm/examples/pipe.prm", {**STEADY, "Solver/Pressure solver": "amg"}, ranks=3)
    assert result.summary["flow_rates"]["outlet"] == pytest.approx(pi / 8, rel=1e-3)


@pytest.mark.thorough
def test_still_water(fault):
    result = fault("still-water", STEADY)
    assert result.summary["kinetic_energy"] < 1e-16
    assert result.table("forces")[0]["fy"] == pytest.approx(-9.81 / 2)


@pytest.mark.thorough
@pytest.mark.parametrize("name, overrides", [
    ("2D-1", {"Scheme/Degree": 4, "Mesh/Refinements": 1}), ("cavity", {}), ("step", {})])
def test_a_benchmark(solve, name, overrides):
    benchmark = BENCHMARKS[f"{name}, steady"]
    result = solve(f"prm/benchmarks/{benchmark.file}.prm", overrides)
    for quantity in benchmark.quantities:
        assert abs(quantity.error(result)) <= quantity.tolerance, quantity.name


@pytest.mark.thorough
def test_it_resumes(solve):
    cavity = partial(solve, "prm/benchmarks/cavity-steady.prm")
    coarse = {"Mesh/Refinements": 1}
    stopped = cavity({**coarse, "Checkpoint/Wall time limit": 1e-3}, check=False)
    assert (stopped.status, stopped.summary["status"]) == (4, "stopped")
    resumed = cavity(coarse, directory=stopped.directory, options=["--resume"], ranks=2)
    assert resumed.summary["status"] == "steady"
    assert resumed.summary["kinetic_energy"] == pytest.approx(
        cavity(coarse).summary["kinetic_energy"], rel=1e-5)


@pytest.mark.thorough
@pytest.mark.parametrize("convection", ["none", "implicit"])
@pytest.mark.parametrize("tolerance", [1e-4, 1e-8])
def test_a_flow_that_speeds_up_without_end_has_none(refused, convection, tolerance):
    assert "no steady state" in refused("tests/data/empty.prm", {
        **STEADY, "Problem/Convection": convection, "Solver/Tolerance": tolerance,
        "Boundary left/Type": "periodic", "Boundary right/Type": "periodic",
        "Boundary top/Type": "slip", "Boundary bottom/Type": "slip", "Problem/Body force": "1; 0",
        "Mesh/Refinements": 2}, status=3)


@pytest.mark.thorough
def test_a_closed_domain_that_fluid_enters_has_none(refused):
    assert "no steady state" in refused(
        "tests/data/channel.prm", {**STEADY, "Boundary right/Type": "no-slip"}, status=3)


def test_data_that_change_with_time_get_a_warning(channel):
    result = channel({**STEADY, "Boundary left/Value": "6 * y * (1 - y) * t^2; 0",
                      "Time/End time": 2, "Output/Flow rate through": "right"})
    assert "change with time" in result.summary["warnings"][0]
    assert result.summary["flow_rates"]["right"] == pytest.approx(4)
