"""What the tests of interrupted runs share."""
import subprocess
import time
import xml.etree.ElementTree as ElementTree
from contextlib import contextmanager
from pathlib import Path

import pytest

from support import runs

UNSTEADY = runs.ROOT / "tests/data/unsteady.prm"
ENDLESS = {"Time/End time": 1e5, "Output/Interval": 0}


def frames(result):
    listing = result.directory / "solution.pvd"
    entries = list(ElementTree.parse(listing).iter("DataSet")) if listing.exists() else []
    assert all((result.directory / entry.get("file")).exists() for entry in entries)
    return [float(entry.get("timestep")) for entry in entries]


def assert_same(resumed, straight, newer_columns=()):
    """A table from an earlier release goes on without `newer_columns`."""
    for name in ("history", "forces", "probes", "flow_rates", "errors"):
        ours, theirs = ([{key: value for key, value in row.items()
                          if "iterations" not in key and key not in left_out}
                         for row in result.table(name)]
                        for result, left_out in ((resumed, ()), (straight, newer_columns)))
        assert ours == [pytest.approx(row, rel=1e-6, abs=1e-7) for row in theirs], name
    assert frames(resumed) == pytest.approx(frames(straight))
    for key in ("steps", "end_time", "max_drag", "max_lift"):
        assert resumed.summary[key] == pytest.approx(straight.summary[key], rel=1e-6), key


def checkpoints(directory):
    return sorted((directory / "checkpoints").glob("*.bin"))


def wait_for(condition, process, pause=0.002):
    deadline = time.monotonic() + 120
    while not condition() and process.poll() is None:
        assert time.monotonic() < deadline
        time.sleep(pause)


def rank_ids(launcher):
    return [int(child) for path in Path(f"/proc/{launcher.pid}/task").glob("*/children")
            for child in path.read_text().split()]


@contextmanager
def running(directory, overrides, ranks=1):
    """A run in the background that has begun its tables."""
    process = subprocess.Popen(runs.command(UNSTEADY, directory, overrides, ranks),
                               env=runs.ENVIRONMENT, stdin=subprocess.DEVNULL,
                               stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    try:
        wait_for((directory / "history.csv").exists, process)
        yield process
    finally:
        process.terminate()
        process.communicate(timeout=120)
