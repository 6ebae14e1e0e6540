"""How the Python code is arranged: scripts are commands, and what is shared is in support/."""
import ast
import subprocess
import sys

import pytest

from support.runs import ROOT

SCRIPTS = sorted(ROOT.glob("scripts/*.py"))


def imported(path):
    """The first part of each module's name."""
    names = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            names.append(node.module)
    return {name.split(".")[0] for name in names}


@pytest.mark.parametrize("folder", ["tests", "support", "scripts"])
def test_nothing_imports_a_script(folder):
    forbidden = {"scripts", *(script.stem for script in SCRIPTS)}
    paths = list((ROOT / folder).rglob("*.py"))
    assert paths
    for path in paths:
        assert not imported(path) & forbidden, path


def test_a_script_finds_the_package_from_any_folder(tmp_path):
    subprocess.run([sys.executable, "-E", "-B", ROOT / "scripts/baseline_mesh.py", "cylinder.msh"],
                   cwd=tmp_path, check=True)
    assert (tmp_path / "cylinder.msh").read_text().startswith("$MeshFormat")
