"""Short steps in 3D are solved in single precision. The answers must be those of double."""
import pytest

from ducts import EMPTY, tilted_eddy
from support import runs

VORTEX = "tests/data/faults/vortex-1600.prm"
KEY = "Solver/Velocity preconditioner"


def assert_agree(ours, by_ilu):
    assert by_ilu.summary["velocity_preconditioner"] == "ilu"
    for key in ("kinetic_energy", "divergence"):
        assert ours.column("history", key) == pytest.approx(
            by_ilu.column("history", key), rel=1e-8, abs=0)


@pytest.mark.thorough(but="consistent-open-1-1")
@pytest.mark.parametrize("name, form, unit, ranks", [
    pytest.param("boundary-correction", "open", 1, 2, marks=pytest.mark.checked),
    ("boundary-correction", "traction", 1e-9, 1), ("coupled", "traction", 1e6, 3),
    ("consistent", "open", 1, 1)])
def test_a_tilted_eddy_with_backflow(solve, tmp_path, name, form, unit, ranks):
    case = {**tilted_eddy(tmp_path, [3, 3, 3], form, unit), "Scheme/Name": name,
            "Solver/Tolerance": 1e-11}
    ours = solve(EMPTY, case, ranks=ranks)
    assert ours.summary["velocity_preconditioner"] == "cellwise"
    assert_agree(ours, solve(EMPTY, {**case, KEY: "ilu"}))


@pytest.mark.thorough(but="3-coupled-2")
@pytest.mark.parametrize("degree, name, ranks", [
    (3, "boundary-correction", 1), (3, "coupled", 2), (4, "consistent", 3), (4, "coupled", 1)])
def test_that_eddy_at_higher_degrees(solve, tmp_path, degree, name, ranks):
    case = {**tilted_eddy(tmp_path, [2, 2, 3], "traction", 1), "Scheme/Name": name,
            "Scheme/Degree": degree, "Time/Time step": 0.015, "Time/End time": 0.06,
            "Solver/Tolerance": 1e-11}
    ours = solve(EMPTY, case, ranks=ranks)
    assert ours.summary["velocity_preconditioner"] == "cellwise"
    assert_agree(ours, solve(EMPTY, {**case, KEY: "ilu"}))


@pytest.mark.thorough
@pytest.mark.parametrize("outlet", [
    {"Type": "outflow"}, {"Type": "windkessel", "Proximal resistance": 300}], ids=str)
def test_coupled_steps_in_a_slippery_pipe_that_a_pressure_drives(solve, outlet):
    case = {"Mesh/Shape": "pipe", "Mesh/Cells": 2, "Mesh/Refinements": 1, "Scheme/Name": "coupled",
            "Boundary inlet/Type": "pressure", "Boundary inlet/Value": "100 * (1 + x)",
            "Boundary wall/Type": "slip", "Time/Time step": 0.004, "Time/End time": 0.02,
            "Solver/Tolerance": 1e-11, "Output/Interval": 0,
            **{f"Boundary outlet/{key}": value for key, value in outlet.items()}}
    ours = solve(EMPTY, case, ranks=2)
    assert ours.summary["velocity_preconditioner"] == "cellwise"
    assert_agree(ours, solve(EMPTY, {**case, KEY: "ilu"}))


@pytest.mark.thorough
def test_it_stays_after_a_solve_of_one_iteration(solve):
    result = solve(VORTEX, {"Scheme/Name": "coupled", "Time/Time step": 0.01, "Time/End time": 0.1,
                            "Solver/Tolerance": 1e-4})
    assert 1 in result.column("history", "velocity_iterations")[:-1]
    assert result.summary["velocity_preconditioner"] == "cellwise"


@pytest.mark.thorough
@pytest.mark.parametrize("name", ["boundary-correction", "coupled"])
def test_the_default_tolerance_follows_the_error_of_the_step(solve, name):
    case = {"Scheme/Name": name, "Time/End time": 6}
    default, tight, halved = (solve(VORTEX, {**case, **change}).summary for change in (
        {}, {"Solver/Tolerance": 1e-8}, {"Solver/Tolerance": 1e-8, "Time/Time step": 0.025}))
    assert default["velocity_iterations_per_step"] < 0.8 * tight["velocity_iterations_per_step"]
    assert default["kinetic_energy"] == pytest.approx(
        tight["kinetic_energy"], abs=abs(halved["kinetic_energy"] - tight["kinetic_energy"]) / 20)


@pytest.mark.thorough
@pytest.mark.parametrize("change", [{"Problem/Reynolds number": 0.1},
                                    {"Scheme/Artificial viscosity": 0.1}], ids=str)
def test_it_gives_way_where_it_does_not_serve(solve, change):
    case = {**runs.NO_SAFEGUARDS, "Time/End time": 0.2, "Solver/Tolerance": 1e-12, **change}
    ours = solve(VORTEX, {**case, KEY: "cellwise"})
    assert ours.summary["velocity_preconditioner"] == "ilu"
    assert_agree(ours, solve(VORTEX, {**case, KEY: "ilu"}))


@pytest.mark.thorough
def test_a_long_step_does_not_try_it(solve):
    case = {**runs.NO_SAFEGUARDS, "Time/Time step": 2, "Time/End time": 2}
    assert (solve(VORTEX, case).column("history", "velocity_iterations")
            == solve(VORTEX, {**case, KEY: "ilu"}).column("history", "velocity_iterations"))


@pytest.mark.thorough
def test_it_needs_hexahedra(refused):
    message = refused("prm/examples/vessel.prm", {KEY: "cellwise"}, ranks=2)
    assert KEY in message and "hexahedra" in message
