"""Published benchmarks on coarse meshes, and at full size behind the slow label."""
import pytest

from validate import BENCHMARKS

# Overrides, and the error in percent that so coarse a run may have in each quantity.
COARSE = {
    "2D-1": ({"Mesh/Refinements": 1, "Time/Time step": 0.05}, (0.1, 3, 2)),
    "2D-1, grad-div": ({"Mesh/Refinements": 1}, (0.1, 3, 2)),
    "2D-2": ({"Mesh/Refinements": 1, "Time/Time step": 0.002}, (1, 1, 3, 3, 1)),
    "2D-3": ({"Mesh/Refinements": 1, "Time/Time step": 0.001}, (0.5, 5, 3)),
    "3D-1Z": ({"Mesh/Refinements": 0}, (2, None, 10)),  # the lift is 0.15 % of the drag
    "step": ({"Mesh/Refinements": 1}, (3, 3, 3)),
    "cavity": ({"Mesh/Refinements": 2, "Time/Time step": 0.04}, (1, 1, 1)),
}


def check(solve, name, overrides, tolerances):
    benchmark = BENCHMARKS[name]
    result = solve(f"prm/benchmarks/{benchmark.file}.prm", {**benchmark.overrides, **overrides})
    for quantity, tolerance in zip(benchmark.quantities, tolerances):
        assert tolerance is None or abs(quantity.error(result)) <= tolerance, quantity.name


@pytest.mark.parametrize("name", COARSE)
def test_coarse(solve, name):
    check(solve, name, *COARSE[name])


@pytest.mark.slow
@pytest.mark.parametrize("name", BENCHMARKS)
def test_full(solve, name):
    check(solve, name, {}, [quantity.tolerance for quantity in BENCHMARKS[name].quantities])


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


def test_artificial_viscosity_raises_the_drag_and_damps_the_lift(solve, baseline_mesh):
    summary = solve("prm/speed/cylinder.prm",
                    {"Mesh/File": baseline_mesh, "Scheme/Artificial viscosity": 0.2}).summary
    assert summary["max_drag"] / 2.950921575 == pytest.approx(1.067, abs=0.002)
    assert summary["max_lift"] < 0.47795 / 10
