import numpy as np
import pytest

from resuming import UNSTEADY, frames

# Data that are straight in time leave the step to the flow.
STRAIGHT = {"Boundary left/Value": "4 * y * (1 - y) * (0.2 + t / 3); 0", "Boundary right/Value": 0,
            "Boundary top/Value": "0; 0", "Problem/Initial velocity": "0.8 * y * (1 - y); 0"}
ADAPTIVE = {**STRAIGHT, "Time/CFL": 0.1, "Time/Time step": 0.05, "Time/End time": 3.01,
            "Output/Interval": 0.25}


@pytest.mark.thorough(but="boundary-correction")
def test_steps_follow_the_flow_and_land_on_output_times(solve, scheme):
    result = solve(UNSTEADY, {**ADAPTIVE, **scheme}, ranks=2)
    steps = np.array(result.column("history", "time_step"))
    assert frames(result)[:12] == [0.25 * n for n in range(12)] and frames(result)[-1] == 3.01
    assert result.column("history", "time")[-1] == 3.01
    assert steps[20:].max() > 1.5 * steps[20:].min() and steps.max() <= 0.05 + 1e-12
    assert max(steps[1:] / steps[:-1]) < 1.2001
    assert 0.09 < max(result.column("history", "cfl")) < 0.13


@pytest.mark.thorough
def test_landing_does_not_jolt_the_pressure(solve, scheme):
    """The error of an exact solution changes no faster than it does on equal steps."""
    case = {**scheme, "Problem/Test case": "manufactured", "Problem/Reynolds number": 1,
            "Mesh/Refinements": 4, "Output/Probes": "0.5, 0.25", "Time/End time": 2.003,
            "Output/Interval": 0.13}

    def errors(overrides):
        result = solve("tests/data/empty.prm", {**case, **overrides})
        time, p = (np.array(result.column("probes", key)) for key in ("time", "p"))
        return p - np.sin(time + 0.25), max(result.column("history", "time_step"))

    adaptive, longest = errors({"Time/CFL": 0.2, "Time/Time step": 0.1})
    even, _ = errors({"Time/Time step": longest})
    assert abs(adaptive).max() < 1.2 * abs(even).max()
    assert abs(np.diff(adaptive)).max() < 1.2 * abs(np.diff(even)).max()


@pytest.mark.thorough
def test_a_failed_step_is_retried_shorter(solve, refused, scheme):
    hard = {**STRAIGHT, **scheme, "Time/Time step": 0.5, "Time/End time": 4, "Output/Interval": 0,
            "Solver/Max iterations": 8, "Solver/Tolerance": 1e-8}
    assert "did not converge" in refused(UNSTEADY, hard, 3)
    result = solve(UNSTEADY, {**hard, "Time/CFL": 100}, ranks=2)
    assert "retrying" in result.stdout
    assert sum(result.column("history", "time_step")) == pytest.approx(4)


@pytest.mark.thorough
def test_it_gives_up_when_no_step_helps(refused):
    hopeless = {"Time/CFL": 1, "Boundary right/Value": "sqrt(0.3 - t)"}
    assert "step " in refused(UNSTEADY, hopeless, 3, ranks=2)
