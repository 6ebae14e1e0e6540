"""Long coupled steps share Newton's multigrid. The answers must be the pressure correction's."""
import pytest

from ducts import CHANNEL, EMPTY, tilted_eddy

KEY = "Solver/Velocity preconditioner"
CUBE = {"Problem/Steady": "false", "Scheme/Name": "coupled", "Mesh/Cells": "10, 10, 10",
        "Time/Time step": 2, "Time/End time": 24}


def assert_agree(solve, prm, case, ranks, rival="ilu"):
    case = {**case, "Scheme/Name": "coupled", "Solver/Tolerance": 1e-11}
    ours = solve(prm, {**case, KEY: "multigrid"}, ranks=ranks)
    assert ours.summary["velocity_preconditioner"] == "multigrid"
    assert ours.column("history", "kinetic_energy") == pytest.approx(
        solve(prm, {**case, KEY: rival}).column("history", "kinetic_energy"), rel=1e-7, abs=0)


@pytest.mark.thorough(but="1-2-2")
@pytest.mark.parametrize("unit, degree, ranks", [
    pytest.param(1, 2, 2, marks=pytest.mark.checked), (1e-9, 2, 1), (1e6, 3, 3)])
def test_a_tilted_eddy_with_backflow(solve, tmp_path, unit, degree, ranks):
    assert_agree(solve, EMPTY, {
        **tilted_eddy(tmp_path, [3, 3, 3], "traction", unit), "Scheme/Degree": degree,
        "Time/Time step": 0.3 * unit, "Time/End time": 0.9 * unit}, ranks)


@pytest.mark.thorough
@pytest.mark.parametrize("prm, step, rival", [
    ("vessel", 0.02, "ilu"), ("peristalsis", 0.02, "ilu"), ("sloshing", 0.02, "ilu"),
    ("heated-pipe", 0.1, "lu")])
def test_outlets_moving_meshes_and_scalars(solve, prm, step, rival):
    assert_agree(solve, f"prm/examples/{prm}.prm", {
        "Problem/Steady": "false", "Time/Time step": step, "Time/End time": 3 * step,
        "Output/Average from": 0}, 2, rival)


@pytest.mark.thorough
def test_auto_takes_it_in_very_long_steps_and_after_a_resume(solve):
    prm = "prm/benchmarks/cavity-3d.prm"
    by_ilu = solve(prm, {**CUBE, KEY: "ilu"})
    first = solve(prm, {**CUBE, "Time/End time": 12, "Checkpoint/Interval": 12})
    assert "iterative, with multigrid" in first.stdout
    ours = solve(prm, CUBE, first.directory, options=["--resume"], ranks=2)
    assert ours.summary["velocity_preconditioner"] == "multigrid"
    assert (sum(ours.column("history", "velocity_iterations"))
            < sum(by_ilu.column("history", "velocity_iterations")))
    assert ours.summary["kinetic_energy"] == pytest.approx(by_ilu.summary["kinetic_energy"],
                                                           rel=1e-4)


@pytest.mark.thorough
def test_it_takes_over_where_the_pressure_correction_stalls(solve):
    prm = "prm/examples/heated-pipe.prm"
    case = {"Problem/Steady": "false", "Scheme/Name": "coupled", "Time/Time step": 0.1,
            "Time/End time": 0.5, "Solver/Tolerance": 1e-9}
    ours = solve(prm, case, ranks=2)
    assert ours.summary["velocity_preconditioner"] == "multigrid"
    assert ours.summary["kinetic_energy"] == pytest.approx(
        solve(prm, {**case, KEY: "lu"}).summary["kinetic_energy"], rel=1e-7, abs=0)


@pytest.mark.thorough
def test_split_steps_choose_as_auto_does(solve):
    case = {**CHANNEL, "Scheme/Splitting tolerance": 0, "Time/Time step": 0.01,
            "Time/End time": 0.05}
    assert solve(EMPTY, {**case, KEY: "multigrid"}).table("history") == solve(
        EMPTY, case).table("history")
