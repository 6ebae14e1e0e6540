"""Units, and a viscosity that follows the shear rate."""
import numpy as np
import pytest

from ducts import CHANNEL, EMPTY, SCHEMES, frame, text, tilted_channel


def blood_in_a_channel(metre, kilogram):
    """With every kind of dimensional input, in the units that have these values of SI's."""
    pascal = kilogram / metre
    resistance = pascal / metre**2  # of a flow in 2D
    carreau = "0.00345 + 0.05255 * (1 + (3.313 * shear_rate)^2)^(-0.3216)"
    return {
        **CHANNEL, "Problem/Viscosity": "", "Mesh/Scale": 0.004 * metre,
        "Problem/Density": 1060 * kilogram / metre**3,
        "Problem/Dynamic viscosity": f"{pascal} * ({carreau})",
        "Problem/Body force": f"0; {-9.81 * metre}", "Boundary left/Profile": "womersley",
        "Boundary left/Value": f"{4e-4 * metre**2} * sin(20 * t)",
        "Boundary right/Type": "windkessel", "Boundary right/Value": 1000 * pascal,
        "Boundary right/Proximal resistance": 1e5 * resistance,
        "Boundary right/Distal resistance": 1e6 * resistance,
        "Boundary right/Capacitance": 1e-7 / resistance,
        "Boundary top/Type": "pressure", "Boundary top/Value": 990 * pascal,
        "Time/Time step": 0.002, "Time/End time": 0.1, "Output/Forces on": "bottom",
        "Output/Probes": text([0.005 * metre, 0.001 * metre]), "Output/Average from": 0}


@pytest.mark.thorough
@pytest.mark.parametrize("name", SCHEMES)
def test_si_and_cgs_agree(solve, name):
    def in_si(metre, kilogram):
        result = solve(EMPTY, {**blood_in_a_channel(metre, kilogram), "Scheme/Name": name,
                               "Scheme/Length": 0.004 * metre})
        pascal = kilogram / metre
        fields = frame(result)[1]
        return [np.array(result.column(table, key)) / unit for table, key, unit in (
            ("probes", "ux", metre), ("probes", "p", pascal), ("forces", "fy", pascal * metre),
            ("forces", "torque_z", pascal * metre**2), ("flow_rates", "flow_rate", metre**2),
            ("flow_rates", "mean_pressure", pascal))] + [
                fields[key] / pascal for key in ("pressure", "tawss", "viscosity", "mean_pressure")]

    for si, cgs in zip(in_si(1, 1), in_si(100, 1000)):
        assert np.abs(cgs - si).max() < 1e-5 * np.abs(si).max()


def test_the_density_is_in_every_pressure_and_force(channel):
    result = channel({"Problem/Viscosity": "", "Problem/Dynamic viscosity": 50,
                      "Problem/Density": 500, "Problem/Exact pressure": "8 * rho * nu * (2 - x)",
                      "Output/Forces on": "top", "Output/Probes": "1, 0.5", "Output/Interval": 1})
    force = result.table("forces")[-1]
    assert (force["fx"], force["drag"]) == pytest.approx((400, 1.6))
    assert result.table("probes")[-1]["p"] == pytest.approx(400)
    assert result.table("errors")[0]["p_linf_l2"] < 1e-3
    points, fields = frame(result, series="walls")
    assert fields["wall_shear_stress"][:, 0] == pytest.approx(200)
    assert fields["pressure"] == pytest.approx(400 * (2 - points[:, 0]), abs=1e-3)


@pytest.mark.thorough(but="0.7-False-more4")
@pytest.mark.parametrize("power, is_cut, more", [
    (0.5, False, {"Problem/Steady": "true"}), (1.6, True, {"Problem/Steady": "true"}),
    (0.6, False, {"Problem/Steady": "true", "Scheme/Degree": 3}),
    *((0.7, name == "coupled", {"Scheme/Name": name}) for name in SCHEMES)])
def test_a_power_law_between_two_pressures(solve, tmp_path, power, is_cut, more):
    """The stress is 2 |y - 1/2|."""
    def speed(distance):
        exponent = 1 + 1 / power
        return 2 ** (1 / power) * (0.5**exponent - distance**exponent) / exponent

    axes = np.array([[np.cos(0.7), np.sin(0.7)], [-np.sin(0.7), np.cos(0.7)]])
    result = solve(EMPTY, {
        **CHANNEL, **tilted_channel(tmp_path, (4, 12), is_cut), **more, "Problem/Viscosity": "",
        "Problem/Dynamic viscosity": f"shear_rate^{power - 1}", "Boundary left/Type": "pressure",
        "Boundary left/Value": 4, "Time/Time step": 0.01, "Time/End time": 2,
        "Output/Flow rate through": "right", "Output/Forces on": "top",
        "Output/Probes": text([1, 0.5] @ axes, [2, 0.25] @ axes)}, ranks=2)
    found = [axes[0] @ [row["ux"], row["uy"]] for row in result.table("probes")[-2:]]
    assert found == pytest.approx([speed(0), speed(0.25)], rel=0.002)
    assert result.summary["flow_rates"]["right"] == pytest.approx(
        speed(0) * (power + 1) / (2 * power + 1), rel=0.002)
    force = result.table("forces")[-1]
    assert axes[0] @ [force["fx"], force["fy"]] == pytest.approx(2, rel=0.002)


@pytest.mark.thorough(but="more0-2")
@pytest.mark.parametrize("more, status", [
    ({"Problem/Viscosity": 1, "Problem/Dynamic viscosity": 1}, 2),
    ({"Problem/Dynamic viscosity": -1}, 2), ({"Problem/Dynamic viscosity": "1 + x"}, 2),
    ({"Problem/Dynamic viscosity": "2 - shear_rate"}, 3)])
def test_a_bad_viscosity_is_named(refused, more, status):
    assert "Problem/Dynamic viscosity" in refused(
        EMPTY, {**CHANNEL, "Problem/Viscosity": "", **more}, status, ranks=2)
