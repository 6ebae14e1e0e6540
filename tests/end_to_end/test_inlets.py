"""Flow rates, and the tables that may give them."""
from math import pi, sin, tanh

import numpy as np
import pytest

from ducts import (CHANNEL, EMPTY, SCHEMES, TILT, frame, text, tilted_channel, tilted_pipe,
                   womersley)


@pytest.mark.thorough
@pytest.mark.parametrize("is_cut, name, more", [
    (True, "boundary-correction", {}),
    (False, "coupled", {"Scheme/Degree": 4, "Mesh/Refinements": 1})])
def test_womersley_flow_in_a_tilted_pipe(solve, tmp_path, is_cut, name, more):
    nu, radii = 0.04, np.array([0, 0.2, 0.35, 0.45])  # a Womersley number of 6.3
    result = solve(EMPTY, {
        **tilted_pipe(tmp_path, is_cut), **more, "Scheme/Name": name, "Problem/Density": 3,
        "Problem/Dynamic viscosity": 3 * nu, "Boundary inlet/Type": "flow-rate",
        "Boundary inlet/Profile": "womersley", "Boundary inlet/Value": "0.5 + sin(2*pi*t)",
        "Time/Time step": 0.01, "Time/End time": 3, "Output/Interval": 0.2,
        "Output/Probes": text(*([0.6 * r, 0.8 * r, 0.5] @ TILT for r in radii))}, ranks=2)
    swing, wall_swing = womersley(radii, 2 * pi, nu)

    def exact(mean, amplitude, time):
        return mean + (amplitude * np.exp(2j * pi * time)).imag

    rows = [row for row in result.table("probes") if row["time"] > 2]
    speeds = [exact(4 / pi * (1 - 4 * radii**2), swing, row["time"])[int(row["probe"])]
              for row in rows]
    found = np.array([[row[key] for key in ("ux", "uy", "uz")] for row in rows])
    assert np.abs(found - np.outer(speeds, TILT[2])).max() < 0.005 * max(speeds)
    for number in range(11, 16):
        stress = frame(result, number, "walls")[1]["wall_shear_stress"] / 3
        miss = stress - exact(16 * nu / pi, wall_swing, number * 0.2) * TILT[2]
        assert np.linalg.norm(miss, axis=1).max() < 0.01 * (16 * nu / pi + abs(wall_swing))


@pytest.mark.thorough(but="developed-True-1-consistent")
@pytest.mark.parametrize("name", SCHEMES)
@pytest.mark.parametrize("profile, is_cut, ranks", [
    ("developed", True, 1), ("uniform", False, 2), ("womersley", False, 3)])
def test_the_rate_is_delivered_exactly(solve, tmp_path, name, profile, is_cut, ranks):
    hanging = {} if is_cut else {"Mesh/Refine near": "bottom"}
    result = solve(EMPTY, {
        **CHANNEL, **tilted_channel(tmp_path, (6, 3), is_cut), **hanging, "Scheme/Name": name,
        "Boundary left/Profile": profile, "Boundary left/Value": "sin(9 * t)",
        "Time/Time step": 0.008, "Time/End time": 0.2}, ranks=ranks)
    assert not result.summary["warnings"]
    for row in result.table("flow_rates"):
        assert row["flow_rate"] == pytest.approx(-sin(9 * row["time"]), abs=1e-12)


@pytest.mark.thorough
@pytest.mark.checked
def test_a_developed_profile_fits_a_rectangular_duct(solve):
    """Its pressure drop is that of the series for a duct of 2 by 1."""
    mobility = (1 - 96 / pi**5 * sum(tanh(n * pi) / n**5 for n in range(1, 99, 2))) / 6
    walls = {f"Boundary {side}/Type": "no-slip" for side in ("back", "front")}
    summary = solve(EMPTY, {**CHANNEL, **walls, "Mesh/Corners": "0, 0, 0; 1, 1, 2",
                            "Mesh/Cells": "1, 4, 6", "Problem/Steady": "true"}, ranks=2).summary
    assert summary["mean_pressures"]["left"] == pytest.approx(0.1 / mobility, rel=2e-3)


def test_a_moving_wall_adds_nothing_to_the_rate(solve):
    summary = solve(EMPTY, {**CHANNEL, "Boundary top/Type": "velocity",
                            "Boundary top/Value": "3; 0", "Time/End time": 0.02}).summary
    assert summary["flow_rates"]["left"] == pytest.approx(-1, abs=1e-12)


def test_a_rate_is_no_function_of_the_place(refused):
    assert "Boundary left/Value" in refused(EMPTY, {**CHANNEL, "Boundary left/Value": "y"})


@pytest.fixture
def waveform(tmp_path):
    path = tmp_path / "flow.csv"
    path.write_text("\ufeffZeit;Fluss\n" + "".join(
        f"{k / 40};{2 + sin(pi * k / 20)}\n".replace(".", ",") for k in range(41)))
    return {**CHANNEL, "Table flow/File": path, "Boundary left/Value": "flow(t)",
            "Time/Time step": 0.03, "Time/End time": 2.1}


def test_a_periodic_table_repeats(solve, waveform):
    result = solve(EMPTY, {**waveform, "Table flow/Periodic": "true"}, ranks=2)
    for row in result.table("flow_rates"):
        assert row["flow_rate"] == pytest.approx(-2 - sin(2 * pi * row["time"]), abs=1e-5)
    assert result.column("cycles", "time") == pytest.approx([1, 2])


@pytest.mark.thorough
@pytest.mark.parametrize("use", [
    {}, {"Boundary left/Value": 1, "Boundary right/Type": "windkessel",
         "Boundary right/Value": "flow(t)"},
    {"Boundary left/Value": 1, "Problem/Body force": "flow(t); 0"},
    {"Boundary left/Value": "flow(t * (2.1 - t))"}], ids=["rate", "outlet", "force", "midway"])
def test_a_time_outside_a_table_is_refused(refused, waveform, use):
    assert "flow.csv:42" in refused(EMPTY, {**waveform, **use}, ranks=2)
