"""The files in prm/examples, against what is known of their flows."""
from math import cos, exp, pi, sin

import pytest

from support.runs import PRM, own_mesh


def pulsatile(y, t, nu=0.005, omega=2 * pi):
    total = 0
    for n in range(1, 400, 2):
        a = nu * (n * pi) ** 2
        swing = a * sin(omega * t) - omega * cos(omega * t) + omega * exp(-a * t)
        total += 4 / (n * pi) * sin(n * pi * y) * swing / (a * a + omega * omega)
    return total


@pytest.mark.thorough
def test_pulsatile_channel(solve, scheme):
    rows = solve("prm/examples/pulsatile-channel.prm", scheme).table("probes")
    for probe, y in enumerate((0.5, 0.1, 0.03, 0.5, 0.1)):
        pairs = [(row["ux"], pulsatile(y, row["time"])) for row in rows if row["probe"] == probe]
        peak = max(abs(exact) for _, exact in pairs)
        assert max(abs(u - exact) for u, exact in pairs) < 0.005 * peak, f"probe {probe}"


@pytest.mark.thorough
def test_pipe(solve, scheme):
    coarse = {**scheme, "Mesh/Cells": 1}
    result = solve("prm/examples/pipe.prm", coarse, ranks=2)
    rate = pi * 0.5**4 * 3.2 / (8 * 0.1 * 2)
    assert result.summary["status"] == "steady"
    assert result.summary["flow_rates"] == pytest.approx({"inlet": -rate, "outlet": rate}, rel=1e-3)
    assert result.table("forces")[-1]["fz"] == pytest.approx(3.2 * pi * 0.5**2, rel=1e-3)
    centre, wall = result.table("probes")[-2:]
    assert (centre["uz"], centre["p"], wall["p"]) == pytest.approx((1, 1.6, 2.4), rel=2e-3)

    raised = solve("prm/examples/pipe.prm",
                   {**coarse, "Problem/Constants": "outlet = 100, drop = 3.2"}, ranks=2)
    for before, after in zip((centre, wall), raised.table("probes")[-2:]):
        assert after["p"] - before["p"] == pytest.approx(100, abs=1e-3)
        assert after["uz"] == pytest.approx(before["uz"], abs=1e-3)


@pytest.mark.thorough
def test_vortex_leaves_without_gaining_energy(solve, scheme):
    result = solve("prm/examples/vortex-outflow.prm", scheme, ranks=2)
    energy = result.column("history", "kinetic_energy")
    assert min(result.column("probes", "ux")) < -1  # real backflow
    assert max(energy) < 1.05 * energy[0]
    assert energy[-1] < 0.5 * energy[0]


@pytest.mark.thorough
def test_that_vortex_needs_the_outflow_condition(solve, refused):
    unguarded = {"Boundary right/Backflow": "none", "Output/Interval": 0}
    energy = solve("prm/examples/vortex-outflow.prm", unguarded, ranks=2).column(
        "history", "kinetic_energy")
    assert max(energy) > 1.3 * energy[0]
    message = refused("prm/examples/vortex-outflow.prm",
                      {**unguarded, "Scheme/Divergence penalty": "off"}, 3, ranks=2)
    assert "diverged" in message and "Boundary right/Backflow = directional" in message


@pytest.mark.thorough
def test_branching_channel(solve):
    summary = solve("prm/examples/branching-channel.prm", ranks=2).summary
    rates = summary["flow_rates"]
    assert summary["status"] == "steady"
    assert rates["inlet"] == pytest.approx(-1, abs=1e-9)
    assert rates["upper"] + rates["lower"] == pytest.approx(1, abs=1e-6)
    assert rates["upper"] > rates["lower"] + 0.05
    even = solve("prm/examples/branching-channel.prm", {"Boundary lower/Value": 0}).summary
    assert even["flow_rates"]["upper"] == pytest.approx(0.5, abs=1e-3)


@pytest.mark.thorough
def test_heated_pipe(solve):
    summary = solve("prm/examples/heated-pipe.prm").summary
    found = summary["quantities"]
    assert found["watts"] == pytest.approx(
        995 * 4180 * 3e-7 * (found["outlet_temperature"] - 20), rel=1e-3)
    # Graetz's first term, for a viscosity that stays as it is.
    graetz = 60 - 40 * 0.819 * exp(-3.657 * pi * 0.62 * 0.3 / (995 * 4180 * 3e-7))
    assert graetz < found["outlet_temperature"] < graetz + 1
    assert not summary["warnings"]


@pytest.mark.thorough
def test_t_mixer(solve):
    summary = solve("prm/examples/t-mixer.prm", {"Mesh/Refinements": 1}, ranks=2).summary
    left = {name: scalar["fluxes"]["outlet"] for name, scalar in summary["scalars"].items()}
    assert (left["A"] + left["product"], left["B"] + left["product"]) == pytest.approx(
        (1e-7, 1e-7), rel=1e-4)
    assert left["product"] > 1e-8 and not summary["warnings"]


@pytest.mark.thorough
def test_residence_time(solve):
    found = solve("prm/examples/residence-time.prm", {"Solver/Tolerance": 1e-5},
                  ranks=2).summary["quantities"]
    assert found["age_at_outlets"] == pytest.approx(found["volume_over_flow_rate"], rel=1e-3)


@pytest.mark.thorough
def test_cylinder_sheds_vortices(solve):
    summary = solve("prm/examples/cylinder.prm", {"Output/Interval": 0}, ranks=2).summary
    assert summary["strouhal"] == pytest.approx(0.30184, rel=0.01)
    assert not summary["warnings"]


@pytest.mark.thorough(but="examples/vessel.prm")
@pytest.mark.parametrize("path", [path for path in sorted(PRM.glob("*/*.prm"))
                                  if path.name != "decay.prm"],
                         ids=lambda path: str(path.relative_to(PRM)))
def test_every_file_passes_the_check(solve, tmp_path, path):
    result = solve(path, own_mesh(path, tmp_path, "-clscale", 2), options=["--check"])
    assert "Unknowns" in result.stdout and "Boundary" in result.stdout
    assert not result.directory.exists()


@pytest.mark.thorough
@pytest.mark.parametrize("end", [0.1, pytest.param(2.4, marks=pytest.mark.slow)])
def test_vessel(solve, end):
    """The outlets' impedances are far above the vessel's, and in a ratio of about 8 to 15."""
    summary = solve("prm/examples/vessel.prm", {"Time/End time": end, "Output/Average from": 0},
                    ranks=2).summary
    rates = summary["flow_rates"]
    assert not summary["warnings"]
    assert rates["upper"] + rates["lower"] == pytest.approx(-rates["inlet"], rel=2e-3)
    assert rates["upper"] / rates["lower"] == pytest.approx(15 / 8, rel=0.1)
