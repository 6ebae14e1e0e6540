"""A run that is wrong says so, and one that is right does not."""
import re

import numpy as np
import pytest

from support.box_mesh import rotation, write_box
from support.runs import SCHEMES

OFF = {"Scheme/Divergence penalty": "off"}
# Without it the solver's errors seed the pipe's instability, and it runs otherwise on each machine.
DISTURBED = {"Problem/Initial velocity": "1e-3 * sin(900*x + 1700*y + 300*z + 1);"
                                         "1e-3 * sin(1300*x - 700*y + 500*z + 2); 0"}
SPLIT = {"Scheme/Splitting tolerance": 0}


@pytest.fixture
def fault(fault):
    """With no step solved again, so that there is something to warn of."""
    return lambda name, overrides={}, **options: fault(name, {**SPLIT, **overrides}, **options)


def only_warning(result):
    (warning,) = result.summary["warnings"]
    assert result.stderr.count(warning) == 1 and warning in result.stdout.splitlines()[-1]
    return warning


def advised_step(warning):
    return float(re.search(r"Time/Time step to (\S+)", warning)[1])


def test_the_mass_defect_is_the_net_flow_over_the_flow_through(fault):
    result = fault("narrow-channel", ranks=2)
    inflow, outflow = (np.array(result.column("flow_rates", "flow_rate", boundary=side))
                       for side in ("left", "right"))
    assert result.column("history", "mass_defect") == pytest.approx(outflow / -inflow - 1, abs=1e-6)


@pytest.mark.thorough
@pytest.mark.parametrize("name, pressure", [("narrow-channel", 0.024),
                                            ("narrow-channel-steady", 2.4e-4)])
def test_a_narrow_channel_warns_and_its_advice_gives_the_right_answer(fault, name, pressure):
    result = fault(name)
    assert result.summary["status"] == "finished"
    step = advised_step(only_warning(result))

    mended = fault(name, {"Time/Time step": step, "Time/End time": 300 * step})
    rates = mended.summary["flow_rates"]
    assert rates["right"] == pytest.approx(-rates["left"], rel=1e-4)
    assert mended.table("probes")[-2]["p"] == pytest.approx(pressure, rel=1e-3)
    assert mended.summary["warnings"] == []


def test_fluid_that_vanishes_between_two_given_velocities_is_noticed(fault):
    result = fault("narrow-channel-steady", {
        "Boundary right/Type": "velocity", "Boundary right/Value": "6e-5*(y/50e-6)*(1-y/50e-6); 0",
        "Time/End time": 600, "Time/Steady tolerance": 1e-3})
    assert max(map(abs, result.column("history", "mass_defect"))) < 1e-12
    assert result.table("probes")[-1]["ux"] < 0.9 * 1.5e-5
    assert result.summary["status"] == "finished" and "mass" in result.summary["warnings"][0]


def test_a_closed_domain_that_fluid_enters_is_never_steady(channel):
    result = channel({"Boundary right/Type": "no-slip", "Time/End time": 30,
                      "Time/Steady tolerance": 1e-3})
    assert result.summary["status"] == "finished" and "closed" in result.summary["warnings"][0]


@pytest.mark.thorough(but="3")
@pytest.mark.parametrize("start", [0, 3])
def test_a_sudden_start_alone_gets_no_warning(fault, start):
    result = fault("sealed-region", {"Boundary in1/Value": f"6*y*(1-y) * (t > {start}); 0"})
    assert max(map(abs, result.column("history", "mass_defect"))) > 0.9
    assert result.summary["warnings"] == [] and "Warning" not in result.stderr


def test_a_run_that_ends_within_its_sudden_start_warns(fault):
    assert "sudden start" in only_warning(fault("sealed-region", {"Time/End time": 0.1}))


@pytest.mark.thorough
def test_warnings_survive_a_resume(fault):
    saving = {"Checkpoint/Interval": 0.5}
    first = fault("narrow-channel", saving)
    warning = only_warning(first)
    resumed = fault("narrow-channel", {**saving, "Time/End time": 1.1}, directory=first.directory,
                    options=["--resume"], ranks=2)
    assert resumed.summary["warnings"] == [warning] and warning in resumed.stdout


@pytest.mark.thorough(but="1")
@pytest.mark.parametrize("ranks", [1, 3])
def test_a_uniform_inlet_says_what_it_delivers(fault, ranks):
    warning = only_warning(fault("uniform-inlet", ranks=ranks))
    assert all(word in warning for word in ('"inlet"', "0.750", "0.785"))


@pytest.mark.thorough
def test_a_sliding_lid_delivers_what_it_should(solve):
    result = solve("prm/benchmarks/cavity.prm", options=["--check"])
    assert "Warning" not in result.stderr


@pytest.mark.thorough(but="reversing-outlet-overrides2-place2-0.005")
@pytest.mark.parametrize("name, overrides, place, reach", [
    ("cylinder-5000", {}, (0.2, 0.2), 0.1), ("cylinder-100000", {}, (0.2, 0.2), 0.1),
    ("reversing-outlet", OFF, (0.04, 0.004), 0.005),
    ("pulsatile-pipe", {**OFF, **DISTURBED}, (0, 0, 0.01), 0.011),
    ("vortex-1600", OFF, (1.57, 1.57, 1.57), 2.8)])
def test_divergence_is_noticed_early_and_located(fault, name, overrides, place, reach):
    result = fault(name, overrides, check=False, ranks=2)
    (message,) = [line for line in result.stderr.splitlines() if line.startswith("Error")]
    assert result.status == 3 and not (result.directory / "summary.json").exists()
    assert "diverged" in message and "Scheme/Divergence penalty = auto" in message
    origin = [float(x) for x in re.search(r"began near \((.*?)\)", message)[1].split(",")]
    assert np.linalg.norm(np.subtract(origin, place)) < reach
    assert max(result.column("history", "cfl")) < 30
    # The last step may be an explosion.
    energy = result.column("history", "kinetic_energy")
    assert energy[-2] < 2 * max(energy[:len(energy) * 3 // 4])


@pytest.mark.thorough(but="3")
@pytest.mark.parametrize("end", [3, 4, 4.5, 5])
def test_a_run_that_ends_while_it_diverges_says_so(fault, end):
    result = fault("vortex-1600", {**OFF, "Time/End time": end}, check=False)
    assert result.status == 3 or result.summary["warnings"]


@pytest.mark.thorough
@pytest.mark.parametrize("name", SCHEMES)
@pytest.mark.parametrize("viscosity", [1, 0.01])
@pytest.mark.parametrize("inflow", ["1", "0.2 + 0.8 * sin(t)^2", "max(t - 1, 0) / 2"])
def test_a_jet_through_a_sharp_throat_is_no_divergence(solve, tmp_path, name, viscosity, inflow):
    """It is rough at the corners, and ten times as fast as the inflow."""
    mesh = write_box(tmp_path / "throat.msh", [(0, 5), (0, 1)], (20, 20), rotation(0, 0),
                     ["inlet", "outlet", "wall", "wall"],
                     is_solid=lambda cell: 8 <= cell[0] < 12 and cell[1] >= 2)
    result = solve("tests/data/empty.prm", {
        "Mesh/File": mesh, "Scheme/Name": name, "Problem/Viscosity": viscosity,
        "Boundary inlet/Type": "velocity", "Boundary inlet/Value": f"6*y*(1-y) * ({inflow}); 0",
        "Boundary outlet/Type": "outflow", "Boundary wall/Type": "no-slip",
        "Boundary 0/Type": "no-slip", "Time/Time step": 0.01, "Time/End time": 3,
        "Output/Probes": "2.5, 0.05"})
    assert max(result.column("probes", "ux")) > 2 * 1.5


@pytest.mark.thorough
def test_a_loss_like_the_steps_own_error_passes_unless_a_tolerance_is_set(fault):
    default, strict = (fault("vortex-1600", {"Mesh/Refinements": 4, "Time/End time": 7, **more},
                             ranks=2).summary
                       for more in ({}, {"Scheme/Splitting tolerance": 0.002}))
    assert default["coupled_steps"] == 0 < strict["coupled_steps"]
    assert default["kinetic_energy"] == pytest.approx(strict["kinetic_energy"], rel=4 * 0.002)
