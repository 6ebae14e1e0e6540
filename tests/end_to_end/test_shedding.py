"""A Strouhal number is reported once the flow has settled, and not before."""
import pytest

from ducts import CHANNEL, EMPTY


def swinging_wall(solve, amplitude, **options):
    """The pressure is that of the outlet throughout, so the wall's lift follows it."""
    pressure = f"{amplitude} * sin(4 * pi * t)"
    return solve(EMPTY, {
        **CHANNEL, "Mesh/Cells": 2, "Boundary left/Type": "pressure", "Scheme/Name": "coupled",
        "Boundary left/Value": pressure, "Boundary right/Value": pressure,
        "Boundary right/Type": "pressure", "Output/Forces on": "top", "Time/Time step": 0.02,
        "Time/End time": 3}, **options)


def test_a_settled_lift_has_its_strouhal_number(solve):
    result = swinging_wall(solve, 1)
    assert result.summary["strouhal"] == pytest.approx(2, rel=1e-6)
    assert "Strouhal number 2\n" in result.stdout and not result.summary["warnings"]


@pytest.mark.thorough
def test_a_growing_lift_has_none(solve):
    summary = swinging_wall(solve, "1.5^(2 * t)", ranks=2).summary
    assert "strouhal" not in summary and "last_period" not in summary["forces"]["top"]
    (warning,) = summary["warnings"]
    assert "has not settled" in warning and "grew by 50 %" in warning


@pytest.mark.slow
def test_the_wake_of_a_square(fault):
    summary = fault("square").summary
    assert summary["strouhal"] == pytest.approx(0.1456, abs=2e-4)
    assert not summary["warnings"]


@pytest.mark.slow
def test_a_wake_that_still_grows(fault):
    summary = fault("square-unsettled").summary
    assert "strouhal" not in summary
    assert ["has not settled" in warning for warning in summary["warnings"]] == [True]
