"""Free surfaces in time, against exact solutions."""
from math import cos, pi, sin, sqrt

import meshio
import numpy as np
import pytest

from resuming import frames
from support import runs
from support.box_mesh import rotation, write_box
from support.surfaces import (TANK_FREQUENCY, angular_frequency, growth_rate, prosperetti, series,
                              wave_error)

WAVE = "prm/paper/capillary-wave.prm"
TANK = "prm/examples/sloshing.prm"
DROP = "prm/benchmarks/drop.prm"
FILM = "prm/benchmarks/film.prm"
EMPTY = "tests/data/empty.prm"
STEEP = {"Problem/Constants": "a = 0.05", "Problem/Viscosity": 1e-3, "Mesh/Cells": "8, 4",
         "Boundary top/Surface tension": 5, "Time/Time step": 0.01, "Time/End time": 0.6}


@pytest.fixture(scope="module")
def drop(tmp_path_factory):
    return runs.own_mesh(runs.ROOT / DROP, tmp_path_factory.mktemp("drop"))


def height(result):
    return result.summary["quantities"]["height"]


# The errors at steps of 0.1 and 0.05 are those of an independent prototype.
@pytest.mark.thorough(but="grad-div")
@pytest.mark.parametrize("keys, order, errors", [
    ({}, 2, (0.0115, 0.0026)),
    ({"Scheme/Name": "grad-div", "Scheme/Splitting tolerance": 0}, 2, (0.030, 0.0073)),
    ({"Scheme/Order": 3, "Scheme/Degree": 4}, 3, (0.00092, 0.00011))],
    ids=["coupled", "grad-div", "bdf3"])
def test_a_capillary_wave_converges_to_prosperettis(solve, keys, order, errors):
    ours = [wave_error(solve(WAVE, {**keys, "Time/Time step": step})) for step in (0.1, 0.05)]
    assert ours[0] < 1.5 * errors[0] and ours[1] < 1.5 * errors[1]
    assert np.log2(ours[0] / ours[1]) > order - 0.25


@pytest.mark.thorough
@pytest.mark.parametrize("name", ["coupled", "grad-div"])
def test_with_gravity_too(solve, name):
    keys = {"Problem/Constants": "g = 1, a = 0.001", "Scheme/Name": name,
            "Scheme/Splitting tolerance": 0}
    errors = [wave_error(solve(WAVE, {**keys, "Time/Time step": step}), gravity=1)
              for step in (0.05, 0.025)]
    assert errors[1] < 0.01 and errors[0] > 3.4 * errors[1]


@pytest.mark.thorough
@pytest.mark.parametrize("is_cut", [False, True], ids=["hexahedra", "tetrahedra"])
def test_a_wave_along_a_diagonal(solve, tmp_path, is_cut):
    side = 2 * pi * sqrt(2)
    n = 12 if is_cut else 6  # the tetrahedra's longest edges lie along the wave
    mesh = write_box(tmp_path / "box.msh", [(0, side), (0, side), (0, 1)], (n, n, 5),
                     rotation(0, 0), ("left", "right", "front", "back", "bottom", "top"),
                     is_cut=is_cut, warp=lambda x: [x[0], x[1], -4 * (1 - x[2])**2.3])
    result = solve(EMPTY, {
        "Problem/Dimension": 3, "Problem/Viscosity": 0.02, "Mesh/File": mesh,
        "Mesh/Simplices": "keep", "Boundary bottom/Type": "slip",
        "Mesh/Displacement": "0; 0; 0.001 * cos((x + y) / sqrt(2)) * (1 + z / 4)",
        **{f"Boundary {name}/Type": "periodic" for name in ("left", "right", "front", "back")},
        "Boundary top/Type": "free-surface", "Boundary top/Surface tension": 1,
        "Time/Time step": 0.1, "Time/End time": 4, "Output/Interval": 0,
        "Quantity height/Value": "max_z(top) / 0.001"})
    times, heights = series(result, "height")
    assert np.sqrt(np.mean((heights - abs(prosperetti(times)))**2)) < 0.01


@pytest.mark.parametrize("name", ["coupled", "grad-div"])
def test_a_step_far_above_the_capillary_limit_is_stable(solve, name):
    step = 20 * sqrt((pi / 32)**3 / (2 * pi))
    result = solve(WAVE, {"Scheme/Name": name, "Scheme/Splitting tolerance": 0,
                          "Mesh/Cells": "16, 12", "Problem/Constants": "g = 0, a = 0.1",
                          "Time/Time step": step, "Time/End time": 200 * step})
    assert abs(series(result, "height")[1][-30:]).max() < 0.25
    assert result.summary["extra_steps"] == 0


@pytest.mark.parametrize("name", ["coupled", "grad-div"])
def test_a_flat_surface_stays_at_rest(solve, name):
    result = solve(WAVE, {"Scheme/Name": name, "Mesh/Displacement": 0, "Time/Time step": 1.6})
    assert abs(height(result)) < 1e-9 and not result.summary["warnings"]


def test_sloshing(solve):
    result = solve(TANK, {"Output/Interval": 0})
    assert angular_frequency(*series(result, "height")) == pytest.approx(TANK_FREQUENCY, rel=1e-3)
    assert not result.summary["warnings"]


def test_a_drop_at_rest_has_laplaces_pressure(solve, drop):
    result = solve(DROP, {**drop, "Problem/Constants": "stretch = 1", "Problem/Viscosity": 1,
                          "Problem/Density": 4, "Boundary surface/Value": 7, "Time/Time step": 1,
                          "Time/End time": 20, "Output/Probes": "0.3, 0.3", "Output/Interval": 20})
    assert result.table("probes")[-1]["p"] - 7 == pytest.approx(2, rel=1e-4)
    last = meshio.read(max(result.directory.glob("solution-*.vtu")))
    assert abs(last.point_data["velocity"]).max() < 1e-6 / 4
    energies = result.column("history", "kinetic_energy")
    assert energies[-1] < 0.1 * energies[0]
    assert not result.summary["warnings"]


@pytest.mark.thorough
def test_a_drop_has_lambs_frequency_and_damping(solve, drop):
    lengths = series(solve(DROP, drop), "length")
    assert angular_frequency(*lengths) == pytest.approx(sqrt(8), rel=5e-3)
    assert growth_rate(*lengths) == pytest.approx(-5 * 0.002, rel=0.1)


@pytest.mark.thorough
def test_a_long_drop_keeps_its_volume(solve, drop):
    result = solve(DROP, {**drop, "Problem/Constants": "stretch = 1.4^(2 / 3)",
                          "Time/Time step": 0.01, "Time/End time": 11.5})
    assert result.summary["volume"] == pytest.approx(2 * pi / 3, rel=1e-5)
    assert abs(result.summary["volume_restored"]) < 1e-4


def test_a_film_keeps_its_profile(solve):
    result = solve(FILM, {"Mesh/Displacement": 0, "Time/End time": 20, "Output/Probes": "3, 0.5"})
    probe = result.table("probes")[-1]
    assert (probe["ux"], probe["uy"], probe["p"]) == pytest.approx((0.75, 0, 1 / 1.5), abs=1e-9)


@pytest.mark.thorough
@pytest.mark.parametrize("number", [1.2, 1.3])
def test_a_films_waves_grow_only_above_the_critical_number(solve, number):
    heights = series(solve(FILM, {"Problem/Reynolds number": number}), "height")
    k = 2 * pi / 200
    assert 1.25 + growth_rate(*heights) / (8 / 15 * k**2) == pytest.approx(number, abs=0.02)
    assert angular_frequency(*heights) == pytest.approx(2 * k, rel=0.002)


@pytest.mark.parametrize("name", ["coupled", "grad-div"])
def test_a_meniscus_climbs_to_its_angle_in_steps_that_follow_it(solve, name):
    result = solve("prm/examples/meniscus.prm", {
        "Problem/Steady": "false", "Scheme/Name": name, "Boundary top/Slip length": 0.5,
        "Time/Time step": 1, "Time/End time": 40, "Output/Interval": 0})
    assert result.summary["quantities"]["rise"] == pytest.approx(1 / sqrt(3), rel=5e-3)
    assert result.summary["extra_steps"] > 0


def test_a_tank_fills(solve):
    result = solve(TANK, {**STEEP, "Problem/Constants": "a = 0", "Boundary bottom/Type": "velocity",
                          "Boundary bottom/Value": "0; t", "Output/Probes": "0.5, 0.1"})
    assert height(result) == pytest.approx(0.6**2 / 2, rel=2e-3)
    pressures = result.column("probes", "p")
    assert np.isnan(pressures[0])  # still dry
    assert pressures[-1] == pytest.approx(1000 * (9.81 + 1) * (height(result) - 0.1), rel=1e-3)


def test_a_scalar_keeps_its_amount_and_frames_follow_the_surface(solve):
    result = solve(TANK, {**STEEP, "Scalar c/Diffusivity": 1e-3, "Scalar c/Initial value": "1",
                          "Scalar d/Diffusivity": 1e-3, "Scalar d/Initial value": "x",
                          "Quantity amount/Value": "mean(d)", "Output/Interval": 0.6})
    last = meshio.read(max(result.directory.glob("solution-*.vtu")))
    assert last.point_data["c"] == pytest.approx(1, abs=1e-6)
    amounts = series(result, "amount")[1]
    assert amounts == pytest.approx(amounts[0], rel=1e-4)
    assert last.points[last.points[:, 0] < 1e-9, 1].max() == pytest.approx(height(result), abs=1e-6)


@pytest.mark.thorough(but="coupled")
@pytest.mark.parametrize("name", ["coupled", "grad-div"])
def test_a_run_resumes_on_other_ranks(solve, name):
    keys = {**STEEP, "Scheme/Name": name, "Checkpoint/Interval": 0.3}
    straight = solve(TANK, keys)
    first = solve(TANK, {**keys, "Time/End time": 0.3}, ranks=3)
    resumed = solve(TANK, keys, first.directory, ranks=2, options=["--resume"])
    assert series(resumed, "height")[1] == pytest.approx(series(straight, "height")[1], abs=1e-6)
    assert frames(resumed) == pytest.approx(frames(straight))


@pytest.mark.thorough
def test_a_tilted_tank_of_triangles_in_millimetres(solve, tmp_path):
    mesh = write_box(tmp_path / "tank.msh", [(0, 1000), (-500, 0)], (16, 8), rotation(0.5, 0),
                     ("left", "right", "bottom", "top"), is_cut=True)
    c, s = cos(0.5), sin(0.5)
    lift = f"50 * cos(pi * ({c} * x + {s} * y) / 1000) * (1 + ({c} * y - {s} * x) / 500)"
    keys = {**STEEP, "Mesh/Cells": "16, 8"}
    tilted = solve(TANK, {
        **keys, "Mesh/File": mesh, "Mesh/Cells": "", "Mesh/Corners": "", "Mesh/Simplices": "keep",
        "Mesh/Displacement": f"-{s} * {lift}; {c} * {lift}", "Problem/Density": 1e-6,
        "Problem/Viscosity": 1e3, "Problem/Body force": f"{9810 * s}; {-9810 * c}"})
    assert height(tilted) / c / 1000 == pytest.approx(height(solve(TANK, keys)), rel=5e-3)


@pytest.mark.thorough
@pytest.mark.parametrize("keys", [
    {"Mesh/Refine where": "y > -0.1 && x < 0.4"}, {"Time/Tolerance": 1e-4},
    {"Adapt/Interval": 0.1, "Adapt/Tolerance": 2e-3}, {"Scheme/Degree": 3}],
    ids=["hanging nodes", "adaptive steps", "adaptive mesh", "degree 3"])
def test_a_steep_wave_with_other_methods(solve, reference, keys):
    fine = reference(TANK, {**STEEP, "Mesh/Cells": "24, 12", "Time/Time step": 0.005})
    result = solve(TANK, {**STEEP, **keys}, ranks=2)
    assert height(result) == pytest.approx(height(fine), rel=0.02)
    assert result.summary["volume"] == pytest.approx(0.5, rel=1e-5)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_tank_that_runs_dry_stops_with_a_checkpoint(refused, tmp_path, ranks):
    message = refused(TANK, {**STEEP, "Problem/Constants": "a = 0", "Time/End time": 2,
                             "Boundary bottom/Type": "velocity", "Boundary bottom/Value": "0; -t"},
                      status=3, directory=tmp_path / "dry", ranks=ranks)
    assert "at t = 0.99" in message and "near (" in message
    assert list((tmp_path / "dry" / "checkpoints").glob("*.bin"))


@pytest.mark.thorough
def test_a_wave_that_breaks_stops(refused):
    message = refused(TANK, {"Problem/Constants": "a = 0.2"}, status=3, ranks=2)
    assert "near (" in message and "checkpoint" in message


def test_a_surface_that_nears_another_stops(refused, tmp_path):
    mesh = write_box(tmp_path / "pair.msh", [(0, 5), (0, 2)], (5, 2), rotation(0, 0),
                     ("skin",) * 4, is_solid=lambda cell: cell[0] == 2)
    message = refused(EMPTY, {
        "Mesh/File": mesh, "Boundary 0/Type": "free-surface", "Boundary skin/Type": "free-surface",
        "Problem/Initial velocity": "if(x < 2.5, 1, -1); 0", "Time/Time step": 0.05,
        "Time/End time": 1}, status=3)
    assert "about to touch" in message and "at t = 0.4" in message


@pytest.mark.parametrize("keys, words", [
    ({"Scheme/Name": "consistent"}, "Scheme/Name"), ({"Problem/Boundary type": "open"}, "traction"),
    ({"Boundary top/Surface tension": -1}, "Surface tension"),
    ({"Boundary left/Contact angle": 180}, "Contact angle"),
    ({"Boundary left/Slip length": 0}, "Slip length"),
    ({"Problem/Steady": "true", "Stability/Modes": 2}, "Modes")])
def test_what_cannot_work_is_refused(refused, keys, words):
    assert words in refused(TANK, keys)


def test_an_unfit_scheme_says_which_to_use(solve):
    result = solve(WAVE, {"Scheme/Name": "boundary-correction", "Time/End time": 1})
    assert "coupled or grad-div" in result.stderr
