"""Files that several ranks write, on file systems that may mix or lose their bytes."""
import pytest

from resuming import UNSTEADY, assert_same, checkpoints

BRIEF = {"Time/End time": 0.2}


@pytest.mark.thorough
@pytest.mark.parametrize("locks", [{}, {"EFFLUX_FAIL": "fcntl .part"}], ids=["locks", "turns"])
def test_ranks_do_not_undo_each_other_in_a_page(solve, failing, locks):
    """Five ranks, so that two share a frame's file."""
    plain = solve(UNSTEADY, BRIEF, ranks=5).directory
    failing(EFFLUX_WRITE_PAGES="1", **locks)
    paged = solve(UNSTEADY, BRIEF, ranks=5).directory
    frames = list(plain.glob("*.vtu"))
    assert frames and len(checkpoints(paged)) == 2
    for frame in frames:
        assert (paged / frame.name).read_bytes() == frame.read_bytes()


@pytest.mark.thorough(but="1")
@pytest.mark.parametrize("ranks", [1, 2])
def test_a_checkpoint_that_reads_back_damaged_replaces_none(solve, refused, failing, ranks):
    directory = solve(UNSTEADY, {"Time/End time": 0.3}).directory
    good = {path: path.read_bytes() for path in checkpoints(directory)}
    failing(EFFLUX_FAIL="pwrite .bin.part")
    message = refused(UNSTEADY, status=3, directory=directory, options=["--resume"], ranks=ranks)
    assert "checkpoint-000004.bin" in message and "checksum" in message
    assert {path: path.read_bytes() for path in checkpoints(directory)} == good
    failing(EFFLUX_FAIL="")
    assert_same(solve(UNSTEADY, directory=directory, options=["--resume"]), solve(UNSTEADY))
