from math import sqrt

import pytest

from support.runs import NORMS

STUDY = "prm/paper/grad-div-re-1.prm"
SMALL = {"Mesh/Refinements": 4, "Convergence/Time steps": "0.05, 0.025, 0.0125",
         "Problem/Convection": "implicit"}


def rates(result, norm):
    return result.column("errors", f"{norm}_rate")[1:]


@pytest.mark.thorough(but="grad-div-2-implicit-1.25-open")
@pytest.mark.parametrize("form", ["open", "traction"])
@pytest.mark.parametrize("order, convection, l2_rate", [
    (1, "implicit", 0.95),  # BDF1's order
    (2, "none", 1.5),  # the paper's
    # Convection carries the boundary's error, of order 1, inward: halfway between the two.
    (2, "implicit", 1.25),
])
def test_in_time(solve, scheme, form, order, convection, l2_rate):
    result = solve(STUDY, {**SMALL, **scheme, "Scheme/Order": order, "Problem/Boundary type": form,
                           "Problem/Convection": convection})
    assert min(rates(result, "u_linf_l2")) > l2_rate
    # With BDF2, the lowest of the prototype's rates over these steps is 1.20.
    assert min(rates(result, "u_l2_h1")) > (0.95 if order == 1 else 1.15)
    # On the boundary the pressure lags by a part of a step, so its order is 1 with either BDF. The
    # prototype's rates are 1.04 to 1.16.
    assert min(rates(result, "p_l2_l2")) > 0.95
    last = result.table("errors")[-1]
    step = last["time_step"]
    # BDF1's error is at most step T max |u_tt| / 2, where |u_tt| <= 2 sqrt(2). BDF2 is held to the
    # same constant at the paper's order.
    assert last["u_linf_l2"] < sqrt(2) * step ** (1 if order == 1 else 1.5)
    assert last["p_l2_l2"] < step  # the error of a pressure that is a whole step old: |p_t| <= 1


def test_in_space(solve, scheme):
    result = solve(STUDY, {**scheme, "Problem/Convection": "implicit", "Time/End time": 0.1,
                           "Convergence/Time steps": "", "Time/Time step": 1e-4,
                           "Convergence/Refinements": "1, 2, 3"})
    assert result.column("errors", "h") == [0.5, 0.25, 0.125]
    # The orders of the best approximations in Q2 and Q1.
    assert rates(result, "u_linf_l2") == pytest.approx([3, 3], abs=0.25)
    assert rates(result, "u_l2_h1") == pytest.approx([2, 2], abs=0.2)
    assert min(rates(result, "p_l2_l2")) > 1.8


@pytest.mark.thorough
@pytest.mark.parametrize("convection", ["implicit", "none"])
def test_ethier_steinman(solve, scheme, convection):
    result = solve(STUDY, {**scheme, "Problem/Dimension": 3, "Problem/Convection": convection,
                           "Scheme/Reported pressure": "balanced", "Time/End time": 0.1,
                           "Boundary left/Type": "velocity", "Boundary top/Type": "velocity",
                           "Convergence/Time steps": "0.004, 0.001, 0.00025",
                           "Convergence/Refinements": "1, 2, 3"}, ranks=2)
    for norm, order in (("u_linf_l2", 3), ("u_l2_h1", 2), ("p_l2_l2", 2)):
        errors = result.column("errors", norm)
        assert all(coarse / fine > 2 ** (order - 0.3) for coarse, fine in zip(errors, errors[1:]))
    # Interpolation in Q2 is off by h^3 / sqrt(30240) of the third derivative along each axis. Those
    # sum to 14.04 in L2, which makes 1.6e-4 at h = 1/8.
    assert result.column("errors", "u_linf_l2")[-1] < 14.04 / 8**3 / sqrt(30240)


@pytest.mark.thorough
def test_lifting_mends_boundary_correction_at_high_reynolds(solve):
    high = {"Scheme/Name": "boundary-correction", "Problem/Reynolds number": 1e4,
            "Mesh/Refinements": 5, "Convergence/Time steps": 0.0125}
    lifted = solve(STUDY, {**high, "Scheme/Traction lifting": "auto"})
    assert "whole tractions are lifted" in lifted.stdout
    assert lifted.column("errors", "u_l2_h1")[0] < 0.025  # the prototype: 0.02, and 20 without
    viscous = solve(STUDY, {**high, "Scheme/Traction lifting": "auto",
                            "Problem/Reynolds number": 1})
    assert "whole tractions are not lifted" in viscous.stdout


def errors_of(result):
    return [result.table("errors")[-1][norm] for norm in NORMS]


@pytest.mark.thorough
@pytest.mark.parametrize("dimension", [2, 3])
def test_ranks_agree(solve, scheme, dimension):
    case = {**SMALL, **scheme, "Convergence/Time steps": 0.05, "Problem/Dimension": dimension,
            "Mesh/Refinements": 3 if dimension == 2 else 1, "Mesh/Refine where": "x - y - 0.2",
            "Boundary bottom/Type": "velocity", "Solver/Tolerance": 1e-11}
    one, two, three = (errors_of(solve(STUDY, case, ranks=ranks)) for ranks in (1, 2, 3))
    assert two == pytest.approx(one, rel=1e-6) and three == pytest.approx(one, rel=1e-6)


@pytest.mark.thorough
def test_more_ranks_than_cells(solve, scheme):
    case = {**SMALL, **scheme, "Mesh/Refinements": 0, "Output/Interval": 0.5}
    assert errors_of(solve(STUDY, case, ranks=3)) == pytest.approx(errors_of(solve(STUDY, case)))


@pytest.mark.thorough(but="boundary-correction-ilu")
@pytest.mark.parametrize("solver", [
    {"Solver/Method": "assembled"}, {"Solver/Pressure solver": "amg"},
    {"Solver/Velocity preconditioner": "two-level", "Solver/Pressure solver": "amg"},
    *({"Solver/Velocity preconditioner": name} for name in ("ilu", "cholesky", "lu")),
], ids=lambda solver: "-".join(solver.values()))
def test_every_solver_gives_the_same_answer(solve, reference, scheme, solver):
    case = {**SMALL, **scheme, "Convergence/Time steps": 0.1, "Boundary left/Type": "velocity",
            "Scheme/Length": 0.25, "Solver/Tolerance": 1e-10}
    assert errors_of(solve(STUDY, {**case, **solver}, ranks=2)) == pytest.approx(
        errors_of(reference(STUDY, case)), rel=1e-5)


@pytest.mark.thorough
@pytest.mark.parametrize("reynolds", [0.1, 1, 100, 10000])
def test_grad_div_iterations_stay_bounded(solve, reynolds):
    result = solve(STUDY, {"Problem/Reynolds number": reynolds, "Convergence/Time steps": 0.1})
    assert result.column("errors", "h") == [1 / 64]
    assert max(result.column("history", "velocity_iterations")) <= 5
