"""Signals, kills, full disks and other runs."""
import os
import random
import resource
import signal
import time

import pytest

from resuming import (ENDLESS, UNSTEADY, assert_same, checkpoints, frames, rank_ids, running,
                      wait_for)
from support.runs import SCHEMES, Result


def assert_goes_on(solve, directory, overrides):
    """A little past where it stopped."""
    reached = Result(directory, 0, "", "").column("history", "time")
    longer = {**overrides, "Time/End time": round(max(reached, default=0) + 0.1, 6)}
    assert_same(solve(UNSTEADY, longer, directory=directory, options=["--resume"]),
                solve(UNSTEADY, longer))


@pytest.mark.thorough(but="boundary-correction-15-1-program")
@pytest.mark.parametrize("number, ranks, target", [
    (signal.SIGTERM, 1, "program"), (signal.SIGINT, 1, "program"),
    (signal.SIGUSR1, 2, "program"), (signal.SIGTERM, 2, "one rank")])
def test_a_signal_stops_with_a_checkpoint(solve, tmp_path, scheme, number, ranks, target):
    case = {**ENDLESS, **scheme, "Checkpoint/Interval": 0}
    with running(tmp_path, case, ranks) as process:
        time.sleep(0.02)
        os.kill(process.pid if target == "program" else rank_ids(process)[-1], number)
        assert process.wait(120) == 4
    assert Result(tmp_path, 4, "", "").summary["status"] == "stopped"
    assert_goes_on(solve, tmp_path, case)


@pytest.mark.thorough(but="boundary-correction")
def test_the_wall_time_limit(solve, scheme):
    case = {**ENDLESS, **scheme}
    result = solve(UNSTEADY, {**case, "Checkpoint/Wall time limit": 0.5}, ranks=2, check=False)
    assert result.status == 4 and "wall time limit" in result.stdout
    assert_goes_on(solve, result.directory, case)


@pytest.mark.thorough
@pytest.mark.parametrize("options", [[], ["--resume"]])
def test_two_runs_cannot_share_a_directory(refused, tmp_path, options):
    with running(tmp_path, ENDLESS) as process:
        assert "another run" in refused(UNSTEADY, directory=tmp_path, options=options, ranks=2)
        assert process.poll() is None and not (tmp_path / "earlier").exists()


@pytest.mark.thorough
def test_the_output_can_be_read_during_the_run(tmp_path):
    result = Result(tmp_path, 0, "", "")
    with running(tmp_path, {"Time/End time": 1e5}, ranks=2) as process:
        wait_for((tmp_path / "solution.pvd").exists, process)
        while len(frames(result)) < 50 or (tmp_path / "history.csv").stat().st_size < 1000:
            # What follows the last line end may be a write that is under way.
            *lines, _ = (tmp_path / "history.csv").read_text().split("\n")
            assert lines and all(line.count(",") == 7 for line in lines)
            assert process.poll() is None


@pytest.mark.thorough
@pytest.mark.parametrize("victim", ["checkpoints/checkpoint-000004.bin", "solution.pvd"])
def test_a_full_disk(solve, refused, reference, scheme, victim):
    directory = solve(UNSTEADY, {**scheme, "Time/End time": 0.3}).directory
    good = checkpoints(directory)[-1].read_bytes()
    (directory / f"{victim}.part").symlink_to("/dev/full")
    message = refused(UNSTEADY, scheme, 3, directory=directory, options=["--resume"], ranks=2)
    assert victim in message and "No space left" in message
    assert checkpoints(directory)[-1].read_bytes() == good
    assert_same(solve(UNSTEADY, scheme, directory=directory, options=["--resume"]),
                reference(UNSTEADY, scheme))


@pytest.mark.thorough
def test_a_table_that_cannot_grow_keeps_whole_rows(solve, tmp_path):
    with running(tmp_path, ENDLESS) as process:
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (200_000, 200_000))
        assert process.wait(120) == 3
        assert "forces.csv" in process.stderr.read()
    assert (tmp_path / "forces.csv").read_text().endswith("\n")
    assert_goes_on(solve, tmp_path, ENDLESS)


@pytest.mark.thorough
def test_a_failed_write_on_one_rank_stops_them_all(tmp_path):
    with running(tmp_path, {"Time/End time": 1e5}, ranks=2) as process:
        resource.prlimit(max(rank_ids(process)), resource.RLIMIT_FSIZE, (100, 100))
        assert process.wait(120) == 3
        assert process.stderr.read().count("Error: cannot write") == 1


def survive_kills(solve, tmp_path, seeds):
    """Returns how many of the kills fell in the middle of a checkpoint."""
    cases = [{"Scheme/Name": name, "Time/End time": 2, "Mesh/Refinements": 1,
              "Checkpoint/Interval": 0.02} for name in SCHEMES]
    straight = [solve(UNSTEADY, case) for case in cases]
    interrupted = 0
    for seed in seeds:
        chance, directory, case = random.Random(seed), tmp_path / f"kill-{seed}", cases[seed % 2]
        ranks, number = chance.choice([1, 1, 2]), chance.randrange(50)

        def drafts():
            return list((directory / "checkpoints").glob("*.part"))

        with running(directory, {**case, "Time/End time": 1e5}, ranks) as process:
            victim = process.pid if ranks == 1 else rank_ids(process)[0]
            wait_for(lambda: any(int(path.stem[-6:]) >= number for path in checkpoints(directory)),
                     process, 0)
            if chance.random() < 0.5:
                wait_for(drafts, process, 0)
            else:
                time.sleep(0.003 * chance.random())
            os.kill(victim, signal.SIGKILL)
            assert process.wait(120) != 0
        interrupted += bool(drafts())
        if int(checkpoints(directory)[-1].stem[-6:]) > 100:  # a stall let it pass the end time
            assert_goes_on(solve, directory, case)
        else:
            assert_same(solve(UNSTEADY, case, directory=directory, options=["--resume"],
                              ranks=chance.choice([1, 2])), straight[seed % 2])
    return interrupted


@pytest.mark.thorough
def test_a_few_kills(solve, tmp_path):
    survive_kills(solve, tmp_path, range(6))


@pytest.mark.slow
def test_a_hundred_kills(solve, tmp_path):
    interrupted = survive_kills(solve, tmp_path, range(100))
    print(f"{interrupted} kills fell in the middle of a checkpoint")
    assert interrupted >= 10


@pytest.mark.thorough
def test_memory_is_flat_over_10000_steps(solve, scheme):
    short, long = (solve(UNSTEADY, {**scheme, "Time/End time": 0.02 * steps, "Output/Interval": 5,
                                    "Checkpoint/Interval": 5}).summary for steps in (1000, 11000))
    assert long["steps"] == 11000
    assert long["peak_memory_bytes"] - short["peak_memory_bytes"] < 2e6
