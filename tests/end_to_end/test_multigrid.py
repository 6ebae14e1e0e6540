"""Newton's method with the multigrid. It must find the direct solver's flow, in few iterations."""
import re

import pytest

from ducts import EMPTY
from support.benchmarks import CUBE_EXTREMES
from support.box_mesh import rotation, write_box

CUBE = "prm/benchmarks/cavity-3d.prm"
KEY = "Solver/Steady solver"
PIPE = {"Mesh/Shape": "pipe", "Mesh/Length": 2, "Mesh/Cells": 3, "Problem/Viscosity": 0.02,
        "Boundary inlet/Type": "velocity", "Boundary inlet/Value": "y / 4; -x / 4; 1 + x",
        "Boundary wall/Type": "no-slip", "Boundary outlet/Type": "outflow"}


def iterations(result):
    return [int(count) for count in re.findall(r"(\d+) iterations?", result.stdout)]


def assert_finds_the_same_flow(solve, case, ranks):
    direct, ours = (solve(EMPTY, {**case, "Problem/Steady": "true", KEY: name}, ranks=count)
                    for name, count in (("direct", 1), ("iterative", ranks)))
    assert ours.summary["velocity_preconditioner"] == "multigrid"
    for key in ("kinetic_energy", "divergence"):
        assert ours.column("history", key) == pytest.approx(direct.column("history", key),
                                                            rel=1e-6, abs=0)
    assert max(iterations(ours)) < 50


@pytest.mark.thorough(but="hanging-2")
@pytest.mark.parametrize("change, ranks", [
    pytest.param({"Mesh/Refine where": "x + z - 2.2"}, 2, id="hanging-2",
                 marks=pytest.mark.checked),
    pytest.param({"Boundary wall/Type": "slip", "Mesh/Refinements": 1}, 3, id="slip"),
    pytest.param({"Scheme/Degree": 3, "Problem/Boundary type": "traction"}, 2, id="degree-3"),
    pytest.param({"Scheme/Degree": 4, "Mesh/Cells": 1}, 6, id="ranks-without-cells"),
    pytest.param({"Problem/Viscosity": "", "Boundary outlet/Type": "windkessel",
                  "Problem/Dynamic viscosity": "0.02 + 0.1 / sqrt(1 + shear_rate^2)",
                  "Boundary outlet/Proximal resistance": 1e3}, 2, id="blood")])
def test_a_swirling_flow_in_a_pipe(solve, change, ranks):
    assert_finds_the_same_flow(solve, {**PIPE, **change}, ranks)


@pytest.mark.thorough
@pytest.mark.parametrize("unit", [1e-9, 1e6])
def test_a_tilted_duct_in_other_units(solve, tmp_path, unit):
    mesh = write_box(tmp_path / "box.msh", [(0, 2), (0, 1), (0, 1)], [8, 4, 4], rotation(0.6, 0.9),
                     ["inlet", "outlet", "slip", "wall", "wall", "wall"])
    assert_finds_the_same_flow(solve, {
        "Mesh/File": mesh, "Mesh/Scale": unit, "Problem/Viscosity": 0.02 * unit,
        "Boundary inlet/Type": "pressure", "Boundary inlet/Value": f"1 + y / {2 * unit}",
        "Boundary slip/Type": "slip", "Boundary outlet/Type": "outflow",
        "Boundary wall/Type": "no-slip"}, 2)


@pytest.mark.thorough
def test_a_periodic_cell_with_no_wall(solve):
    assert_finds_the_same_flow(solve, {
        **{f"Boundary {side}/Type": "periodic" for side in ("left", "right", "bottom", "top")},
        "Mesh/Cells": 32, "Problem/Viscosity": 0.05,
        "Problem/Body force": "sin(2*pi*y); sin(4*pi*x)"}, 2)


@pytest.mark.thorough
def test_its_iterations_hardly_grow_with_the_mesh_or_the_ranks(solve):
    case = {KEY: "iterative", "Problem/Reynolds number": 100, "Output/Interval": 0}
    counts = [iterations(solve(CUBE, {**case, "Mesh/Cells": cells}, ranks=ranks))
              for cells, ranks in ((8, 1), (20, 1), (8, 6))]
    least, *others = (sum(steps) / len(steps) for steps in counts)
    assert least < 15 and max(others) < 1.5 * least


@pytest.mark.thorough
def test_the_cube_at_re_1000(solve):
    summary = solve(CUBE, {"Mesh/Cells": 16, "Output/Interval": 0}, ranks=2).summary
    assert summary["velocity_preconditioner"] == "multigrid"
    assert summary["quantities"] == pytest.approx(CUBE_EXTREMES, rel=0.02)


@pytest.mark.thorough
def test_hanging_nodes_between_ranks_cost_few_iterations(solve):
    keys = {"Adapt/Max unknowns": 80_000, "Solver/Steady solver": "iterative"}
    alone, shared = (solve("prm/benchmarks/cylinder-3d-1z-adaptive.prm", keys, ranks=ranks).summary
                     for ranks in (1, 2))
    assert shared["reductions_per_step"] < 1.3 * alone["reductions_per_step"]
    assert shared["quantity_errors"] == pytest.approx(alone["quantity_errors"], rel=0.1)
