"""Windkessels."""
from math import log2, pi

import numpy as np
import pytest

from ducts import CHANNEL, EMPTY, SCHEMES, tilted_channel, tilted_pipe

PROXIMAL, CAPACITANCE, DISTAL, VENOUS = 20, 0.002, 200, 30


def windkessel(boundary, **keys):
    return {f"Boundary {boundary}/{key.replace('_', ' ')}": value
            for key, value in {"Type": "windkessel", "Backflow": "none", **keys}.items()}


def periodic_pressure(time, proximal=PROXIMAL):
    """Under a flow of 1 - cos(2 pi t)."""
    impedance = proximal + DISTAL / (1 + 2j * pi * DISTAL * CAPACITANCE)
    return VENOUS + proximal + DISTAL - (impedance * np.exp(2j * pi * time)).real


def pulsed(inlet, outlet):
    """The pressure is periodic from the start."""
    return {**windkessel(outlet, Value=VENOUS, Proximal_resistance=PROXIMAL,
                         Distal_resistance=DISTAL, Capacitance=CAPACITANCE,
                         Initial_pressure=periodic_pressure(0, 0)),
            f"Boundary {inlet}/Type": "flow-rate", f"Boundary {inlet}/Value": "1 - cos(2*pi*t)",
            "Problem/Density": 2, "Problem/Viscosity": 0.1, "Time/End time": 1,
            "Output/Interval": 0, "Output/Flow rate through": outlet}


def pressure_error(result):
    rows = result.table("flow_rates")
    return max(abs(row["mean_pressure"] / periodic_pressure(row["time"]) - 1) for row in rows)


@pytest.mark.thorough(but="False-1-standard")
@pytest.mark.parametrize("name", [*SCHEMES, "rotational", "standard"])
@pytest.mark.parametrize("is_cut, ranks", [(False, 1), (True, 2)])
def test_the_periodic_pressure(solve, tmp_path, name, is_cut, ranks):
    assert pressure_error(solve(EMPTY, {
        **CHANNEL, **tilted_channel(tmp_path, (6, 4), is_cut), **pulsed("left", "right"),
        "Scheme/Name": name, "Time/Time step": 0.002}, ranks=ranks)) < 1e-3


@pytest.mark.thorough
def test_the_periodic_pressure_in_a_pipe(solve, tmp_path):
    assert pressure_error(solve(EMPTY, {
        **tilted_pipe(tmp_path, False), **pulsed("inlet", "outlet"),
        "Time/Time step": 0.002, "Mesh/Refinements": 1}, ranks=2)) < 1e-3


@pytest.mark.thorough
@pytest.mark.parametrize("name, order", [
    ("boundary-correction", 2), ("grad-div", 2), ("consistent", 3), ("coupled", 1), ("coupled", 4)])
def test_the_order_is_kept(solve, name, order):
    case = {**CHANNEL, **pulsed("left", "right"), "Scheme/Name": name, "Scheme/Order": order,
            "Scheme/Splitting tolerance": 0, "Solver/Tolerance": 1e-11, "Time/End time": 1.6}
    pressures = [solve(EMPTY, {**case, "Time/Time step": step}).summary["mean_pressures"]["right"]
                 for step in (0.02, 0.01, 0.005)]
    first, second = np.diff(pressures)
    assert log2(first / second) > order - 0.2


FORK = "prm/examples/branching-channel.prm"


def forked(resistance):
    return {"Mesh/Refinements": 0, "Problem/Viscosity": 0.1, "Output/Interval": 0,
            "Scheme/Length": 6, "Boundary inlet/Type": "flow-rate",
            "Boundary inlet/Value": "min(t, 1)",
            **windkessel("upper", Value=0, Proximal_resistance=resistance),
            **windkessel("lower", Value=0, Distal_resistance=3 * resistance)}


@pytest.mark.thorough(but="100000.0-steady")
@pytest.mark.parametrize("more", [
    *({"Scheme/Name": name, "Scheme/Splitting tolerance": 0} for name in SCHEMES), {},
    {"Problem/Steady": "true"}], ids=[*SCHEMES, "default", "steady"])
@pytest.mark.parametrize("resistance", [1e5, 1e9])
def test_two_outlets_share_a_flow(solve, more, resistance):
    """A branch's own resistance is about 10."""
    result = solve(FORK, {**forked(resistance), **more, "Time/End time": 3}, ranks=2)
    summary = result.summary
    assert not summary["warnings"]
    assert summary["flow_rates"] == pytest.approx(
        {"inlet": -1, "upper": 0.75, "lower": 0.25}, rel=1e-3)
    assert summary["mean_pressures"]["lower"] == pytest.approx(0.75 * resistance, rel=1e-3)


@pytest.mark.thorough(but="boundary-correction")
@pytest.mark.parametrize("name", SCHEMES)
def test_a_resistance_adds_to_the_channel(solve, name):
    """Its own is 12 nu L = 2.4."""
    summary = solve(EMPTY, {
        **CHANNEL, "Boundary left/Type": "pressure", "Boundary left/Value": 7, "Scheme/Name": name,
        **windkessel("right", Value=1, Proximal_resistance=0.6, Distal_resistance=3,
                     Capacitance=0.1),
        "Time/Time step": 0.05, "Time/End time": 20}).summary
    assert summary["flow_rates"]["right"] == pytest.approx(1, rel=1e-4)


@pytest.mark.thorough(but="Proximal resistance--1")
@pytest.mark.parametrize("key, value", [("Capacitance", 1), ("Initial pressure", 1),
                                        ("Proximal resistance", -1), ("Theta", 0.5)])
def test_keys_without_effect_are_refused(refused, key, value):
    key = f"Boundary right/{key}"
    assert key in refused(EMPTY, {**CHANNEL, **windkessel("right"), key: value})
