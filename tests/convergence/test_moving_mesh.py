"""Mesh/Displacement: the answer must not depend on where the nodes go."""
from math import log2

import meshio
import numpy as np
import pytest

from support.box_mesh import rotation, write_box

EMPTY = "tests/data/empty.prm"
SIDES = ("left", "right", "bottom", "top", "front", "back")
BUMP = "sin(pi * x) * sin(pi * y)"
SWAY = {2: f"0.1 * sin(3 * t) * {BUMP}; 0.08 * sin(2 * t) * {BUMP} * cos(x)",
        3: "; ".join(f"0.07 * sin({k} * t) * {BUMP} * sin(pi * z)" for k in (3, 2, 4))}
SCHEMES = ["boundary-correction", "grad-div", "rotational", "standard", "consistent", "coupled"]


def uniform(dimension):
    return {"Problem/Exact velocity": "; ".join(["1", "0.5", "-0.3"][:dimension]),
            "Problem/Viscosity": 0.01, "Mesh/Cells": 3, "Problem/Dimension": dimension,
            "Mesh/Displacement": SWAY[dimension], "Time/Time step": 0.1, "Time/End time": 0.6,
            "Solver/Tolerance": 1e-13, "Output/Interval": 0,
            **{f"Boundary {side}/Type": "velocity" for side in SIDES[:2 * dimension]},
            "Boundary right/Type": "outflow"}


def assert_exact(result):
    assert max(result.summary["errors"].values()) < 1e-11


@pytest.mark.thorough(but="grad-div")
@pytest.mark.parametrize("name", SCHEMES)
def test_a_uniform_flow_stays_uniform(solve, name):
    assert_exact(solve(EMPTY, {**uniform(2), "Scheme/Name": name,
                               "Mesh/Refine where": "x + y - 1.5"}, ranks=2))


@pytest.mark.thorough
@pytest.mark.parametrize("more", [{"Solver/Velocity preconditioner": "cellwise"},
                                  {"Scheme/Degree": 3, "Scheme/Name": "grad-div"}], ids=str)
def test_it_does_so_in_3d(solve, more):
    assert_exact(solve(EMPTY, {**uniform(3), **more}, ranks=2))


@pytest.mark.thorough
@pytest.mark.parametrize("dimension", [2, 3])
def test_it_does_so_on_simplices(solve, tmp_path, dimension):
    mesh = write_box(tmp_path / "box.msh", [(0, 1)] * dimension, (3,) * dimension, rotation(0, 0),
                     SIDES[:2 * dimension], is_cut=True)
    assert_exact(solve(EMPTY, {**uniform(dimension), "Mesh/File": mesh, "Mesh/Cells": "",
                               "Mesh/Simplices": "keep"}, ranks=2))


def manufactured(name, order, convection="implicit"):
    """Degree 4 holds it so well that the step's error is all there is."""
    return {"Problem/Exact velocity": "sin(x + t) * sin(y + t); cos(x + t) * cos(y + t)",
            "Problem/Exact pressure": "sin(x - y + t)", "Problem/Body force": "exact",
            "Problem/Viscosity": 0.1, "Problem/Convection": convection, "Mesh/Cells": 8,
            "Scheme/Degree": 4, "Scheme/Name": name, "Scheme/Order": order, "Time/End time": 0.8,
            "Convergence/Time steps": "0.02, 0.01", "Solver/Tolerance": 1e-12, "Output/Interval": 0,
            **{f"Boundary {side}/Type": "velocity" for side in SIDES[:4]},
            "Boundary right/Type": "traction"}


@pytest.mark.thorough(but="coupled-2-implicit")
@pytest.mark.parametrize("name, order, convection", [
    ("coupled", 2, "implicit"), ("coupled", 3, "implicit"), ("coupled", 2, "none"),
    ("consistent", 2, "implicit"), ("consistent", 2, "none"), ("grad-div", 2, "implicit"),
    ("grad-div", 1, "implicit"), ("boundary-correction", 2, "implicit")])
def test_a_manufactured_flow_keeps_its_order_in_time(solve, name, order, convection):
    case = manufactured(name, order, convection)
    still, moving = (solve(EMPTY, {**case, "Mesh/Displacement": sway}) for sway in (0, SWAY[2]))
    for norm in ("u_linf_l2", "p_l2_l2"):
        # A split scheme has less than its BDF's order at a traction, even on a still mesh.
        expected = min(order, still.column("errors", f"{norm}_rate")[-1])
        coarse, fine = moving.column("errors", norm)
        assert log2(coarse / fine) > expected - 0.15, norm


def test_probes_stay_while_the_frames_move(solve):
    """Every mesh holds Couette's flow, and the nodes' own motion cancels exactly."""
    result = solve("tests/data/channel.prm", {
        "Problem/Exact velocity": "y; 0", "Problem/Exact pressure": 0, "Output/Forces on": "bottom",
        "Boundary top/Type": "velocity", "Mesh/Displacement": f"0; 0.2 * t * {BUMP}",
        "Output/Probes": "0.55, 0.25", "Output/Interval": 1, "Solver/Tolerance": 1e-12})
    assert result.column("probes", "ux") == pytest.approx([0.25] * 10, rel=1e-9)
    assert result.column("forces", "fx") == pytest.approx([0.2] * 10, rel=1e-9)
    first, last = (meshio.read(result.directory / f"solution-0000{k}.vtu").points for k in (0, 1))
    assert last[:, 1] - first[:, 1] == pytest.approx(
        0.2 * np.sin(np.pi * first[:, 0]) * np.sin(np.pi * first[:, 1]), abs=1e-6)


@pytest.mark.thorough
def test_a_displacement_without_t_reshapes_the_domain(solve):
    """The channel becomes twice as wide, so the same pressure drives eight times the flow."""
    result = solve("tests/data/channel.prm", {
        "Problem/Exact velocity": "", "Problem/Exact pressure": "", "Problem/Steady": "true",
        "Mesh/Displacement": "0; y", "Boundary left/Type": "pressure", "Boundary left/Value": 1.6,
        "Output/Flow rate through": "right"})
    assert result.summary["flow_rates"]["right"] == pytest.approx(8 * 2 / 3, rel=1e-6)


@pytest.mark.thorough
def test_a_moving_mesh_resumes_on_other_ranks(solve, refused):
    prm, case = "tests/data/unsteady.prm", {"Mesh/Displacement": SWAY[2], "Time/End time": 0.4}
    first = solve(prm, {**case, "Time/End time": 0.2}, ranks=3)
    assert "was elsewhere" in refused(prm, {"Time/End time": 0.4}, directory=first.directory,
                                      options=["--resume"])
    resumed = solve(prm, case, directory=first.directory, options=["--resume"], ranks=2)
    straight = solve(prm, case)
    for table, column in (("forces", "fx"), ("probes", "p")):
        assert resumed.column(table, column) == pytest.approx(straight.column(table, column),
                                                              rel=1e-6, abs=1e-7)


@pytest.mark.thorough(but="only inner nodes")
@pytest.mark.parametrize("cause, keys", [pytest.param(*pair, id=pair[0]) for pair in [
    ("only inner nodes", {"Mesh/Displacement": "0; 0.1 * t * y"}),
    ("inverted", {"Mesh/Displacement": f"t * {BUMP}; 0"}),
    ("not finite", {"Mesh/Displacement": "1 / x; 0"}),
    ("its partner", {"Mesh/Displacement": "0; 0.1 * x * y * (1 - y)",
                     "Boundary left/Type": "periodic", "Boundary right/Type": "periodic"}),
    ("Problem/Steady", {"Problem/Steady": "true"}),
    ("Steady tolerance", {"Time/Steady tolerance": 1e-3}),
    ("Average from", {"Output/Average from": 0}),
    ("Output/Period", {"Output/Period": 0.5})]])
def test_what_cannot_work_is_refused(refused, cause, keys):
    message = refused("tests/data/channel.prm", {"Mesh/Displacement": SWAY[2], **keys}, ranks=2)
    assert "Mesh/Displacement" in message and cause in message
