"""Body force = exact, and the warning that a force does not fit the exact solution."""
import pytest

from support.runs import BUILD, NORMS

EMPTY = "tests/data/empty.prm"
SIDES = ("left", "right", "bottom", "top", "back", "front")
EXACT = {"Problem/Body force": "exact"}
CARREAU = {"Problem/Viscosity": "", "Problem/Dynamic viscosity": "0.1 + 1 / sqrt(1 + shear_rate^2)"}


def box(dimension=2):
    return {"Problem/Dimension": dimension, "Scheme/Name": "coupled", "Output/Interval": 0,
            **{f"Boundary {side}/Type": "velocity" for side in SIDES[:2 * dimension]},
            "Boundary right/Type": "traction", "Solver/Tolerance": 1e-13,
            "Problem/Viscosity": 0.5, "Time/Time step": 0.01, "Time/End time": 0.05}


WAVES = {**box(), "Problem/Exact velocity": "sin(2*x + t) * sin(2*y); cos(2*x + t) * cos(2*y)",
         "Problem/Exact pressure": "cos(3*x - y + t)", "Mesh/Cells": 2}


def errors(result):
    return [result.table("errors")[-1][norm] for norm in NORMS]


@pytest.mark.thorough
@pytest.mark.parametrize("dimension, form, convection", [
    (2, "open", "implicit"), (2, "traction", "none"), (3, "traction", "implicit"),
    (3, "open", "none")])
def test_it_is_the_force_that_was_derived_by_hand(solve, dimension, form, convection):
    case = {**box(dimension), "Problem/Test case": "manufactured", "Scheme/Degree": 3,
            "Problem/Boundary type": form, "Problem/Convection": convection,
            "Mesh/Cells": 2, "Solver/Tolerance": 1e-11}
    by_hand = solve(EMPTY, case)
    assert not [text for text in by_hand.summary["warnings"] if "exact" in text]
    assert errors(solve(EMPTY, {**case, **EXACT}, ranks=2)) == pytest.approx(errors(by_hand),
                                                                             abs=1e-10)


@pytest.mark.thorough(but="fluid0-open")
@pytest.mark.parametrize("fluid, form", [({}, "open"), (CARREAU, "open"), (CARREAU, "traction")])
def test_degree_4_keeps_its_orders(solve, fluid, form):
    frozen = {key: value.replace(" + t", "") for key, value in WAVES.items() if "Exact" in key}
    result = solve(EMPTY, {**WAVES, **frozen, **EXACT, **fluid, "Problem/Boundary type": form,
                           "Problem/Steady": "true", "Scheme/Degree": 4, "Mesh/Cells": 1,
                           "Solver/Tolerance": 1e-11, "Convergence/Refinements": "2, 3"})
    last = result.table("errors")[-1]
    for norm, order in zip(NORMS, (5, 4, 4, 4)):
        assert last[f"{norm}_rate"] > order - 0.3, norm
    assert not result.summary["warnings"]


@pytest.mark.thorough
@pytest.mark.parametrize("length, time, density, origin", [
    (1e-6, 1e-4, 1000, 0), (1e4, 1e6, 1.2, 0), (1, 1, 1, 1e4)])
def test_units_do_not_matter(solve, length, time, density, origin):
    def relative_errors(length, time, density, origin):
        x, y = (f"({axis} - {origin}) / {length}" for axis in "xy")
        t, speed = f"t / {time}", length / time
        row = solve(EMPTY, {
            **WAVES, **EXACT, "Boundary right/Type": "velocity", "Scheme/Degree": 4,
            "Mesh/Corners": f"{origin}, {origin}; {origin + length}, {origin + length}",
            "Problem/Viscosity": 0.5 * length * speed, "Problem/Density": density,
            "Problem/Exact velocity": f"{speed} * sin(2*{x} + {t}) * sin(2*{y});"
                                      f"{speed} * cos(2*{x} + {t}) * cos(2*{y})",
            "Problem/Exact pressure": f"rho * {speed**2} * cos(3*{x} - {y} + {t})",
            "Time/Time step": 0.01 * time, "Time/End time": 0.05 * time}).table("errors")[0]
        return [row["u_linf_l2"] / (speed * length),
                row["p_linf_l2"] / (density * speed**2 * length)]

    assert relative_errors(length, time, density, origin) == pytest.approx(
        relative_errors(1, 1, 1, 0), rel=1e-4)


@pytest.mark.thorough
def test_a_formula_need_not_hold_beyond_the_mesh_or_the_run(solve):
    case = {**box(), "Mesh/Cells": 2, "Scheme/Degree": 4,
            "Problem/Exact velocity": "sqrt(t)^4 * sqrt(0.0501 - t)^2 * sqrt(y)^8; 0"}
    by_hand = "(0.1002 * t - 3 * t^2) * y^4 - nu * 12 * y^2 * t^2 * (0.0501 - t); 0"
    assert errors(solve(EMPTY, {**case, **EXACT})) == pytest.approx(
        errors(solve(EMPTY, {**case, "Problem/Body force": by_hand})), rel=1e-6, abs=1e-14)


def messages(solve, overrides, **options):
    result = solve(EMPTY, overrides, options=["--check"], **options)
    return [line for line in (result.stderr + result.stdout).splitlines() if "xact " in line]


POISEUILLE = {**box(), "Problem/Exact velocity": "y * (1 - y); 0", "Boundary right/Type": "outflow"}


@pytest.mark.thorough(but="case6-Warning-Exact pressure")
@pytest.mark.parametrize("case, start, key", [
    (WAVES, "Warning", "Body force"),
    ({**WAVES, "Problem/Exact pressure": ""}, "Warning", "Body force"),
    ({**WAVES, "Problem/Initial velocity": "0; 0"}, "Warning", "Body force"),
    ({**POISEUILLE, "Problem/Exact pressure": "1.001 * (1 - x)"}, "Warning", "Body force"),
    ({**box(), **CARREAU, "Problem/Test case": "manufactured"}, "Warning", "Body force"),
    (POISEUILLE, "Note", "Exact pressure"),
    ({**POISEUILLE, "Boundary right/Type": "traction"}, "Warning", "Exact pressure"),
    ({**POISEUILLE, "Convergence/Refinements": "1, 2"}, "Warning", "Exact pressure")])
def test_a_force_that_does_not_fit_is_named_with_its_remedy(solve, case, start, key):
    (message,) = messages(solve, case)
    assert message.startswith(start) and f"Problem/{key}:" in message
    assert "Body force = exact" in message


@pytest.mark.thorough(but="case0")
@pytest.mark.parametrize("case", [
    {**POISEUILLE, "Problem/Exact pressure": "1 - x"},
    {**POISEUILLE, "Problem/Exact velocity": "0.3 * y + 0.1; 0"},
    {**POISEUILLE, "Problem/Body force": "1 - exp(-200 * t); 0",
     "Problem/Initial velocity": "0; 0"},
    {**POISEUILLE, "Problem/Exact velocity": "sin(200 * pi * y) * sin(2e3 * pi * t); 0",
     "Problem/Body force": "sin(200 * pi * y) * 2e3 * pi * (cos(2e3 * pi * t) + "
                           "20 * pi * nu * sin(2e3 * pi * t)); 0"}])
def test_one_that_fits_gets_no_word(solve, case):
    assert messages(solve, case) == []


@pytest.mark.thorough
def test_no_force_mends_a_divergence(solve):
    (message,) = messages(solve, {**WAVES, **EXACT, "Problem/Exact velocity": "x * y; 0"})
    assert "Exact velocity: its divergence" in message


@pytest.mark.thorough
def test_it_needs_an_exact_solution(refused):
    assert "Body force: exact needs Exact velocity" in refused(EMPTY, {**box(), **EXACT}, ranks=2)


@pytest.mark.thorough
def test_added_terms_are_not_guessed(solve, refused):
    program = BUILD / "apps/efflux_with_parts"
    porous = {**POISEUILLE, "Porous medium/Drag": 3,
              "Problem/Body force": "1 + 3 * y * (1 - y); 0"}
    assert messages(solve, porous, program=program) == []
    assert "adds to the equations" in refused(EMPTY, {**porous, **EXACT}, program=program)
