"""Torques, walls, averages and cycles."""
from math import asin, pi, sqrt

import meshio
import numpy as np
import pytest

from ducts import CHANNEL, EMPTY, SCHEMES, TILT, frame, tilted_channel, tilted_pipe
from support import runs


@pytest.mark.thorough(but="1-open")
@pytest.mark.parametrize("form", ["open", "traction"])
@pytest.mark.parametrize("quads", [0, 1])
def test_the_couette_torque(solve, tmp_path, form, quads):
    """It is 4 pi mu omega a^2 b^2 / (b^2 - a^2)."""
    mesh = runs.mesh(runs.ROOT / "tests/data/meshes/annulus.geo", tmp_path,
                     "-setnumber", "quads", quads)
    result = solve(EMPTY, {
        "Mesh/File": mesh, "Mesh/Simplices": "keep", "Problem/Density": 2, "Problem/Steady": "true",
        "Problem/Dynamic viscosity": 0.3, "Problem/Boundary type": form,
        "Boundary inner/Type": "velocity", "Boundary inner/Value": "1 - y; x - 3",
        "Boundary outer/Type": "no-slip", "Output/Forces on": "inner, outer",
        "Output/Torque about": "3, 1", "Output/Interval": 100}, ranks=2)
    torque = 1.6 * pi
    assert result.column("forces", "torque_z") == pytest.approx([-torque, torque], rel=0.002)
    points, fields = frame(result, series="walls")
    square = ((points[:, :2] - [3, 1]) ** 2).sum(1)
    assert set(square.round(3)) == {1, 4}
    assert np.linalg.norm(fields["wall_shear_stress"], axis=1) == pytest.approx(
        torque / (2 * pi * square), rel=0.02)


@pytest.mark.thorough
def test_torques_about_a_point_in_3d(solve, tmp_path):
    """The wall's force acts along the pipe's axis."""
    row = solve(EMPTY, {**tilted_pipe(tmp_path, False), "Boundary inlet/Type": "pressure",
                        "Boundary inlet/Value": 4 / pi, "Problem/Viscosity": 1,
                        "Problem/Steady": "true", "Output/Forces on": "wall",
                        "Output/Torque about": "1, 2, 3"}, ranks=2).table("forces")[-1]
    assert [row[f"torque_{axis}"] for axis in "xyz"] == pytest.approx(
        np.cross([-1, -2, -3], TILT[2]), rel=0.002)


def test_a_pivot_needs_all_coordinates(refused):
    assert "Output/Torque about" in refused(EMPTY, {**CHANNEL, "Output/Torque about": "1, 2, 3"})


@pytest.mark.thorough(but="False-2")
@pytest.mark.parametrize("is_cut, degree", [(True, 2), (False, 2), (False, 3)])
def test_the_file_of_the_walls_faces_outward(solve, tmp_path, is_cut, degree):
    result = solve(EMPTY, {**tilted_pipe(tmp_path, is_cut), "Boundary inlet/Type": "flow-rate",
                           "Scheme/Degree": degree, "Time/End time": 0.005})
    walls = meshio.read(result.directory / "walls/walls-00001.vtu")
    points = walls.points @ TILT.T
    assert np.hypot(points[:, 0], points[:, 1]) == pytest.approx(0.5, rel=1e-3)
    corners = points[walls.cells[0].data[:, :3 if is_cut else 4]]
    normals = np.cross(corners, np.roll(corners, -1, axis=1)).sum(1) / 2
    outward = (normals * corners.mean(1))[:, :2].sum(1)
    assert outward.min() > 0 and outward.sum() == pytest.approx(pi / 2, rel=0.11)


def test_the_q_criterion(solve):
    """A rotation of 3 and a strain of 2."""
    sides = {f"Boundary {side}/Type": "velocity" for side in ("left", "right", "bottom", "top")}
    result = solve(EMPTY, {**sides, "Problem/Exact velocity": "2*x - 3*y; 3*x - 2*y",
                           "Mesh/Cells": 2, "Output/Interval": 1, "Time/End time": 0.005})
    assert frame(result, 0)[1]["q_criterion"] == pytest.approx(5, rel=1e-4)


SWINGING = {
    **CHANNEL, "Problem/Viscosity": 2, "Problem/Density": 5, "Boundary left/Type": "periodic",
    "Boundary right/Type": "periodic", "Boundary left/Value": "",
    "Problem/Constants": "omega = 2 * pi", "Time/Time step": 0.007, "Time/End time": 2.25,
    "Problem/Initial velocity": "y * (1 - y) / 2; 0",
    "Problem/Body force": "omega * cos(omega*t) * y * (1 - y) + 2 * nu * (0.5 + sin(omega*t)); 0"}


@pytest.mark.checked
def test_averages_of_a_flow_that_reverses(solve):
    """u = (1/2 + sin(2 pi t)) y (1 - y), averaged from between two steps."""
    result = solve(EMPTY, {**SWINGING, "Output/Average from": 1.25}, ranks=2)
    magnitude = (asin(0.5) + sqrt(3)) / pi
    points, fields = frame(result)
    y = points[:, 1]
    assert fields["mean_velocity"][:, 0] == pytest.approx(y * (1 - y) / 2, abs=1e-5)
    walls = frame(result, series="walls")[1]
    assert walls["tawss"] == pytest.approx(10 * magnitude, rel=1e-3)
    assert walls["osi"] == pytest.approx((1 - 0.5 / magnitude) / 2, rel=1e-3)
    assert walls["rrt"] == pytest.approx(1 / 5, rel=1e-3)
    assert result.summary["averaged_over"] == pytest.approx(1)


def test_cycles_settle_at_the_rate_of_the_slowest_mode(solve):
    result = solve(EMPTY, {**SWINGING, "Problem/Viscosity": 0.1, "Problem/Initial velocity": "0; 0",
                           "Time/End time": 4.2})
    changes = result.column("cycles", "velocity_change")
    assert result.column("cycles", "cycle") == [1, 2, 3, 4]
    assert changes[3] / changes[2] == pytest.approx(np.exp(-0.1 * pi**2), rel=0.03)
    assert result.summary["last_cycle"]["velocity_change"] == changes[3]


@pytest.mark.thorough
@pytest.mark.parametrize("name", SCHEMES)
def test_all_of_it_across_a_resume(solve, tmp_path, name):
    case = {
        **CHANNEL, **tilted_channel(tmp_path, (6, 4), name == "coupled"), "Scheme/Name": name,
        "Problem/Viscosity": "", "Problem/Dynamic viscosity": "0.1 + 0.2 / (1 + shear_rate)",
        "Problem/Density": 2, "Boundary left/Value": "sin(20 * t)", "Solver/Tolerance": 1e-11,
        "Boundary left/Profile": "womersley", "Boundary right/Type": "windkessel",
        "Boundary right/Backflow": "dong-shen", "Boundary right/Theta": 0.5,
        "Boundary right/Capacitance": 0.01, "Boundary right/Distal resistance": 50,
        "Boundary right/Proximal resistance": 5, "Output/Average from": 0.1,
        "Output/Interval": 0.2, "Checkpoint/Interval": 1, "Time/Time step": 0.01,
        "Time/End time": 0.8}
    solve(EMPTY, {**case, "Time/End time": 0.4}, tmp_path / "run", ranks=3)
    resumed = solve(EMPTY, case, tmp_path / "run", options=["--resume"])
    straight = solve(EMPTY, case)
    for table in ("flow_rates", "cycles"):
        assert resumed.table(table) == [pytest.approx(row, rel=1e-5, abs=1e-6)
                                        for row in straight.table(table)]
    for series in ("solution", "walls"):
        ours, theirs = (frame(result, 4, series)[1] for result in (resumed, straight))
        for key in ("tawss", "osi", "mean_pressure", "mean_velocity"):
            assert ours[key] == pytest.approx(theirs[key], rel=1e-4, abs=1e-5)


@pytest.mark.thorough
def test_averages_asked_for_too_late_say_where_they_begin(solve, tmp_path):
    case = {**SWINGING, "Checkpoint/Interval": 9, "Time/Time step": 0.05}
    solve(EMPTY, {**case, "Time/End time": 1}, tmp_path)
    summary = solve(EMPTY, {**case, "Output/Average from": 0.5}, tmp_path,
                    options=["--resume"]).summary
    assert summary["averaged_over"] == pytest.approx(1.25)
    assert "begin at t = 1." in summary["warnings"][0]
