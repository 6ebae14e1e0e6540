"""The means and rms of forces, flow rates and probes."""
from math import sqrt

import numpy as np
import pytest

from ducts import CHANNEL, EMPTY

# u = (1/2 + sin(2 pi t)) y (1 - y), under a pressure of 1e5 + sin(2 pi t) / 1000.
SWING = {
    **CHANNEL, "Mesh/Cells": 2, "Problem/Viscosity": 2, "Problem/Density": 5,
    "Problem/Exact velocity": "(0.5 + sin(2*pi*t)) * y * (1 - y); 0", "Problem/Body force": "exact",
    "Problem/Exact pressure": "1e5 + sin(2*pi*t) / 1000", "Boundary left/Type": "velocity",
    "Boundary left/Value": "", "Boundary right/Type": "traction", "Scheme/Name": "coupled",
    "Scheme/Order": 3, "Solver/Tolerance": 1e-13, "Output/Forces on": "top",
    "Output/Flow rate through": "left", "Output/Probes": "2, 0.5", "Output/Average from": 0.3013,
    "Checkpoint/Interval": 9, "Time/Time step": 0.004, "Time/End time": 1.3013}


@pytest.mark.thorough
def test_they_are_exact_across_a_resume_with_another_step(solve, tmp_path):
    solve(EMPTY, {**SWING, "Time/End time": 0.7, "Time/Time step": 0.002}, tmp_path, ranks=2)
    result = solve(EMPTY, SWING, tmp_path, options=["--resume"])
    summary = result.summary
    force, probe = summary["force_averages"]["top"], summary["probe_averages"]["0"]
    for found, factor in ((force["fx"], 20), (force["drag"], 8), (probe["ux"], 1 / 4),
                          (summary["flow_rate_averages"]["left"]["flow_rate"], -1 / 6)):
        assert found == pytest.approx({"mean": factor / 2, "rms": abs(factor) / sqrt(2)}, rel=1e-4)
    assert probe["p"]["mean"] == pytest.approx(1e5)
    assert force["averaged_over"] == pytest.approx(1) and not summary["warnings"]
    assert "Mean      left: flow_rate -0.0833" in result.stdout


def test_varying_steps_count_by_their_length(solve):
    result = solve(EMPTY, {**SWING, "Time/CFL": 0.002, "Time/Time step": 0.02})
    times, rates = (result.column("flow_rates", key) for key in ("time", "flow_rate"))
    assert np.mean(np.array(rates)[np.array(times) > 0.3013]) < -1.2 / 12  # so weights matter
    assert result.summary["flow_rate_averages"]["left"]["flow_rate"] == pytest.approx(
        {"mean": -1 / 12, "rms": 1 / 6 / sqrt(2)}, rel=2e-3)


def test_a_small_fluctuation_on_a_large_mean(solve):
    still = {"Problem/Exact velocity": "0; 0", "Output/Average from": 0, "Time/End time": 1,
             "Time/Time step": 0.05}
    found = solve(EMPTY, {**SWING, **still}).summary["probe_averages"]["0"]["p"]
    assert found["rms"] == pytest.approx(1e-3 / sqrt(2), rel=1e-4)


@pytest.mark.thorough
def test_a_probe_that_has_moved_begins_anew(solve, tmp_path):
    case = {**SWING, "Time/Time step": 0.05, "Time/End time": 1}
    solve(EMPTY, {**case, "Time/End time": 0.5}, tmp_path)
    summary = solve(EMPTY, {**case, "Output/Probes": "1, 0.25; 2, 0.5"}, tmp_path,
                    options=["--resume"]).summary
    assert [probe["averaged_over"] for probe in summary["probe_averages"].values()] == (
        pytest.approx([0.5, 1 - 0.3013]))
    assert any("begin at t = 0.5." in warning for warning in summary["warnings"])


def test_the_last_lines_give_the_results(channel):
    result = channel({"Output/Forces on": "top", "Output/Flow rate through": "left"})
    assert "Force     top: drag 1.6, lift 3.2\n" in result.stdout
    assert "Flow rate left: -0.666667 outward, at a pressure of 1.6\n" in result.stdout
    assert "force_averages" not in result.summary
    assert result.summary["errors"]["u_l2_h1"] == result.table("errors")[0]["u_l2_h1"]
