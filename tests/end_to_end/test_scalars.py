"""What the flow carries: heat, dye and age."""
from math import exp, pi, sqrt, tanh

import pytest

from support.box_mesh import rotation, write_box
from support.runs import plot

BUOYANT = "tests/data/buoyant.prm"
FRONT = "tests/data/front.prm"
CAVITY = "prm/benchmarks/heated-cavity.prm"
EMPTY = "tests/data/empty.prm"
SIDES = ["left", "right", "bottom", "top", "front", "back"]
CHANNEL = {"Problem/Viscosity": 0.05, "Mesh/Corners": "0, 0; 3, 1", "Mesh/Cells": "18, 6",
           "Boundary left/Type": "flow-rate", "Boundary left/Value": 1,
           "Boundary right/Type": "outflow", "Boundary top/Type": "no-slip",
           "Boundary bottom/Type": "no-slip", "Output/Interval": 0, "Time/Time step": 0.01,
           "Time/End time": 1}
DYE = {"Scalar dye/Diffusivity": 1e-5, "Scalar dye/Values": "left: 1",
       "Quantity mean/Value": "mean(dye)"}
STILL = {"Mesh/Cells": "8, 1", "Output/Interval": 0,
         **{f"Boundary {side}/Type": "no-slip" for side in SIDES[:4]}}


def assert_bounded_and_balanced(result, name="dye"):
    scalar = result.summary["scalars"][name]
    assert -0.01 < scalar["min_in_run"] and scalar["max_in_run"] < 1.01
    assert scalar["entered"] - scalar["left"] == pytest.approx(scalar["stored"],
                                                               abs=1e-3 * scalar["entered"])
    return scalar


def test_a_coupled_scalar_has_full_order_in_space(solve):
    row = solve(BUOYANT, {"Convergence/Refinements": "1, 2", "Scheme/Name": "coupled",
                          "Scheme/Order": 3, "Time/Time step": 0.01,
                          "Time/End time": 0.3}).table("errors")[-1]
    assert min(row["u_linf_l2_rate"], row["T_linf_l2_rate"]) > 2.9
    assert min(row["p_l2_l2_rate"], row["T_l2_h1_rate"]) > 1.9


@pytest.mark.thorough
@pytest.mark.parametrize("name, order", [("boundary-correction", 2), ("coupled", 3)])
def test_and_in_time(solve, name, order):
    row = solve(BUOYANT, {"Convergence/Time steps": "0.05, 0.025", "Scheme/Name": name,
                          "Scheme/Order": order, "Scheme/Degree": 4,
                          "Mesh/Refinements": 1}).table("errors")[-1]
    assert min(row["u_linf_l2_rate"], row["T_linf_l2_rate"]) > order - 0.2


@pytest.mark.thorough
@pytest.mark.parametrize("cells", ["hexahedra", "tetrahedra"])
def test_a_front_keeps_its_bounds_and_its_amount(solve, tmp_path, cells):
    mesh = write_box(tmp_path / "duct.msh", [(0, 2), (0, 1), (0, 1)], [10, 5, 5],
                     rotation(0.4, 0.3), SIDES, is_cut=cells == "tetrahedra")
    result = solve(FRONT, {"Mesh/File": mesh, "Mesh/Corners": "", "Mesh/Cells": "",
                           "Mesh/Simplices": "keep", "Scalar dye/Diffusivity": 2e-5}, ranks=2)
    scalar = assert_bounded_and_balanced(result)
    assert scalar["entered"] == pytest.approx(1.5, rel=2e-3)
    assert abs(scalar["restored"]) < 0.02 * scalar["entered"]


@pytest.mark.checked
def test_a_front_travels_with_the_fluid(solve):
    """In Poiseuille flow, the dye that has left follows from the fluid's times of passage."""
    result = solve(EMPTY, {**CHANNEL, **DYE, "Problem/Initial velocity": "6 * y * (1 - y); 0",
                           "Problem/Frozen flow": "true", "Time/End time": 3,
                           "Mesh/Cells": "24, 8"})
    assert assert_bounded_and_balanced(result)["left"] == pytest.approx(sqrt(1 / 3), rel=0.03)


@pytest.mark.thorough
def test_fluid_that_comes_back_brings_no_more_than_left(solve):
    result = solve(EMPTY, {**CHANNEL, **DYE, "Boundary left/Value": "0.3 + 2 * sin(2 * t)",
                           "Mesh/Corners": "0, 0; 1.5, 1", "Time/End time": 5})
    assert_bounded_and_balanced(result)


@pytest.mark.thorough(but="auto")
@pytest.mark.parametrize("solver", ["auto", "iterative"])
def test_the_mean_age_is_the_volume_over_the_flow_rate(solve, solver):
    result = solve(EMPTY, {
        **CHANNEL, "Problem/Steady": "true", "Solver/Steady solver": solver,
        "Mesh/Displacement": "0; y * 0.3 * sin(pi * x / 3)^2", "Scalar age/Diffusivity": 1e-6,
        "Scalar age/Source": 1, "Scalar age/Values": "left: 0",
        "Quantity age/Value": "flux(age, right) / flow_rate(right)"})
    assert result.summary["quantities"]["age"] == pytest.approx(3.45, rel=1e-3)


@pytest.mark.thorough
def test_a_steady_layer_keeps_its_bounds(solve):
    result = solve(EMPTY, {**CHANNEL, **DYE, "Problem/Steady": "true",
                           "Mesh/Displacement": "0; 0.3 * sin(pi * y) * sin(pi * x / 2)^2 / 2",
                           "Scalar dye/Values": "left: y > 0.4"})
    assert_bounded_and_balanced(result)


@pytest.mark.thorough(but="1e4")
@pytest.mark.parametrize("rayleigh, nusselt, keys", [
    ("1e4", 2.2448, {}), ("1e6", 8.8252, {}),
    ("1e4", 2.2448, {"Solver/Steady solver": "iterative"}),
    ("1e4", 2.2448, {"Problem/Steady": "false", "Time/Time step": 0.002, "Time/End time": 5,
                     "Time/Steady tolerance": 1e-3, "Output/Interval": 0, "Scheme/Degree": 2})],
    ids=["1e4", "1e6", "iterative", "in time"])
def test_heated_cavity(solve, rayleigh, nusselt, keys):
    summary = solve(CAVITY, {"Problem/Constants": f"Ra = {rayleigh}, Pr = 0.71", "Mesh/Cells": 12,
                             **keys}).summary
    assert summary["status"] == "steady"
    assert summary["quantities"]["nusselt"] == pytest.approx(nusselt, rel=5e-4)


@pytest.mark.thorough
def test_that_cavity_in_kelvin_and_millimetres(solve):
    width, diffusivity = 0.02, 2e-5
    buoyancy = 1e5 * 0.71 * diffusivity**2 / width**3 / 10
    summary = solve(CAVITY, {
        "Mesh/Scale": width, "Mesh/Cells": 12, "Problem/Viscosity": 0.71 * diffusivity,
        "Problem/Density": 1.2, "Problem/Body force": f"0; -9.81 + {buoyancy} * (T - 300)",
        "Scalar T/Diffusivity": diffusivity, "Scalar T/Values": "left: 305; right: 295"},
        ranks=2).summary
    assert summary["quantities"]["nusselt"] / diffusivity / 10 == pytest.approx(4.5216, rel=5e-4)
    assert not summary["warnings"]


@pytest.mark.thorough
def test_the_error_of_a_flux_is_estimated_and_refined_away(solve):
    summary = solve(CAVITY, {"Problem/Constants": "Ra = 1e5, Pr = 0.71", "Mesh/Cells": 6,
                             "Mesh/Grading": 1, "Scheme/Degree": 2, "Adapt/Goals": "nusselt",
                             "Adapt/Tolerance": 1e-3}, ranks=2).summary
    assert summary["adapt_status"] == "met"
    assert summary["quantities"]["nusselt"] == pytest.approx(4.5216, rel=1e-3)
    assert summary["quantities"]["nusselt"] + summary["quantity_errors"]["nusselt"] == (
        pytest.approx(4.5216, rel=1e-4))


@pytest.mark.thorough
def test_rolls_begin_at_the_known_rayleigh_number(solve):
    result = solve("prm/benchmarks/benard.prm", {"Mesh/Cells": "5, 4"})
    assert result.summary["critical_value"] == pytest.approx(1707.762, rel=1e-3)
    plot(result.directory / "run-2", "--only", "mode", "scalar_fields", "scalars")
    assert len(list((result.directory / "run-2" / "plots").iterdir())) == 3


def test_the_nusselt_numbers_of_a_pipe(solve):
    assert solve("prm/benchmarks/pipe-nusselt.prm").summary["quantities"] == pytest.approx(
        {"fixed_temperature": 3.656793, "fixed_flux": 48 / 11}, rel=1e-3)


@pytest.mark.thorough
@pytest.mark.checked
def test_a_reaction_at_a_wall_and_its_slowest_mode(solve):
    """c'' = 4 c, with c = 1 on the left and a loss of 3 c on the right."""
    summary = solve(EMPTY, {**STILL, "Problem/Steady": "true", "Scalar c/Diffusivity": 1,
                            "Scalar c/Source": "-4 * c", "Scalar c/Values": "left: 1",
                            "Scalar c/Fluxes": "right: -3 * c", "Problem/Viscosity": 10,
                            "Quantity in/Value": "-flux(c, left)", "Stability/Modes": 1}).summary
    assert summary["quantities"]["in"] == pytest.approx(
        2 * (3 + 2 * tanh(2)) / (2 + 3 * tanh(2)), rel=1e-5)
    assert summary["growth_rate"] == pytest.approx(-4 - 2.45564386**2, rel=1e-4)  # tan k = -k / 3


@pytest.mark.thorough
@pytest.mark.parametrize("solver", ["direct", "iterative"])
def test_a_closed_box_keeps_its_amount_in_a_steady_run(solve, solver):
    keys = {**STILL, "Problem/Steady": "true", "Mesh/Cells": 8, "Problem/Viscosity": 0.02,
            "Boundary top/Type": "velocity", "Boundary top/Value": "1; 0",
            "Solver/Steady solver": solver, "Scalar c/Diffusivity": 0.01,
            "Scalar c/Initial value": "x", "Scalar c/Fluxes": "left: 0.01; right: -0.01"}
    assert solve(EMPTY, keys).summary["scalars"]["c"]["amount"] == pytest.approx(0.5, rel=1e-8)


@pytest.mark.thorough
def test_and_so_does_a_reactor(solve):
    reaction = {f"Scalar {name}/{key}": value for name in "ab"
                for key, value in (("Source", "-a * b"), ("Diffusivity", 0.1))}
    scalars = solve(EMPTY, {**STILL, **reaction, "Problem/Steady": "true",
                            "Scalar a/Initial value": "2 + x",
                            "Scalar b/Initial value": 1}).summary["scalars"]
    assert (scalars["a"]["max"], scalars["b"]["max"]) == pytest.approx((1.5, 0), abs=1e-5)


@pytest.mark.thorough
def test_steps_follow_the_error_of_a_reaction(solve):
    summary = solve(EMPTY, {**STILL, "Scalar c/Source": "5 * c * (1 - c)", "Time/End time": 1,
                            "Scalar c/Initial value": 0.01, "Time/Time step": 0.5,
                            "Time/Tolerance": 1e-6, "Quantity c/Value": "c(0.5, 0.5)"}).summary
    assert summary["quantities"]["c"] == pytest.approx(1 / (1 + 99 * exp(-5)), rel=2e-3)


@pytest.mark.thorough
def test_a_stored_flow_carries_what_the_flow_itself_would(solve):
    age = {"Scalar age/Diffusivity": 1e-3, "Scalar age/Source": 1, "Scalar age/Values": "left: 0",
           "Quantity age/Value": "age(2, 0.3)"}
    steady = {**CHANNEL, "Problem/Steady": "true", "Output/Interval": 1,
              "Mesh/Displacement": "0; y * 0.3 * sin(pi * x / 3)^2"}
    frozen = {**steady, **age, "Problem/Frozen flow": "true",
              "Problem/Start from": solve(EMPTY, steady).directory}
    expected = solve(EMPTY, {**steady, **age}).summary["quantities"]
    assert solve(EMPTY, frozen).summary["quantities"] == pytest.approx(expected, rel=1e-5)
    in_time = solve(EMPTY, {**frozen, "Problem/Steady": "false", "Time/Time step": 0.1,
                            "Time/End time": 20, "Output/Interval": 0}).summary
    assert in_time["quantities"] == pytest.approx(expected, rel=2e-3)
    assert in_time["velocity_iterations_per_step"] == 0


@pytest.mark.thorough
@pytest.mark.parametrize("prm, keys", [
    (EMPTY, {**CHANNEL, **DYE, "Problem/Body force": "0; -dye", "Output/Average from": 0.1}),
    ("tests/data/swirl.prm", {"Time/Time step": 0.02, "Quantity q/Value": "torque_x(top)"})],
    ids=["dye", "swirl"])
def test_a_resume_on_other_ranks_changes_nothing(solve, prm, keys):
    keys = {**keys, "Checkpoint/Interval": 10, "Solver/Tolerance": 1e-10}
    straight = solve(prm, {**keys, "Time/End time": 0.6})
    first = solve(prm, {**keys, "Time/End time": 0.3}, ranks=3)
    resumed = solve(prm, {**keys, "Time/End time": 0.6}, first.directory, options=["--resume"])
    for name in ("scalars", "quantities"):
        assert resumed.table(name) == [pytest.approx(row, rel=1e-5, abs=1e-6)
                                       for row in straight.table(name)]


@pytest.mark.thorough
def test_the_mesh_follows_a_scalar(solve):
    blob = "exp(-((x - 0.6 - t)^2 + (y - 0.5)^2) / (0.02 + 0.004 * t)) / (1 + 0.2 * t)"
    keys = {**CHANNEL, "Boundary top/Type": "slip", "Boundary bottom/Type": "slip",
            "Problem/Initial velocity": "1; 0", "Scalar c/Diffusivity": 1e-3,
            "Scalar c/Values": "left: 0", "Scalar c/Exact value": blob, "Time/Time step": 0.004}
    fixed = solve(EMPTY, keys).summary
    adapted = solve(EMPTY, {**keys, "Adapt/Interval": 0.1}, ranks=2).summary
    assert adapted["errors"]["c_linf_l2"] < fixed["errors"]["c_linf_l2"] / 10
    assert adapted["scalars"]["c"]["amount"] == pytest.approx(0.02 * pi, rel=1e-3)


@pytest.mark.thorough
def test_a_moving_mesh_does_not_move_a_scalar(solve):
    keys = {"Scheme/Name": "coupled", "Mesh/Refinements": 2, "Time/Time step": 0.01,
            "Mesh/Displacement": "0.1 * sin(pi * (x - 0.2)) * sin(pi * (y - 0.1)) * sin(4 * t); 0"}
    assert solve(BUOYANT, keys).summary["errors"]["T_linf_l2"] < 5e-4


@pytest.mark.thorough
def test_warnings(solve):
    forgotten = solve(EMPTY, {**CHANNEL, "Scalar c/Values": "top: 1", "Time/End time": 0.05})
    assert 'fluid enters through "left"' in "".join(forgotten.summary["warnings"])
    hasty = solve(EMPTY, {**STILL, "Scalar c/Source": "cos(3 * c + x)", "Scalar d/Source": "-9 * e",
                          "Scalar e/Source": "9 * d", "Scalar e/Initial value": 1,
                          "Time/Time step": 0.05, "Time/End time": 2})
    assert "the step is too long" in "".join(hasty.summary["warnings"])


@pytest.mark.thorough(but="boundary")
@pytest.mark.parametrize("keys, words, status", [
    ({"Scalar c/Values": "lefft: 1"}, "Scalar c/Values", 2),
    ({"Scalar c/Values": "1"}, 'expected "boundary: formula"', 2),
    ({"Scalar c/Values": "top: 1", "Scalar c/Fluxes": "top: 1"}, "two conditions", 2),
    ({"Scalar p/Source": 1}, "already use the name", 2),
    ({"Scalar c/Diffusivity": -1}, "must not be negative", 2),
    ({"Scalar c/Diffusivity": "x - 1"}, "the diffusivity of", 3),
    ({"Scalar c/Source": "sqrt(-1 - x)"}, "not finite", 3),
    ({"Scalar c/Source": 1, "Quantity q/Value": "flux(d, top)"}, '"Scalar d"', 2),
    ({"Scalar c/Source": 1, "Problem/Frozen flow": "true"}, "Start from", 2),
    ({"Scalar c/Source": 1, "Problem/Frozen flow": "true", "Problem/Initial velocity": "1; 0",
      "Problem/Body force": "0; c"}, 'depends on "c"', 2),
    ({"Scalar c/Source": 1, "Scalar c/Diffusivity": 1, "Problem/Steady": "true",
      "Boundary left/Value": 0}, "no steady state of c", 3),
    ({"Scalar c/Source": 1, "Problem/Frozen flow": "true", "Problem/Initial velocity": "0; 1"},
     "which is a wall", 2),
], ids=["boundary", "syntax", "twice", "name", "negative", "sign", "nan", "flux", "frozen", "acts",
        "grows", "leaks"])
def test_bad_input(refused, keys, words, status):
    assert words in refused(EMPTY, {**CHANNEL, **keys}, status)
