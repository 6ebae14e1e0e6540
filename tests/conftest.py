from functools import partial
from itertools import count

import pytest

from support import runs
from support.baseline_mesh import write_mesh


@pytest.hookimpl(hookwrapper=True)
def pytest_pycollect_makeitem():
    """`@pytest.mark.thorough(but=ID)` leaves the case with that id among the quick tests."""
    outcome = yield
    cases = outcome.get_result()
    if not isinstance(cases, list) or not cases:
        return
    for mark in list(cases[0].own_markers):
        if mark.name == "thorough" and mark.kwargs:
            name = f"{cases[0].originalname}[{mark.kwargs['but']}]"
            quick = [case for case in cases if case.name == name]
            if quick:
                quick[0].own_markers.remove(mark)
            else:
                cases[0].warn(pytest.PytestCollectionWarning(f"there is no case {name}"))


@pytest.fixture
def solve(tmp_path):
    """Runs a .prm file, in a new output directory unless one is given."""
    numbers = count()

    def run(prm, overrides=None, directory=None, **options):
        directory = directory or tmp_path / f"output-{next(numbers)}"
        return runs.run(runs.ROOT / prm, directory, overrides, timeout=900, **options)

    return run


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """A serial run that several tests compare with. It is made once, so they must not change it."""
    results = {}

    def run(prm, overrides):
        key = (prm, *overrides.items())
        if key not in results:
            results[key] = runs.run(runs.ROOT / prm, tmp_path_factory.mktemp("reference"),
                                    overrides, timeout=900)
        return results[key]

    return run


@pytest.fixture
def channel(solve):
    """Steady Poiseuille flow, which Q2/Q1 holds exactly."""
    return partial(solve, "tests/data/channel.prm")


@pytest.fixture
def fault(solve):
    """Runs one of the ordinary inputs that are easy to get wrong."""
    return lambda name, *arguments, **options: solve(
        f"tests/data/faults/{name}.prm", *arguments, **options)


@pytest.fixture
def refused(solve):
    """Runs bad input, and returns its one message."""
    def run(prm, overrides=None, status=2, **options):
        result = solve(prm, overrides, check=False, **options)
        messages = [line for line in result.stderr.splitlines() if line.startswith("Error")]
        assert result.status == status and len(messages) == 1, result.stderr
        return messages[0]

    return run


@pytest.fixture
def failing(monkeypatch):
    """Sets the variables that tests/preload/failing_calls.cc reads."""
    def preload(**variables):
        library = str(runs.BUILD / "tests/libfailing_calls.so")
        for name, value in {"LD_PRELOAD": library, **variables}.items():
            monkeypatch.setitem(runs.ENVIRONMENT, name, value)

    return preload


@pytest.fixture(params=runs.SCHEMES)
def scheme(request):
    return {"Scheme/Name": request.param}


@pytest.fixture(scope="session")
def baseline_mesh(tmp_path_factory):
    path = tmp_path_factory.mktemp("mesh") / "cylinder.msh"
    write_mesh(path)
    return path
