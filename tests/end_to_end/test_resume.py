import shutil
import struct
import zlib

import pytest

from resuming import UNSTEADY, assert_same, checkpoints, frames
from support.runs import NO_SAFEGUARDS, ROOT


@pytest.fixture
def resume(solve):
    return lambda earlier, overrides=None, **options: solve(
        UNSTEADY, overrides, directory=earlier.directory, options=["--resume"], **options)


@pytest.mark.thorough(but="boundary-correction-1-3")
@pytest.mark.parametrize("before, after", [(1, 3), (3, 2), (2, 1)])
def test_a_longer_run_on_other_ranks_matches_a_straight_one(solve, resume, reference, scheme,
                                                            before, after):
    first = solve(UNSTEADY, {**scheme, "Time/End time": 0.46}, ranks=before)
    assert frames(first) == [0, 0.2, 0.4, 0.46]
    assert_same(resume(first, scheme, ranks=after), reference(UNSTEADY, scheme))
    assert len(checkpoints(first.directory)) == 2


@pytest.mark.thorough
def test_adaptive_steps_resume(solve, resume, scheme):
    adaptive = {**scheme, "Time/CFL": 0.05}
    first = solve(UNSTEADY, {**adaptive, "Checkpoint/Interval": 0.6}, ranks=2)
    checkpoints(first.directory)[-1].unlink()  # the steps look ahead, so both need one End time
    resumed = resume(first, adaptive)
    assert "t = 0.6" in resumed.stdout
    assert_same(resumed, solve(UNSTEADY, adaptive))


@pytest.mark.thorough
def test_3d(solve):
    case = {"Problem/Test case": "manufactured", "Problem/Dimension": 3, "Mesh/Refinements": 1,
            "Mesh/Refine near": "top", "Problem/Viscosity": 1, "Time/End time": 0.05,
            "Checkpoint/Interval": 1}
    prm = "tests/data/empty.prm"
    first = solve(prm, {**case, "Time/End time": 0.02}, ranks=3)
    resumed = solve(prm, case, directory=first.directory, options=["--resume"], ranks=2)
    assert resumed.table("errors") == [pytest.approx(solve(prm, case).table("errors")[0], rel=1e-4)]


@pytest.mark.thorough
def test_a_study_goes_on_where_it_stopped(solve):
    prm, case = "prm/paper/grad-div-re-1.prm", {"Mesh/Refinements": 2,
                                                "Convergence/Time steps": "0.5, 0.25"}
    hurried = {**case, "Checkpoint/Wall time limit": 1e-9}
    result, launches = solve(prm, hurried, check=False), 1
    while result.status == 4 and launches < 10:
        result = solve(prm, hurried, directory=result.directory, options=["--resume"], check=False)
        launches += 1
    assert (result.status, launches) == (0, 5)
    assert result.table("errors") == [pytest.approx(row, rel=1e-5)
                                      for row in solve(prm, case).table("errors")]


@pytest.mark.thorough
def test_a_new_time_step_is_honoured(solve, resume, scheme):
    first = solve(UNSTEADY, {**scheme, "Time/End time": 0.4})
    resumed = resume(first, {**scheme, "Time/Time step": 0.01})
    assert resumed.column("history", "time_step") == pytest.approx([0.02] * 20 + [0.01] * 60)
    fine = solve(UNSTEADY, {**scheme, "Time/Time step": 0.01})
    assert resumed.table("probes")[-2] == pytest.approx(fine.table("probes")[-2], abs=0.01)


@pytest.mark.thorough
def test_a_finished_run_resumes_to_itself(solve, resume):
    assert_same(resume(solve(UNSTEADY)), solve(UNSTEADY))


@pytest.mark.thorough(but="change0-words0")
@pytest.mark.parametrize("change, words", [
    ({"Scheme/Name": "grad-div"}, ["Scheme/Name", "boundary-correction", "grad-div"]),
    ({"Scheme/Order": 1}, ["Scheme/Order"]),
    ({"Scheme/Degree": 3}, ["Scheme/Degree", "2", "3"]),
    ({"Mesh/Refinements": 1}, ["mesh has changed", "36 cells"]),
    ({"Mesh/Refine near": "top"}, ["mesh has changed", "other places"]),
    ({"Mesh/Corners": "0, 0; 2.1, 1"}, ["mesh has changed", "elsewhere"]),
    ({"Time/End time": 0.1}, ["End time", "0.2"]),
    ({"Output/Energy": "true"}, ["history.csv", "columns"]),
])
def test_a_changed_run_is_refused_and_nothing_is_lost(solve, refused, change, words):
    directory = solve(UNSTEADY, {"Time/End time": 0.2}).directory

    def contents():
        return {path: path.read_bytes() for path in directory.rglob("*") if path.is_file()}

    before = contents()
    message = refused(UNSTEADY, change, directory=directory, options=["--resume"], ranks=2)
    assert all(word in message for word in words), message
    assert contents() == before


@pytest.mark.thorough
def test_nothing_to_resume(refused):
    assert "no checkpoint" in refused(UNSTEADY, options=["--resume"], ranks=2)


@pytest.mark.thorough(but="boundary-correction-cut")
@pytest.mark.parametrize("damage", [
    lambda data: data[:len(data) // 2], lambda data: data[:-500] + b"x" * 8 + data[-492:],
    lambda data: b""], ids=["cut", "changed", "empty"])
def test_a_damaged_checkpoint_falls_back(solve, resume, reference, scheme, damage):
    first = solve(UNSTEADY, {**scheme, "Time/End time": 0.6})
    newest = checkpoints(first.directory)[-1]
    newest.write_bytes(damage(newest.read_bytes()))
    resumed = resume(first, scheme, ranks=2)
    assert f"{newest} is damaged" in resumed.stderr and "t = 0.5" in resumed.stdout
    assert_same(resumed, reference(UNSTEADY, scheme))


@pytest.mark.thorough
def test_a_later_format_is_refused(solve, refused):
    directory = solve(UNSTEADY, {"Time/End time": 0.1}).directory
    header = struct.pack("<I", 3)
    checkpoints(directory)[-1].write_bytes(
        b"EFFLUXCP" + struct.pack("<Q", len(header)) + header
        + struct.pack("<I", zlib.crc32(header)))
    assert "format 3" in refused(UNSTEADY, directory=directory, options=["--resume"])


@pytest.mark.thorough(but="boundary-correction")
@pytest.mark.checked
@pytest.mark.parametrize("name", ["boundary-correction", "grad-div"])
def test_format_1_still_opens(solve, tmp_path, name):
    """These files were written by the first release. Never write them again."""
    stored = shutil.copytree(ROOT / "tests/data/format-1" / name, tmp_path / "stored")
    longer = {"Time/End time": 0.4}
    resumed = solve(stored / "parameters.prm", longer, directory=stored, options=["--resume"],
                    ranks=2)
    assert "t = 0.1" in resumed.stdout and "goes on without one" in resumed.stdout
    straight = solve(stored / "parameters.prm", {**longer, **NO_SAFEGUARDS})
    assert_same(resumed, straight, newer_columns=["mass_defect", "torque_z", "mean_pressure"])


def test_format_1_is_of_degree_2(refused, tmp_path):
    stored = shutil.copytree(ROOT / "tests/data/format-1/grad-div", tmp_path / "stored")
    assert "Scheme/Degree has changed from 2 to 3" in refused(
        stored / "parameters.prm", {"Scheme/Degree": 3}, directory=stored, options=["--resume"])


@pytest.mark.thorough(but="boundary-correction")
@pytest.mark.checked
@pytest.mark.parametrize("name", ["boundary-correction", "grad-div"])
def test_format_2_still_opens(solve, tmp_path, name):
    """These files were written when the format was new. Never write them again."""
    stored = shutil.copytree(ROOT / "tests/data/format-2" / name, tmp_path / "stored")
    longer = {"Time/End time": 0.2}
    resumed = solve(stored / "parameters.prm", longer, directory=stored, options=["--resume"],
                    ranks=3)
    assert "t = 0.1" in resumed.stdout
    assert_same(resumed,
                solve(stored / "parameters.prm", {**longer, "Scheme/Splitting tolerance": 0}),
                newer_columns=["torque_z", "mean_pressure"])


@pytest.mark.thorough
@pytest.mark.parametrize("before, after, weight", [("0.3", "", 0.3), ("off", "", 0),
                                                   ("off", "auto", 0.1)])
def test_the_penalty_stays_unless_it_is_set(solve, resume, before, after, weight):
    first = solve(UNSTEADY, {"Time/End time": 0.2, "Scheme/Divergence penalty": before})
    resumed = resume(first, {"Scheme/Divergence penalty": after} if after else {})
    assert resumed.summary["divergence_penalty"] == weight


def test_a_fresh_run_keeps_the_earlier_one(solve):
    first = solve(UNSTEADY)
    forces = (first.directory / "forces.csv").read_text()
    (first.directory / "notes.txt").write_text("mine")
    second = solve(UNSTEADY, {"Time/End time": 0.1}, directory=first.directory, ranks=2)
    kept = first.directory / "earlier" / "1"
    assert str(kept) in second.stdout
    assert (kept / "forces.csv").read_text() == forces and len(checkpoints(kept)) == 2
    assert (kept / "solution-00005.vtu").exists() and frames(second) == [0, 0.1]
    assert (first.directory / "notes.txt").read_text() == "mine"
