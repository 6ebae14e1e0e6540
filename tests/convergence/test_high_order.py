"""The coupled step and consistent splitting, against the prototype and exact solutions."""
import csv
from math import log, log2

import pytest

from support.coupled import SERIES, iterations
from support.runs import NORMS, ROOT

with open(ROOT / "tests/data/prototype_high_order.csv", newline="") as file:
    ROWS = list(csv.DictReader(file))
KEYS = ("scheme", "form", "order", "reynolds")
# At Re 10^4 the prototype's coupled pressures exceed those of the discrete equations by up to
# 4e-8. These are from a second, independent program that factorises the whole system.
CORRECTED = {("2", "0.1"): {"p_l2_l2": 3.5886e-7, "p_linf_l2": 6.2553e-7},
             ("2", "0.05"): {"p_l2_l2": 9.5967e-8, "p_linf_l2": 1.6674e-7},
             ("3", "0.1"): {"p_linf_l2": 1.1212e-7}}
methods = pytest.mark.parametrize("name, order", [
    ("coupled", 2), ("coupled", 3), ("coupled", 4), ("consistent", 2), ("consistent", 3)])


@pytest.mark.thorough(but="consistent-open-3-10000")
@pytest.mark.parametrize("case", sorted({tuple(row[key] for key in KEYS) for row in ROWS}),
                         ids="-".join)
def test_errors_are_the_prototypes(solve, case):
    name, form, order, reynolds = case
    result = solve("prm/paper/high-order.prm", {
        "Scheme/Name": name, "Problem/Boundary type": form, "Scheme/Order": order,
        "Problem/Reynolds number": reynolds, "Convergence/Time steps": "0.1, 0.05, 0.025"})
    rows = [row for row in ROWS if tuple(row[key] for key in KEYS) == case]
    for ours, row in zip(result.table("errors"), rows, strict=True):
        expected = {norm: float(row[norm]) for norm in NORMS if float(row[norm]) > 1e-7}
        if (name, reynolds) == ("coupled", "10000"):
            expected |= CORRECTED.get((order, row["time_step"]), {})
        assert {norm: ours[norm] for norm in expected} == pytest.approx(expected, rel=0.02)


def swelling(name, order, dimension=2, viscosity=0.02):
    """g(t) (y^2, x^2) or g(t) (y^2, z^2, x^2), from rest. The space holds it, so every error is the
    step's. It has convection, given velocities, an outlet and hanging nodes."""
    g, rate = "(exp(t) - cos(2*t))/3", "(exp(t) + 2*sin(2*t))/3"
    axes = "xyz"[:dimension] * 2
    force = [f"{rate} * {a}^2 + ({g})^2 * 2 * {a} * {b}^2 - {g} * (2 * nu - {int(a == 'y')})"
             for a, b in zip(axes[1:dimension + 1], axes[2:])]
    sides = ("left", "bottom", "top", "back", "front")[:2 * dimension - 1]
    return {"Scheme/Name": name, "Scheme/Order": order, "Problem/Dimension": dimension,
            "Problem/Viscosity": viscosity, "Problem/Body force": "; ".join(force),
            "Problem/Exact velocity": "; ".join(f"{g} * {a}^2" for a in axes[1:dimension + 1]),
            "Problem/Exact pressure": f"{g} * x",
            "Problem/Initial velocity": "0 * x" + "; 0" * (dimension - 1),
            **{f"Boundary {side}/Type": "velocity" for side in sides},
            "Boundary right/Type": "traction", "Mesh/Cells": 2, "Mesh/Refine where": "0.6 - x - y",
            "Time/End time": 1, "Solver/Tolerance": 1e-13, "Scheme/Splitting tolerance": 0}


def rates(coarse, fine, norms=NORMS):
    """Against the number of steps."""
    span = log(fine.summary["steps"] / coarse.summary["steps"])
    return [log(coarse.table("errors")[0][norm] / fine.table("errors")[0][norm]) / span
            for norm in norms]


@pytest.mark.thorough(but="2-coupled-4")
@methods
@pytest.mark.parametrize("dimension", [2, 3])
def test_orders_with_convection_and_walls(solve, name, order, dimension):
    result = solve("tests/data/empty.prm", {**swelling(name, order, dimension),
                                            "Convergence/Time steps": "0.0125, 0.00625"})
    for norm in NORMS:
        assert result.table("errors")[-1][f"{norm}_rate"] > order - 0.2, norm


@pytest.mark.thorough
@methods
def test_a_start_from_rest_keeps_the_order(solve, name, order):
    runs = (solve("tests/data/empty.prm", {**swelling(name, order), "Time/Time step": step})
            for step in (0.0125, 0.00625))
    assert min(rates(*runs, NORMS[:2])) > order - 0.2


@pytest.mark.thorough
@pytest.mark.parametrize("name, order", [("coupled", 4), ("consistent", 3)])
def test_a_resume_with_a_longer_step_keeps_the_order(solve, name, order):
    def error(step):
        case = {**swelling(name, order), "Checkpoint/Interval": 1}
        first = solve("tests/data/empty.prm", {**case, "Time/Time step": step / 5,
                                               "Time/End time": 0.1})
        resumed = solve("tests/data/empty.prm", {**case, "Time/Time step": step}, ranks=2,
                        directory=first.directory, options=["--resume"])
        return resumed.table("errors")[0]["u_linf_l2"]

    assert log2(error(0.0125) / error(0.00625)) > order - 0.2


@pytest.mark.thorough
@pytest.mark.parametrize("name, order, tolerances", [
    ("coupled", 1, (1e-4, 1e-5)), ("coupled", 3, (1e-8, 1e-10)), ("coupled", 4, (1e-9, 1e-11)),
    ("consistent", 3, (1e-8, 1e-10)), ("boundary-correction", 2, (1e-6, 1e-8))])
def test_steps_follow_the_tolerance_and_keep_the_order(solve, name, order, tolerances):
    coarse, fine = (solve("tests/data/empty.prm", {
        **swelling(name, order), "Time/Time step": 1, "Time/Tolerance": tolerance})
        for tolerance in tolerances)
    # The run begins with tiny steps, so compare those of its second half.
    steps = [sum(time > 0.5 for time in run.column("history", "time")) for run in (coarse, fine)]
    span = log(steps[1] / steps[0])
    power = 2 if name == "boundary-correction" else order + 1  # its splitting error comes first
    assert span == pytest.approx(log(tolerances[0] / tolerances[1]) / power, rel=0.15)
    errors = [run.table("errors")[0]["u_linf_l2"] for run in (coarse, fine)]
    assert log(errors[0] / errors[1]) / span > order - 0.3


@pytest.mark.thorough
@pytest.mark.parametrize("name", SERIES)
def test_coupled_iterations_vary_by_less_than_2(tmp_path, name):
    counts = iterations(name, tmp_path)
    assert max(counts) <= 2 * min(counts)
