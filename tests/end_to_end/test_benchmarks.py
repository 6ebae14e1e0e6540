"""Published benchmarks on coarse meshes, and at full size behind the slow label."""
import pytest

from support.benchmarks import BENCHMARKS
from support.runs import PRM, own_mesh

# Overrides, and the error in percent that so coarse a run may have in each quantity.
COARSE = {
    "2D-1": ({"Mesh/Refinements": 1, "Time/Time step": 0.05}, (0.1, 3, 2)),
    "2D-1, grad-div": ({"Mesh/Refinements": 1}, (0.1, 3, 2)),
    "2D-2": ({"Mesh/Refinements": 1, "Time/Time step": 0.002}, (1, 1, 3, 3, 1)),
    "2D-3": ({"Mesh/Refinements": 1, "Time/Time step": 0.001}, (0.5, 5, 3)),
    # The lift is 0.15 % of the drag.
    "3D-1Z": ({"Mesh/Refinements": 0, "Mesh/Local refinements": 0}, (2, None, 10)),
    "step": ({"Mesh/Refinements": 1}, (3, 3, 3)),
    "cavity": ({"Mesh/Refinements": 2, "Time/Time step": 0.04}, (1, 1, 1)),
}


def check(solve, name, overrides, tolerances):
    benchmark = BENCHMARKS[name]
    result = solve(f"prm/benchmarks/{benchmark.file}.prm", overrides)
    for quantity, tolerance in zip(benchmark.quantities, tolerances):
        assert tolerance is None or abs(quantity.error(result)) <= tolerance, quantity.name


@pytest.mark.thorough(but="2D-1")
@pytest.mark.parametrize("name", COARSE)
def test_coarse(solve, name):
    check(solve, name, *COARSE[name])


QUICK_ONES = ("sphere", "FDA nozzle, axisymmetric")


@pytest.mark.parametrize("name", [
    pytest.param(name, marks=pytest.mark.thorough if name in QUICK_ONES else pytest.mark.slow)
    for name in BENCHMARKS])
def test_full(solve, tmp_path, name):
    benchmark = BENCHMARKS[name]
    mesh = own_mesh(PRM / "benchmarks" / f"{benchmark.file}.prm", tmp_path)
    check(solve, name, {**mesh, **benchmark.overrides},
          [quantity.tolerance for quantity in benchmark.quantities])


@pytest.mark.thorough(but="2D-1, triangles-tolerances0")
@pytest.mark.parametrize("name, tolerances", [("2D-1, triangles", (0.1, 3, 2)),
                                              ("3D-1Z, tetrahedra", (2, None, 10))])
def test_coarse_simplices(solve, tmp_path, name, tolerances):
    prm = PRM / "benchmarks" / f"{BENCHMARKS[name].file}.prm"
    check(solve, name, own_mesh(prm, tmp_path, "-clscale", 3), tolerances)


@pytest.mark.thorough
@pytest.mark.parametrize("overrides, drag, lift, difference", [
    ({}, 2.95166, 0.5639, -0.11129),
    ({"Scheme/Name": "grad-div"}, 2.95389, 0.5309, -0.10953),
    ({"Scheme/Name": "grad-div", "Scheme/Length": 0.05, "Scheme/Reported pressure": "scheme"},
     2.95632, 0.5658, -0.11307),
])
def test_cylinder_matches_the_prototype(solve, baseline_mesh, overrides, drag, lift, difference):
    summary = solve("prm/speed/cylinder.prm", {"Mesh/File": baseline_mesh, **overrides}).summary
    assert (summary["velocity_dofs"], summary["pressure_dofs"]) == (33384, 4266)
    assert summary["max_drag"] == pytest.approx(drag, rel=1e-4)
    assert summary["max_lift"] == pytest.approx(lift, rel=2e-3)
    assert summary["pressure_difference"] == pytest.approx(difference, rel=2e-3)


@pytest.mark.thorough
def test_artificial_viscosity_raises_the_drag_and_damps_the_lift(solve, baseline_mesh):
    summary = solve("prm/speed/cylinder.prm",
                    {"Mesh/File": baseline_mesh, "Scheme/Artificial viscosity": 0.2}).summary
    # No reference has this drag, so the two exact flows below hold the term's size. It must exceed
    # the prototype's without the term, which is good to 1e-4.
    assert summary["max_drag"] > 2.95166 * (1 + 1e-4)
    # The prototype's is 0.045, from settings that it does not state in full: a tenth of John's.
    assert 0.75 * 0.045 < summary["max_lift"] < 0.47795 / 10


def test_artificial_viscosity_bends_couette_flow_as_its_formula_says(solve):
    """(nu + k u) u' is the constant stress nu + k / 2, where k = c h / 2."""
    nu, k = 0.05, 4 / 32 / 2
    result = solve("tests/data/empty.prm", {
        "Mesh/Corners": "0, 0; 0.0625, 1", "Mesh/Cells": "2, 32", "Problem/Viscosity": nu,
        "Scheme/Artificial viscosity": 4, "Boundary left/Type": "periodic",
        "Boundary right/Type": "periodic", "Boundary bottom/Type": "no-slip",
        "Boundary top/Type": "velocity", "Boundary top/Value": "1; 0", "Time/Time step": 0.5,
        "Time/End time": 50, "Output/Probes": "0, 0.5", "Output/Forces on": "bottom"})
    assert result.table("forces")[-1]["fx"] == pytest.approx(0.0625 * (nu + k / 2), rel=1e-5)
    assert result.table("probes")[-1]["ux"] == pytest.approx(
        ((nu**2 + k * (nu + k / 2)) ** 0.5 - nu) / k, rel=1e-5)


@pytest.mark.parametrize("c, is_right", [(0.2, True), (0.2 * 1.01, False)])
def test_artificial_viscosity_has_its_exact_flow_with_convection_on_long_cells(solve, c, is_right):
    """The space holds u = (1 + y^2, x^2), and the force is the one for the viscosity nu + k |u|.

    Only the quadrature of |u| is left, whose error is of the order k h^6, below 1e-7. A term that
    is 1 % off leaves a force of about k / 100 to the pressure, above 1e-4.
    """
    speed = "sqrt((1 + y^2)^2 + x^4)"
    result = solve("tests/data/empty.prm", {
        "Mesh/Cells": "4, 16", "Problem/Constants": "k = 0.2 * sqrt(1/4 * 1/16) / 2",
        "Problem/Viscosity": 0.01, "Scheme/Artificial viscosity": c,
        "Problem/Exact velocity": "1 + y^2; x^2",
        "Problem/Body force":
            f"2 * y * x^2 - 2 * (nu + k * {speed}) - 4 * k * y^2 * (1 + y^2) / {speed};"
            f"2 * x * (1 + y^2) - 2 * (nu + k * {speed}) - 4 * k * x^4 / {speed}",
        **{f"Boundary {side}/Type": "velocity" for side in ("left", "right", "bottom", "top")},
        "Time/Time step": 0.02, "Time/End time": 0.4, "Solver/Tolerance": 1e-12,
        "Output/Interval": 0})
    error = result.table("errors")[0]["p_linf_l2"]
    assert error < 1e-7 if is_right else error > 1e-4
