"""Meshes in several parts, and periodic boundaries, against exact solutions."""
import random

import pytest

from support.box_mesh import rotation, write_box

FAULTS = "tests/data/faults"


@pytest.mark.thorough(but="grad-div-auto-1")
@pytest.mark.parametrize("solver, ranks", [("auto", 1), ("auto", 3), ("amg", 2)])
def test_each_closed_region_has_a_mean_pressure_of_0(fault, scheme, solver, ranks):
    """The closed one is at rest under gravity, and the open one has Poiseuille flow."""
    result = fault("sealed-region", {
        **scheme, "Solver/Pressure solver": solver, "Problem/Body force": "0; -3 * (y > 1.5)",
        "Problem/Initial velocity": "6*y*(1-y) * (y < 1.5); 0", "Scheme/Order": 1,
        "Time/End time": 50, "Output/Probes": "0, 0.5; 1, 2.5; 0.3, 2; 2, 3"}, ranks=ranks)
    rows = result.table("probes")[-4:]
    assert [row["p"] for row in rows] == pytest.approx([2.4, 0, 1.5, -1.5], abs=1e-4)
    assert [row["ux"] for row in rows] == pytest.approx([1.5, 0, 0, 0], abs=1e-4)


@pytest.mark.thorough
def test_a_stirred_closed_region_leaves_the_other_alone(fault):
    lid = {"Boundary lid/Type": "velocity", "Boundary lid/Value": "x * (2 - x); 0"}
    direct, amg = (fault("sealed-region", {**lid, "Solver/Pressure solver": solver}).table("probes")
                   for solver in ("direct", "amg"))
    assert amg[-4:] == [pytest.approx(row, abs=1e-6) for row in direct[-4:]]
    assert direct[-4]["p"] == pytest.approx(2.4, abs=1e-6) and abs(direct[-2]["p"]) < 0.1


@pytest.mark.thorough
@pytest.mark.parametrize("options", [[], ["--check"]])
def test_a_region_that_fluid_cannot_leave_is_refused(refused, tmp_path, options):
    message = refused(f"{FAULTS}/unjoined-regions.prm", ranks=2, options=options,
                      directory=tmp_path / "out")
    assert "in1" in message and "cannot leave" in message and "out2" not in message
    assert not (tmp_path / "out").exists()


@pytest.mark.thorough(but="periodic-hang-1")
@pytest.mark.parametrize("ranks", [1, 2, 3, 4])
@pytest.mark.parametrize("name", ["periodic-distorted", "periodic-hang"])
def test_periodic_with_local_refinement_is_exact(fault, name, ranks):
    (errors,) = fault(name, ranks=ranks).table("errors")
    assert errors["u_linf_l2"] < 1e-13 and errors["p_linf_l2"] < 1e-11


@pytest.mark.thorough(but="4")
@pytest.mark.parametrize("seed", range(12))
def test_any_periodic_box_with_any_refinement_holds_a_q2_solution(solve, tmp_path, seed):
    draw = random.Random(seed)
    size = 10.0 ** draw.randint(-6, 4)
    axes = rotation(draw.uniform(0, 6), draw.uniform(0, 6))
    x, y, z = (f"(({a} * x + {b} * y + {c} * z) / {size})" for a, b, c in axes)
    mesh = write_box(tmp_path / "box.msh", [(0, size)] * 3, [draw.randint(1, 3) for _ in axes],
                     axes, ["x0", "x1", "y0", "y1", "wall", "wall"])
    flow = [a + b / 2 for a, b in zip(*axes[:2])]
    result = solve("tests/data/empty.prm", {
        "Mesh/File": mesh, "Mesh/Local refinements": draw.randint(1, 3),
        "Mesh/Refine where": f"0.1 - ({x} - {draw.randint(0, 1)})^2"
                             f" - ({y} - {draw.choice([0, 0.5, 1])})^2 - ({z} - {draw.random()})^2",
        **{f"Boundary {side}/Type": "periodic" for side in ("x0", "x1", "y0", "y1")},
        "Boundary wall/Type": "velocity", "Problem/Viscosity": size**2,
        "Problem/Convection": "none", "Problem/Body force": ";".join(f"{-2 * a}" for a in flow),
        "Problem/Exact velocity": ";".join(f"{a} * ({z}^2 + {z})" for a in flow),
        "Time/Time step": 0.01, "Time/End time": 0.03, "Output/Interval": 0,
    }, ranks=1 + seed % 4)
    assert result.column("errors", "u_linf_l2")[0] < 1e-11 * size**1.5


@pytest.mark.thorough
def test_a_curved_periodic_face_has_no_gap(solve):
    result = solve("tests/data/empty.prm", {
        "Mesh/Shape": "pipe", "Mesh/Cells": 2, "Mesh/Refine where": "min(0.1 - z, x - 0.3)",
        "Mesh/Local refinements": 2, "Boundary inlet/Type": "periodic",
        "Boundary outlet/Type": "periodic", "Boundary wall/Type": "velocity",
        "Problem/Viscosity": 1, "Problem/Exact velocity": "1; 2; 3", "Time/End time": 0.02,
        "Output/Flow rate through": "inlet, outlet", "Output/Interval": 0}, ranks=3)
    rates = result.summary["flow_rates"]
    assert rates["inlet"] == pytest.approx(-rates["outlet"], rel=1e-13)
    assert result.column("errors", "u_linf_l2")[0] < 1e-11


@pytest.mark.thorough
def test_faces_match_relative_to_their_size(fault):
    result = fault("periodic-wide", ranks=2)
    norm = (2 * result.summary["kinetic_energy"]) ** 0.5
    assert result.column("errors", "u_linf_l2")[0] < 1e-11 * norm


@pytest.mark.thorough(but="1")
@pytest.mark.parametrize("ranks", [1, 2])
def test_sides_that_are_no_copies_are_refused(refused, ranks):
    message = refused(f"{FAULTS}/periodic-unlike.prm", ranks=ranks)
    assert "periodic-unlike.prm:11" in message and "(0.1, 0.125)" in message
