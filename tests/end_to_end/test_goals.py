"""The estimated errors of a steady flow's goals, and the meshes that are refined for them."""
import math

import numpy as np
import pytest

from ducts import frame
from support import runs
from support.box_mesh import rotation, write_box
from support.goal_flows import is_within_two, try_seed

CYLINDER = "prm/benchmarks/cylinder-2d-1-adaptive.prm"
NABH = {"drag": 5.57953523, "lift": 0.01061895, "dp": 0.11752017}
ROUGH = {"Adapt/Goals": "drag", "Adapt/Tolerance": 1e-4, "Output/Interval": 0}
EMPTY = "tests/data/empty.prm"


def errors_of(result, exact):
    """The estimate and the true error of each goal."""
    summary = result.summary
    return {name: (estimate, exact[name] - summary["quantities"][name])
            for name, estimate in summary["quantity_errors"].items()}


def has_warning(result, text):
    return any(text in warning for warning in result.summary["warnings"])


@pytest.mark.thorough(but="2-1")
@pytest.mark.parametrize("degree, ranks", [(2, 1), (3, 2), (4, 3)])
def test_the_estimates_have_the_size_and_the_sign_of_the_errors(solve, degree, ranks):
    result = solve(CYLINDER, {"Adapt/Tolerance": 0, "Scheme/Degree": degree}, ranks=ranks)
    for name, (estimate, error) in errors_of(result, NABH).items():
        assert is_within_two(estimate / error), name
    assert len(result.table("adapt")) == 1 and "adapt_status" not in result.summary
    assert f"drag = {result.summary['quantity_estimates']['drag']}" in result.stdout


def test_an_estimate_leaves_the_flow_as_it_was(solve):
    keys = {"Problem/Steady": "true", "Quantity drop/Value": "mean_pressure(left)",
            "Boundary left/Type": "flow-rate", "Boundary left/Value": 2,
            "Boundary right/Type": "windkessel", "Boundary right/Distal resistance": 3,
            "Boundary top/Type": "no-slip", "Boundary bottom/Type": "no-slip", "Mesh/Cells": 4,
            "Mesh/Displacement": "0; 0.2 * y * sin(pi * x)^2", "Problem/Viscosity": 0.1,
            "Output/Forces on": "top, right", "Stability/Modes": 1}
    plain, estimated = solve(EMPTY, keys), solve(EMPTY, {**keys, "Adapt/Goals": "drop"})
    for name in ("forces", "flow_rates", "quantities", "eigenvalues"):
        assert estimated.table(name) == [pytest.approx(row, abs=1e-9) for row in plain.table(name)]
    assert abs(estimated.summary["quantity_errors"]["drop"]) > 1e-3


@pytest.mark.thorough(but="0.001-1")
@pytest.mark.parametrize("tolerance, ranks", [(1e-3, 1), (1e-5, 2)])
def test_the_cylinder_is_refined_until_each_goal_is_right(solve, tolerance, ranks):
    result = solve(CYLINDER, {"Adapt/Tolerance": tolerance}, ranks=ranks)
    assert result.summary["adapt_status"] == "met" and not result.summary["warnings"]
    for name, (estimate, error) in errors_of(result, NABH).items():
        assert max(abs(estimate), abs(error)) < tolerance * NABH[name], name
    rows = result.table("adapt")
    assert list(rows[0]) == ["cycle", "unknowns", "drag", "drag_error", "lift", "lift_error", "dp",
                             "dp_error"]
    assert rows[-1]["unknowns"] == result.unknowns and len(result.table("quantities")) == 1
    points, fields = frame(result)
    radii = np.hypot(points[:, 0] - 0.2, points[:, 1] - 0.2)
    assert radii.min() == pytest.approx(0.05, abs=1e-7)
    assert fields["error_indicator"].min() >= 0 and fields["error_indicator"].max() > 0
    runs.plot(result.directory, "--only", "adapt")
    assert list((result.directory / "plots").glob("adapt*"))


def test_corners_get_the_cells(solve, tmp_path):
    """Four uniform refinements have 454,544 unknowns, and are still 0.26 % off."""
    prm = runs.PRM / "benchmarks/square-obstacle.prm"
    result = solve(prm, runs.own_mesh(prm, tmp_path))
    assert result.summary["quantities"]["drag"] == pytest.approx(6.94064, rel=1e-4)
    assert result.unknowns < 45_000


@pytest.mark.thorough(but="4")
@pytest.mark.parametrize("seed", [1, 4, 9, 10, 16, 64])
def test_a_claimed_tolerance_holds(tmp_path, seed):
    trial = try_seed(seed, tmp_path)
    assert trial.is_claimed and trial.excess < 3


def test_a_goal_that_only_the_inlet_spoils_is_refined_there(solve):
    result = solve(EMPTY, {
        "Problem/Steady": "true", "Mesh/Corners": "0, 0; 8, 1", "Mesh/Cells": "16, 2",
        "Boundary left/Type": "velocity", "Boundary left/Value": "sin(pi * y); 0",
        "Boundary right/Type": "outflow", "Boundary top/Type": "no-slip",
        "Boundary bottom/Type": "no-slip", "Quantity flow/Value": "flow_rate(right)",
        "Adapt/Goals": "flow", "Adapt/Tolerance": 1e-6})
    assert result.summary["quantities"]["flow"] == pytest.approx(2 / math.pi, rel=1e-6)
    assert result.summary["cells"] < 150


SYMMETRIC = {
    "Problem/Steady": "true", "Problem/Viscosity": 0.1, "Mesh/Cells": "4, 3",
    "Mesh/Displacement": "0; 0.3 * (y - 0.5) * sin(pi * x)^2", "Problem/Body force": "1; 0",
    "Boundary left/Type": "periodic", "Boundary right/Type": "periodic",
    "Boundary top/Type": "no-slip", "Boundary bottom/Type": "no-slip",
    "Quantity across/Value": "uy(0.3, 0.5)", "Adapt/Goals": "across"}


def test_a_goal_at_zero_takes_an_absolute_tolerance(solve):
    result = solve(EMPTY, {**SYMMETRIC, "Adapt/Tolerance": 1e-3, "Mesh/Refine where": "0.3 - y"})
    assert result.summary["adapt_status"] == "met" and "cannot be told from 0" in result.stdout
    assert abs(result.summary["quantities"]["across"]) < 2e-6  # the top speed is near 1.5
    given = solve(EMPTY, {**SYMMETRIC, "Adapt/Absolute tolerance": 1e-4,
                          "Mesh/Refine where": "0.3 - y"})
    assert abs(given.summary["quantities"]["across"]) < 1e-4 and given.unknowns < result.unknowns


@pytest.mark.parametrize("value, status, cycles", [("ux(0.1, 0)", "met", 2),
                                                   ("sqrt(-volume)", "missed", 1)])
def test_noise_and_a_goal_with_no_value_are_not_chased(solve, value, status, cycles):
    summary = solve(EMPTY, {
        "Problem/Steady": "true", "Mesh/Shape": "disc", "Boundary wall/Type": "no-slip",
        "Problem/Body force": "0; -9", "Problem/Viscosity": 0.1, "Quantity goal/Value": value,
        "Adapt/Goals": "goal", "Adapt/Tolerance": 1e-3, "Adapt/Max unknowns": 5000}).summary
    assert (summary["adapt_status"], summary["adapt_cycles"]) == (status, cycles)


def test_an_exact_flow_needs_one_cycle_to_confirm_it(channel):
    result = channel({"Problem/Steady": "true", "Quantity shear/Value": "force_x(top)",
                      "Adapt/Goals": "shear", "Adapt/Tolerance": 1e-6})
    assert result.summary["adapt_cycles"] == 2 and result.summary["adapt_status"] == "met"
    assert result.summary["quantities"]["shear"] == pytest.approx(0.8, rel=1e-9)


def test_a_run_at_its_limit_keeps_its_results_and_says_so(solve):
    result = solve(CYLINDER, {"Adapt/Max unknowns": 8000}, ranks=2)
    assert 4000 < result.unknowns <= 8000 and result.summary["adapt_status"] == "missed"
    assert has_warning(result, "missed its tolerance") and has_warning(result, "Max unknowns")
    assert result.summary["quantities"]["drag"] == pytest.approx(NABH["drag"], rel=1e-3)


@pytest.mark.thorough
def test_a_goal_without_a_limit_is_not_claimed(solve):
    result = solve("prm/benchmarks/cavity-steady.prm", {
        "Problem/Reynolds number": 1, "Mesh/Cells": 4, "Mesh/Refinements": 0, "Scheme/Degree": 2,
        "Quantity lid/Value": "force_x(top)", "Adapt/Goals": "lid", "Adapt/Tolerance": 1e-3})
    assert result.summary["adapt_status"] == "missed" and has_warning(result, "may have no limit")


@pytest.mark.thorough
def test_a_run_that_is_stopped_at_every_step_takes_the_same_cycles(solve, tmp_path):
    straight = solve(CYLINDER, {**ROUGH, "Adapt/Tolerance": 1e-3})
    keys = {**ROUGH, "Adapt/Tolerance": 1e-3, "Checkpoint/Wall time limit": 1e-9}
    result = solve(CYLINDER, keys, tmp_path / "stopped", check=False)
    while result.summary["status"] == "stopped":
        result = solve(CYLINDER, keys, result.directory, options=["--resume"], check=False,
                       ranks=1 + result.summary["steps"] % 2)
    assert result.table("adapt") == [pytest.approx(row, rel=0.02)
                                     for row in straight.table("adapt")]
    assert result.summary["quantities"] == pytest.approx(straight.summary["quantities"], rel=1e-7)


def test_a_finished_run_resumes_only_with_its_own_goals(solve, refused):
    keys = {**ROUGH, "Adapt/Tolerance": 1e-2, "Checkpoint/Interval": 100}
    first = solve(CYLINDER, keys)
    before = first.summary
    after = solve(CYLINDER, keys, first.directory, options=["--resume"]).summary
    for key in ("quantity_errors", "quantity_estimates", "adapt_status", "cells"):
        assert after[key] == before[key]
    assert "other settings of Adapt" in refused(
        CYLINDER, {**keys, "Adapt/Tolerance": 1e-3}, directory=first.directory,
        options=["--resume"])


def test_each_value_of_a_sweep_gets_its_own_mesh(solve):
    result = solve(CYLINDER, {**ROUGH, "Sweep/Parameter": "Problem/Viscosity",
                              "Sweep/Values": "0.002, 0.001", "Adapt/Tolerance": 1e-3})
    rows = result.table("sweep")
    assert all(0 < abs(row["drag_error"]) < 1e-3 * row["drag"] for row in rows)
    assert rows[1]["drag"] == pytest.approx(NABH["drag"], rel=1e-3)


def beltrami(folder, cells, is_cut):
    u = [f"sin(2 * {b}) + cos(2 * {a})" for a, b in ("yz", "zx", "xy")]
    return {"Mesh/File": write_box(folder / "box.msh", [(0, 1)] * 3, [cells] * 3, rotation(0, 0),
                                   ["wall"] * 6, is_cut=is_cut),
            "Mesh/Simplices": "keep", "Problem/Steady": "true", "Problem/Viscosity": 0.1,
            "Problem/Exact velocity": "; ".join(u), "Problem/Exact pressure": "x * exp(y + z)",
            "Problem/Body force": "exact", "Boundary wall/Type": "velocity", "Adapt/Goals": "dp",
            "Quantity dp/Value": "p(0.8, 0.7, 0.6) - p(0.1, 0.4, 0.3)"}


BELTRAMI = {"dp": 0.8 * math.exp(1.3) - 0.1 * math.exp(0.7)}


@pytest.mark.thorough(but="direct-1")
@pytest.mark.parametrize("solver, ranks", [("direct", 1), ("iterative", 3)])
@pytest.mark.checked
def test_tetrahedra_get_an_estimate(solve, tmp_path, solver, ranks):
    result = solve(EMPTY, {**beltrami(tmp_path, 3, True), "Solver/Steady solver": solver},
                   ranks=ranks)
    estimate, error = errors_of(result, BELTRAMI)["dp"]
    assert estimate == pytest.approx(error, rel=0.3)
    assert (result.directory / "mesh_size.pos").read_text().count("SS(") == 162


@pytest.mark.thorough
def test_hexahedra_are_refined_with_the_multigrid(solve, tmp_path):
    result = solve(EMPTY, {**beltrami(tmp_path, 2, False), "Solver/Steady solver": "iterative",
                           "Adapt/Tolerance": 1e-3}, ranks=2)
    assert result.summary["adapt_status"] == "met"
    assert abs(errors_of(result, BELTRAMI)["dp"][1]) < 1e-3 * BELTRAMI["dp"]


def triangles(folder, *options):
    geo = runs.PRM / "benchmarks/cylinder-2d-1-triangles.geo"
    return {**ROUGH, "Mesh/File": runs.mesh(geo, folder, *options), "Mesh/Simplices": "keep"}


def test_gmsh_meshes_from_the_size_field(solve, tmp_path):
    first = solve(CYLINDER, {**triangles(tmp_path / "first", "-clscale", 5),
                             "Adapt/Tolerance": 2e-5}, ranks=2)
    estimate, error = errors_of(first, NABH)["drag"]
    assert estimate == pytest.approx(error, rel=0.3) and has_warning(first, "mesh_size.pos")
    second = solve(CYLINDER, triangles(tmp_path / "second", "-bgm",
                                       first.directory / "mesh_size.pos"))
    assert abs(errors_of(second, NABH)["drag"][1]) < abs(error) / 10


def test_a_faceted_wall_is_named_with_the_size_of_its_effect(solve, tmp_path):
    geo = tmp_path / "pipe.geo"
    geo.write_text("""SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Transfinite Curve{1} = 25;
        Physical Curve("wall") = {1}; Physical Surface("fluid") = {1};
        """)
    result = solve(EMPTY, {
        "Mesh/File": runs.mesh(geo, tmp_path), "Problem/Steady": "true",
        "Boundary wall/Type": "no-slip", "Problem/Body force": "-y; x", "Problem/Viscosity": 1,
        "Quantity torque/Value": "torque_z(wall)", "Adapt/Goals": "torque"})
    warning, = result.summary["warnings"]
    share = float(warning.split("differ by about ")[1].split(" %")[0]) / 100
    assert "flat facets" in warning and "wall" in warning
    missing = 1 - result.summary["quantities"]["torque"] / (math.pi / 2)
    assert missing == pytest.approx(share, rel=0.1)


@pytest.mark.parametrize("keys, message", [
    ({"Adapt/Goals": "darg"}, 'no subsection "Quantity darg"; the quantities are drag, lift, dp'),
    ({"Adapt/Goals": "drag, Drag"}, "two columns"),
    ({"Adapt/Goals": ""}, "Adapt/Tolerance: it needs Adapt/Goals"),
    ({"Problem/Steady": "false"}, "--estimate-errors"),
    ({"Adapt/Interval": 1}, "Adapt/Interval: a steady problem"),
    ({"Adapt/Absolute tolerance": "1, 2"}, "one for each"),
    ({"Solver/Tolerance": 1e-4}, "at least Solver/Tolerance"),
    ({"Convergence/Refinements": "0, 1"}, "Convergence study")])
def test_keys_that_do_not_go_together_are_refused(refused, keys, message):
    assert message in refused(CYLINDER, keys)
