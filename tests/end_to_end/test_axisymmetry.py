"""Flows that turn about an axis, with and without swirl."""
from math import cosh, pi, sqrt

import meshio
import numpy as np
import pytest

from support.box_mesh import rotation, write_box

SWIRL = "tests/data/swirl.prm"
EMPTY = "tests/data/empty.prm"
# Poiseuille flow in a pipe of radius 0.5 and length 2, at a mean speed of 1.
PIPE = {"Problem/Axisymmetric": "true", "Problem/Density": 3, "Problem/Viscosity": 0.1,
        "Mesh/Corners": "0, 0; 2, 0.5", "Mesh/Cells": "4, 3", "Boundary top/Type": "no-slip",
        "Boundary left/Type": "flow-rate", "Boundary left/Value": "pi / 4",
        "Boundary right/Type": "windkessel", "Boundary right/Distal resistance": 2,
        "Output/Forces on": "top", "Output/Probes": "1, 0", "Output/Interval": 100}
# Between cylinders of radii 1 and 2, of which the inner one turns.
COUETTE = {"Sweep/Parameter": "", "Sweep/Values": "", "Stability/Modes": 0, "Mesh/Cells": "2, 6",
           "Problem/Reynolds number": 2, "Output/Probes": "1, 1.5"}


def last_frame(result):
    return meshio.read(max(result.directory.glob("solution-*.vtu")))


@pytest.mark.thorough(but="steady")
@pytest.mark.parametrize("name", ["steady", "boundary-correction", "grad-div", "coupled",
                                  "consistent"])
def test_a_pipe_has_the_values_of_the_whole_body(solve, name):
    method = ({"Problem/Steady": "true"} if name == "steady" else
              {"Scheme/Name": name, "Time/Time step": 0.02, "Time/End time": 10})
    result = solve(EMPTY, {**PIPE, **method})
    drop = 32 * 0.3 * 2
    assert result.summary["flow_rates"]["right"] == pytest.approx(pi / 4, rel=1e-5)
    assert result.summary["mean_pressures"] == pytest.approx(
        {"left": pi / 2 + drop, "right": pi / 2}, rel=1e-4)
    force = result.table("forces")[-1]
    assert (force["fx"], force["fy"], force["torque_x"]) == pytest.approx((drop * pi / 4, 0, 0),
                                                                          rel=1e-4)
    assert result.table("probes")[-1]["ux"] == pytest.approx(2, rel=1e-5)
    assert last_frame(result).point_data["wall_shear_stress"].max() == pytest.approx(2.4, rel=1e-3)
    assert not result.summary["warnings"]


@pytest.mark.thorough(but="cubes")
@pytest.mark.parametrize("cells", ["cubes", "triangles"])
def test_a_manufactured_swirl_has_full_order_in_space(solve, tmp_path, cells):
    keys = {"Convergence/Refinements": "1, 2", "Scheme/Name": "coupled", "Scheme/Order": 3,
            "Time/Time step": 0.01, "Time/End time": 0.2}
    if cells == "triangles":
        keys |= {"Mesh/Corners": "", "Mesh/Cells": "", "Mesh/Simplices": "keep",
                 "Mesh/File": write_box(tmp_path / "box.msh", [(0, 1), (0, 0.8)], [3, 3],
                                        rotation(0, 0), ["left", "right", "axis", "top"],
                                        is_cut=True)}
    row = solve(SWIRL, keys).table("errors")[-1]
    assert min(row["u_linf_l2_rate"], row["c_linf_l2_rate"]) > 2.8
    assert min(row["u_l2_h1_rate"], row["p_l2_l2_rate"], row["c_l2_h1_rate"]) > 1.9


@pytest.mark.thorough
@pytest.mark.parametrize("form", ["open", "traction"])
@pytest.mark.parametrize("name, order", [("coupled", 1.9), ("consistent", 1.9), ("grad-div", 1.8)])
def test_and_in_time(solve, name, order, form):
    row = solve(SWIRL, {"Convergence/Time steps": "0.025, 0.0125", "Scheme/Name": name,
                        "Scheme/Degree": 4, "Mesh/Refinements": 1,
                        "Problem/Boundary type": form}).table("errors")[-1]
    assert min(row["u_linf_l2_rate"], row["c_linf_l2_rate"]) > order


@pytest.mark.thorough(but="steady-open")
@pytest.mark.parametrize("form", ["open", "traction"])
@pytest.mark.parametrize("time", ["steady", "unsteady"])
def test_couette_flow_has_its_torque_and_wall_shear(solve, time, form):
    steps = {"Problem/Steady": "false", "Time/Time step": 0.02, "Time/End time": 4,
             "Output/Interval": 4}
    result = solve("prm/benchmarks/taylor-couette.prm",
                   {**COUETTE, "Problem/Boundary type": form, "Problem/Density": 2,
                    **(steps if time == "unsteady" else {})})
    assert result.summary["quantities"]["torque"] == pytest.approx(-16 * pi / 3 * 1.986778,
                                                                   rel=1e-5)
    assert result.table("probes")[-1]["uz"] == pytest.approx((4 / 1.5 - 1.5) / 3, rel=1e-5)
    data = last_frame(result).point_data
    assert data["velocity"][:, 2].max() == pytest.approx(1)
    assert data["wall_shear_stress"][:, 2].min() == pytest.approx(-8 / 3, rel=2e-3)
    assert np.allclose(data["vorticity"][:, 0], -2 / 3, atol=5e-3)
    assert not result.summary["warnings"]


@pytest.mark.thorough
def test_a_thinning_fluid_between_cylinders(solve):
    """The stress falls as 1 / r^2, so with a power of 1/2 the angular speed goes with r^-4."""
    result = solve("prm/benchmarks/taylor-couette.prm",
                   {**COUETTE, "Problem/Reynolds number": "",
                    "Problem/Dynamic viscosity": "shear_rate^-0.5"})
    assert result.table("probes")[-1]["uz"] == pytest.approx(1.5 * (16 / 1.5**4 - 1) / 15, rel=1e-4)
    assert result.summary["quantities"]["torque"] == pytest.approx(
        -2 * pi * sqrt(64 / 15) * 1.986778, rel=1e-4)


@pytest.mark.thorough
def test_taylor_vortices_begin_at_the_known_speed(solve):
    summary = solve("prm/benchmarks/taylor-couette.prm", {"Mesh/Cells": "5, 4"}, ranks=2).summary
    assert summary["critical_value"] == pytest.approx(68.1863, rel=1e-3)
    assert all("unstable" in warning for warning in summary["warnings"])


@pytest.mark.thorough(but="true")
@pytest.mark.parametrize("steady", ["true", "false"])
def test_brinkman_flow(solve, steady):
    result = solve(EMPTY, {
        "Problem/Steady": steady, "Problem/Viscosity": 0.5, "Problem/Resistance": 8,
        "Problem/Body force": "4; 0", "Mesh/Corners": "0, -1; 1, 1", "Mesh/Cells": "2, 16",
        "Boundary left/Type": "periodic", "Boundary right/Type": "periodic",
        "Boundary top/Type": "no-slip", "Boundary bottom/Type": "no-slip", "Time/Time step": 0.02,
        "Time/End time": 2, "Output/Interval": 0, "Quantity u/Value": "ux(0.5, 0.75)"})
    assert result.summary["quantities"]["u"] == pytest.approx((1 - cosh(3) / cosh(4)) / 2, rel=2e-4)


@pytest.mark.thorough(but="crosses")
@pytest.mark.parametrize("keys, words", [
    ({"Mesh/Corners": "0, -0.25; 2, 0.5"}, "-0.25) has a negative radius"),
    ({"Mesh/Displacement": "0; 0.1"}, "off the axis"),
    ({"Mesh/Corners": "0, 0, 0; 1, 1, 1", "Mesh/Cells": 1}, "the problem is 3D"),
    ({"Boundary bottom/Type": "no-slip"}, "is the axis"),
    ({"Problem/Axisymmetric": "false", "Problem/Swirl": "true"}, "needs Axisymmetric"),
    ({"Quantity q/Value": "torque_z(top)"}, "no torque_z"),
    ({"Quantity q/Value": "uz(1, 0.2)"}, "no uz"),
    ({"Scalar c/Values": "bottom: 1"}, "is the axis"),
], ids=["crosses", "moved", "3D", "wall", "swirl", "torque", "uz", "scalar"])
def test_bad_input(refused, keys, words):
    assert words in refused(EMPTY, {**PIPE, **keys})
