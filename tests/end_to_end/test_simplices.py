"""Triangles, tetrahedra, and the mixed meshes that are cut into them."""
from math import pi

import meshio
import numpy as np
import pytest

from resuming import assert_same
from support import runs
from support.box_mesh import rotation, write_box
from support.layered_pipe import write_pipe
from support.sweep import judge

EMPTY = "tests/data/empty.prm"
MESHES = runs.ROOT / "tests/data/meshes"
KEEP = {"Mesh/Simplices": "keep"}
NAMES = (*runs.SCHEMES, "rotational", "standard", "coupled", "consistent")


@pytest.fixture
def box(tmp_path):
    """The unit square or cube, with the names of the built-in box."""
    def write(dimension, cells, bend=0.0):
        def warp(x):
            return [s + bend * np.sin(pi * s) * np.cos(3 * sum(x)) for s in x]

        return {**KEEP, "Mesh/File": write_box(
            tmp_path / "box.msh", [(0, 1)] * dimension, [cells] * dimension, rotation(0, 0),
            ["left", "right", "bottom", "top", "back", "front"], is_cut=True, warp=warp)}

    return write


def duct(profile, drop):
    return {"Problem/Viscosity": 1, "Boundary inlet/Type": "pressure", "Boundary inlet/Value": drop,
            "Boundary outlet/Type": "pressure", "Boundary wall/Type": "velocity",
            "Boundary wall/Value": profile, "Problem/Steady": "true",
            "Output/Flow rate through": "outlet", "Output/Forces on": "wall"}


@pytest.mark.thorough(but="2-3, 4")
@pytest.mark.parametrize("dimension, refinements", [(2, "3, 4"), (3, "1, 2")])
def test_orders_in_space(solve, box, dimension, refinements):
    rates = solve(EMPTY, {
        **box(dimension, 3, 0.08), "Problem/Test case": "manufactured", "Problem/Viscosity": 1,
        "Scheme/Name": "coupled", "Time/Time step": 1e-3, "Time/End time": 5e-3,
        "Convergence/Refinements": refinements}, ranks=2).table("errors")[-1]
    assert rates["u_linf_l2_rate"] > 2.85
    assert min(rates["u_l2_h1_rate"], rates["p_l2_l2_rate"]) > 1.85


@pytest.mark.thorough
@pytest.mark.parametrize("dimension, cells, refinements", [(2, 9, 3), (3, 5, 1)])
def test_ranks_refine_their_own_parts_alike(solve, box, tmp_path, dimension, cells, refinements):
    case = {**box(dimension, cells, 0.08), "Problem/Test case": "manufactured",
            "Mesh/Refinements": refinements, "Time/Time step": 0.01, "Checkpoint/Interval": 1,
            "Output/Interval": 0}
    solve(EMPTY, {**case, "Time/End time": 0.02}, tmp_path / "run", ranks=3)
    case["Time/End time"] = 0.03
    resumed = solve(EMPTY, case, tmp_path / "run", ranks=2, options=["--resume"])
    assert resumed.table("errors")[0] == pytest.approx(
        solve(EMPTY, case).table("errors")[0], rel=1e-3)


@pytest.mark.thorough(but="grad-div-2")
@pytest.mark.parametrize("name, dimension", [
    *((name, 2) for name in NAMES), *((name, 3) for name in NAMES[1:]),
    pytest.param(NAMES[0], 3, marks=pytest.mark.checked)])
def test_every_scheme_holds_poiseuille_flow(solve, box, name, dimension):
    rest = "; 0" * (dimension - 1)
    sides = {"Boundary back/Type": "slip", "Boundary front/Type": "slip"} if dimension == 3 else {}
    result = solve(EMPTY, {
        **box(dimension, 3, 0.08), **sides, "Scheme/Name": name, "Problem/Viscosity": 0.1,
        "Problem/Initial velocity": "4*y*(1-y)" + rest, "Problem/Initial pressure": "0.8*(1-x)",
        "Boundary left/Type": "velocity", "Boundary left/Value": "4*y*(1-y)" + rest,
        "Boundary right/Type": "outflow", "Boundary bottom/Type": "no-slip",
        "Boundary top/Type": "no-slip", "Time/Time step": 0.02, "Time/End time": 0.1,
        "Output/Forces on": "top", "Output/Flow rate through": "right",
        "Output/Probes": ", ".join(["0.3"] * dimension)}, ranks=dimension - 1)
    probe = result.table("probes")[-1]
    assert (probe["ux"], probe["uy"], probe["p"]) == pytest.approx((0.84, 0, 0.56), abs=1e-6)
    assert result.table("forces")[-1]["fx"] == pytest.approx(0.4, rel=1e-6)
    assert result.summary["flow_rates"]["right"] == pytest.approx(2 / 3, rel=1e-6)


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(12))
def test_known_flows(tmp_path, seed):
    verdict = judge(seed, tmp_path, is_cut=True)
    assert verdict.kind in ("right", "right but warned", "warned"), verdict.detail


@pytest.mark.thorough(but="2-1")
@pytest.mark.parametrize("dimension, ranks", [(2, 1), (2, 3), (3, 2)])
def test_periodic_sides_carry_a_wave(solve, box, dimension, ranks):
    wave = "0.1 * sin(2 * pi * (x - t)) * exp(-4 * pi^2 * nu * t)"
    sides = ("left", "right", "bottom", "top", "back", "front")[:2 * dimension]
    errors = solve(EMPTY, {
        **box(dimension, 4), **{f"Boundary {side}/Type": "periodic" for side in sides},
        "Problem/Viscosity": 0.05, "Problem/Exact velocity": f"1; {wave}" + "; 0" * (dimension - 2),
        "Mesh/Refinements": 1, "Time/Time step": 0.005, "Time/End time": 0.25},
        ranks=ranks).table("errors")[0]
    assert errors["u_linf_l2"] < 5e-4


@pytest.mark.thorough
@pytest.mark.parametrize("dimension", [2, 3])
def test_a_resume_on_other_ranks(solve, box, tmp_path, dimension):
    case = {**box(dimension, 2, 0.08), "Problem/Test case": "manufactured", "Mesh/Refinements": 1,
            "Problem/Viscosity": 0.1, "Time/Time step": 0.01, "Time/End time": 0.08,
            "Solver/Tolerance": 1e-11, "Checkpoint/Interval": 0.04, "Output/Interval": 0.04,
            "Output/Forces on": "top", "Output/Flow rate through": "left",
            "Output/Probes": ", ".join(["0.4"] * dimension)}
    solve(EMPTY, {**case, "Time/End time": 0.04}, tmp_path / "run", ranks=3)
    assert_same(solve(EMPTY, case, tmp_path / "run", ranks=2, options=["--resume"]),
                solve(EMPTY, case))


@pytest.mark.thorough
@pytest.mark.parametrize("layers", [[0.06, 0.04, 0.02], [0.1 * 0.1**k for k in range(4)]],
                         ids=["thick", "thin"])
def test_poiseuille_flow_in_a_pipe_with_prism_layers(solve, tmp_path, layers):
    result = solve(EMPTY, {
        **duct(0, 32), "Mesh/File": write_pipe(tmp_path / "pipe.msh", 0.5, 2, 3, 6, layers),
        "Output/Probes": "0, 0, 1; 0.25, 0, 0.5", "Output/Interval": 100}, ranks=2)
    assert "prisms into" in result.stdout
    assert result.summary["flow_rates"]["outlet"] == pytest.approx(pi / 8, rel=0.003)
    assert result.table("forces")[-1]["fz"] == pytest.approx(8 * pi, rel=0.003)
    assert result.column("probes", "uz") == pytest.approx([1, 0.75], rel=0.003)
    assert result.column("probes", "p") == pytest.approx([16, 24], rel=0.003)
    piece = meshio.read(result.directory / "solution-00001.0.vtu")
    assert piece.cells[0].type == "tetra10"
    x, y, _ = piece.points.T
    assert piece.point_data["velocity"][:, 2] == pytest.approx(1 - 4 * (x * x + y * y), abs=0.01)


@pytest.mark.thorough(but="1-simplices0")
@pytest.mark.parametrize("order, simplices", [(1, {}), (2, {}), (1, {"Mesh/Simplices": "split"})])
def test_a_mix_of_all_four_solids_conforms(solve, tmp_path, order, simplices):
    """A gap between two cells would be a boundary with no condition."""
    mesh = runs.mesh(MESHES / "mixed-duct.geo", tmp_path, "-order", order)
    result = solve(EMPTY, {**duct("4*y*(1-y); 0; 0", 24), **simplices, "Mesh/File": mesh}, ranks=2)
    assert all(kind in result.stdout for kind in ("tetrahedra", "pyramids", "prisms", "hexahedra"))
    assert result.summary["flow_rates"]["outlet"] == pytest.approx(2 / 3, rel=1e-6)


@pytest.mark.thorough
def test_the_note_on_splitting_gives_both_sizes(solve, box):
    case = {**box(3, 3), "Problem/Test case": "manufactured", "Time/End time": 0.005}
    split = solve(EMPTY, {**case, "Mesh/Simplices": ""})
    assert f"with {split.unknowns} unknowns" in split.stdout
    assert "Mesh/Simplices = keep would have 1093" in split.stdout  # 3 x 7^3 + 4^3


@pytest.mark.thorough(but="Scheme/Degree-3")
@pytest.mark.parametrize("key, value", [("Scheme/Degree", 3), ("Mesh/Refine near", "top")])
def test_what_simplices_lack_is_refused(refused, box, key, value):
    message = refused(EMPTY, {**box(2, 2), "Problem/Test case": "manufactured", key: value})
    assert key in message and "Mesh/Simplices = split" in message


@pytest.mark.thorough
def test_another_format_gets_the_command_that_converts_it(refused, tmp_path):
    (tmp_path / "my wing.su2").write_text("NDIME= 2\n")
    message = refused(EMPTY, {"Mesh/File": tmp_path / "my wing.su2"}, ranks=2)
    assert message.endswith(f"efflux-mesh '{tmp_path}/my wing.su2'")
