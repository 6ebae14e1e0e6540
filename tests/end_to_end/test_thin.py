"""Thin cells, and walls of no thickness."""
from math import tanh

import pytest

from support.box_mesh import rotation, write_box
from support.layered_pipe import write_pipe


def assert_alike(thin, even):
    is_coupled = thin.summary["coupled_steps"] == thin.summary["steps"]  # with no pressure solve
    for key in ("velocity_iterations", "pressure_iterations")[:1 if is_coupled else 2]:
        assert 0 < sum(thin.column("history", key)) <= 3 * sum(even.column("history", key)), key


@pytest.mark.thorough
@pytest.mark.parametrize("overrides, ranks", [
    ({}, 1), ({"Scheme/Splitting tolerance": 0}, 2), ({"Problem/Viscosity": 0.1,
                                                       "Scheme/Splitting tolerance": 0}, 1),
    ({"Scheme/Degree": 3, "Mesh/Cells": "4, 12, 12", "Scheme/Splitting tolerance": 0}, 1)])
def test_thin_hexahedra_take_about_the_iterations_of_even_ones(fault, overrides, ranks):
    assert_alike(*(fault("thin-cells", {**overrides, "Mesh/Grading": f"1, {ratio}, {ratio}"},
                         ranks=ranks) for ratio in (10000, 1)))


def test_two_levels_bear_a_penalty_above_the_viscosity(fault):
    summary = fault("thin-cells", {"Problem/Viscosity": 0.01, "Mesh/Cells": "4, 10, 10",
                                   "Solver/Velocity preconditioner": "two-level"}).summary
    assert summary["velocity_preconditioner"] == "two-level"
    assert summary["velocity_iterations_per_step"] < 60


@pytest.mark.thorough
def test_thin_prisms_take_about_the_iterations_of_even_ones(solve, tmp_path):
    assert_alike(*(solve("tests/data/empty.prm", {
        "Mesh/File": write_pipe(tmp_path / "pipe.msh", 0.5, 2, 3, 8, layers),
        "Boundary inlet/Type": "velocity", "Boundary inlet/Value": "0; 0; 2 - 8 * (x^2 + y^2)",
        "Boundary outlet/Type": "outflow", "Boundary wall/Type": "no-slip",
        "Time/Time step": 0.02, "Time/End time": 0.1, "Solver/Pressure solver": "amg",
        "Scheme/Splitting tolerance": 0})
        for layers in ([0.06 * 0.2**k for k in range(6)], [0.04] * 6)))


@pytest.mark.thorough
def test_cells_of_aspect_ratio_10000_keep_the_flow_and_its_cfl_number(fault, tmp_path):
    mesh = write_box(tmp_path / "thin.msh", [(0, 5), (-6, 6)], [40, 24], rotation(0, 0),
                     ["left", "right", "bottom", "top"],
                     warp=lambda x: [x[0], (1 + tanh(x[1]) / tanh(6)) / 2])
    result = fault("pressure-inlet-1000", {"Mesh/File": mesh, "Mesh/Corners": "", "Mesh/Cells": ""})
    assert result.summary["flow_rates"]["right"] == pytest.approx(1, abs=1e-6)
    assert max(result.column("history", "cfl")) == pytest.approx(
        max(fault("pressure-inlet-1000").column("history", "cfl")), rel=0.02)


@pytest.mark.thorough(but="overrides0-1")
@pytest.mark.parametrize("overrides, ranks", [({}, 1), ({"Mesh/Refinements": 1}, 3)])
def test_a_baffle_parts_two_channels(fault, overrides, ranks):
    result = fault("baffle", overrides, ranks=ranks)
    assert result.summary["flow_rates"]["out"] == pytest.approx(2, rel=1e-6)
    assert result.table("forces")[-1]["fx"] == pytest.approx(48, rel=1e-6)


@pytest.mark.thorough
@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("is_cut", [False, True])
def test_a_plate_holds_a_jump_in_pressure(solve, tmp_path, dimension, is_cut):
    mesh = write_box(tmp_path / "plate.msh", [(0, 1)] * dimension, [4] * dimension, rotation(0, 0),
                     ["wall", "wall", "low", "high", "wall", "wall"], is_cut=is_cut,
                     plate=lambda cell: cell[1] == 2)
    result = solve("tests/data/empty.prm", {
        "Mesh/File": mesh, "Mesh/Simplices": "keep", "Boundary wall/Type": "no-slip",
        "Boundary plate/Type": "no-slip", "Boundary low/Type": "pressure", "Boundary low/Value": 3,
        "Boundary high/Type": "pressure", "Time/End time": 0.02, "Output/Forces on": "plate"},
        ranks=2)
    assert result.table("forces")[-1]["fy"] == pytest.approx(3)
    assert result.summary["kinetic_energy"] < 1e-16
