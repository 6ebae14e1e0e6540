"""Slip walls hold still water still, and let a rigid rotation be, on every kind of cell."""
from math import pi

import pytest

from support import runs
from support.box_mesh import rotation, write_box

EMPTY = "tests/data/empty.prm"
FAULTS = runs.ROOT / "tests/data/faults"
MESHES = runs.ROOT / "tests/data/meshes"
KEEP = {"Mesh/Simplices": "keep"}
NAMES = (*runs.SCHEMES, "coupled", "consistent")
STILL = 1e-20  # of the kinetic energy; a fall of one step would give over 0.01


@pytest.fixture(scope="module")
def ball(tmp_path_factory):
    return {"Mesh/File": runs.mesh(FAULTS / "ball.geo", tmp_path_factory.mktemp("ball"))}


def energies(result):
    return result.column("history", "kinetic_energy")


def tank(dimension):
    return {"Problem/Viscosity": 0.01, "Problem/Boundary type": "traction",
            "Problem/Body force": "3; -9" + "; 2" * (dimension - 2), "Boundary wall/Type": "slip",
            "Time/Time step": 0.05, "Time/End time": 0.15, "Solver/Tolerance": 1e-12,
            "Output/Forces on": "wall"}


def assert_bears_the_weight(result, volume, dimension, accuracy):
    force = result.table("forces")[-1]
    assert [force[f"f{axis}"] for axis in "xyz"[:dimension]] == pytest.approx(
        [volume * f for f in (3, -9, 2)[:dimension]], rel=accuracy)


@pytest.mark.thorough(but="triangles")
@pytest.mark.parametrize("cells", [{}, KEEP], ids=["quadrilaterals", "triangles"])
def test_a_tank_with_tilted_walls_stays_at_rest(fault, tmp_path, cells):
    result = fault("kinked-tank", {"Mesh/File": runs.mesh(FAULTS / "kinked-tank.geo", tmp_path),
                                   "Time/End time": 0.2, **cells})
    assert max(energies(result)) < STILL and not result.summary["warnings"]


@pytest.mark.thorough(but="2-True")
@pytest.mark.parametrize("dimension, is_cut", [(2, True), (3, False), (3, True)])
def test_kinked_walls_hold_still_water(solve, tmp_path, dimension, is_cut):
    """A roof of height 0.1 on a unit box."""
    def warp(x):
        return [x[0], x[1] * (1.1 - 0.2 * abs(x[0] - 0.5)), *x[2:]]

    mesh = write_box(tmp_path / "box.msh", [(0, 1)] * dimension, [4] * dimension,
                     rotation(0.3, 0.2 * (dimension - 2)), ["wall"] * 6, is_cut=is_cut, warp=warp)
    result = solve(EMPTY, {**tank(dimension), **KEEP, "Mesh/File": mesh}, ranks=2)
    assert max(energies(result)) < STILL
    assert_bears_the_weight(result, 1.05, dimension, 1e-9)


@pytest.mark.thorough
@pytest.mark.parametrize("degree", [2, 3, 4])
def test_a_disc_with_hanging_nodes_holds_still_water(solve, degree):
    result = solve(EMPTY, {**tank(2), "Mesh/Shape": "disc", "Mesh/Refinements": 2,
                           "Mesh/Refine where": "x - 0.3", "Scheme/Degree": degree}, ranks=2)
    assert max(energies(result)) < STILL
    assert_bears_the_weight(result, pi / 4, 2, 1e-4)


@pytest.mark.thorough(but="2")
@pytest.mark.parametrize("degree", [2, 3, 4])
def test_a_ball_of_hexahedra_holds_still_water(solve, degree):
    result = solve(EMPTY, {**tank(3), "Mesh/File": MESHES / "ball-order-4.msh",
                           "Scheme/Degree": degree, "Time/End time": 0.1})
    assert max(energies(result)) < STILL


@pytest.mark.thorough
@pytest.mark.parametrize("name, ranks", zip(NAMES, (1, 2, 3, 2)))
def test_a_ball_of_tetrahedra_holds_still_water(fault, ball, name, ranks):
    result = fault("ball-still", {**tank(3), **ball, "Scheme/Name": name}, ranks=ranks)
    assert max(energies(result)) < STILL
    assert_bears_the_weight(result, 4 / 3 * pi, 3, 1e-3)


@pytest.mark.thorough
@pytest.mark.parametrize("name, ranks", zip(NAMES, (1, 2, 1, 2)))
def test_a_ball_of_tetrahedra_spins_on(fault, ball, name, ranks):
    """The mesh's own moment of inertia is 0.02 % short. `consistent` is not quite solenoidal."""
    result = fault("ball-spinning", {**ball, "Scheme/Name": name}, ranks=ranks)
    accuracy = 1e-3 if name == "consistent" else 3e-4
    assert energies(result)[-1] == pytest.approx(4 / 15 * pi, rel=accuracy)


@pytest.mark.thorough
@pytest.mark.parametrize("cells", [KEEP, {"Mesh/Refine where": "x - 4"}, {"Scheme/Degree": 3}],
                         ids=["triangles", "hanging nodes", "degree 3"])
def test_a_ring_spins_on_under_gravity(solve, tmp_path, cells):
    mesh = runs.mesh(MESHES / "annulus.geo", tmp_path, "-clscale", 2)
    result = solve(EMPTY, {
        **cells, "Mesh/File": mesh, "Problem/Viscosity": 0.01, "Problem/Boundary type": "traction",
        "Problem/Body force": "0; -9.81", "Problem/Initial velocity": "1 - y; x - 3",
        "Boundary inner/Type": "slip", "Boundary outer/Type": "slip", "Time/Time step": 0.05,
        "Time/End time": 2}, ranks=2)
    assert energies(result)[-1] == pytest.approx(15 / 4 * pi, rel=1e-4)


@pytest.mark.thorough(but="consistent")
@pytest.mark.parametrize("name", NAMES)
def test_a_pipe_of_tetrahedra_keeps_its_mass_at_any_pressure(solve, tmp_path, name):
    (tmp_path / "pipe.geo").write_text("""
        SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 1, 0.5};
        Mesh.MeshSizeMax = 0.3; Mesh.ElementOrder = 2; Physical Volume("fluid") = {1};
        Physical Surface("wall") = {1}; Physical Surface("outlet") = {2};
        Physical Surface("inlet") = {3};""" + "\n")
    result = solve(EMPTY, {
        **KEEP, "Mesh/File": runs.mesh(tmp_path / "pipe.geo", tmp_path), "Scheme/Name": name,
        "Problem/Viscosity": 0.1, "Problem/Initial velocity": "0; 0; 1",
        "Boundary wall/Type": "slip", "Boundary inlet/Type": "velocity",
        "Boundary inlet/Value": "0; 0; 1", "Boundary outlet/Type": "pressure",
        "Boundary outlet/Value": 1e5, "Time/Time step": 0.05, "Time/End time": 0.5,
        "Output/Flow rate through": "inlet, outlet"})
    rates = result.summary["flow_rates"]
    assert rates["outlet"] == pytest.approx(-rates["inlet"], rel=1e-5)
    assert energies(result)[-1] == pytest.approx(pi / 8, rel=1e-3)
