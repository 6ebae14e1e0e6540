import pytest

from support.stability import DOMAINS, VISCOUS_DOMAINS, VISCOUS_STEPS, growth, viscous_growth

SQUARE, DISC = DOMAINS[3], DOMAINS[4]


@pytest.mark.thorough(but="domain0-open-3-False")
@pytest.mark.parametrize("domain, form, s, is_unstable", [
    (SQUARE, "open", 3, False), (SQUARE, "open", 100, True), (DISC, "open", 1, False),
    (DISC, "open", 20, True), (SQUARE, "traction", 1e4, False), (DOMAINS[1], "open", 1e4, False)])
def test_the_warning_follows_the_map(solve, tmp_path, domain, form, s, is_unstable):
    assert (growth(domain, form, 2, 8, s, tmp_path / "run") > 1) == is_unstable
    result = solve("prm/paper/decay.prm", {**domain.overrides(8), "Problem/Boundary type": form,
                                           "Time/Time step": s / 64, "Time/End time": s},
                   options=["--check"])
    assert ("may be unstable" in result.stderr) == is_unstable


@pytest.mark.thorough(but="2-2.5-False")
@pytest.mark.parametrize("alpha, is_outside", [(1, True), (2.5, False)])
@pytest.mark.parametrize("order", [1, 2])
def test_grad_div_energy_falls_where_boundary_correction_fails(solve, order, alpha, is_outside):
    result = solve("prm/paper/decay.prm", {
        **SQUARE.overrides(8), "Problem/Boundary type": "open", "Scheme/Name": "grad-div",
        "Scheme/Order": order, "Scheme/Alpha": alpha, "Output/Energy": "true",
        "Time/Time step": 2, "Time/End time": 20})
    assert ("outside the stability theorem" in result.stdout) == is_outside
    energy = result.column("history", "energy")[order:]
    assert all(later <= earlier * (1 + 1e-9) for earlier, later in zip(energy, energy[1:]))
    assert energy[-1] >= 2 * result.column("history", "kinetic_energy")[-1] * (1 - 1e-3)


@pytest.mark.thorough
@pytest.mark.parametrize("domain", [VISCOUS_DOMAINS[0], DOMAINS[6]], ids=["walls", "free cube"])
@pytest.mark.parametrize("s", VISCOUS_STEPS)
def test_consistent_splitting_chooses_a_stable_extrapolation(tmp_path, domain, s):
    assert viscous_growth(domain, "traction", 4, s, tmp_path / "run") < 1
