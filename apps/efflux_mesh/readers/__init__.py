"""Chooses the reader by the file's extension."""
from __future__ import annotations

from pathlib import Path
from typing import Callable

from ..files import require_file
from ..mesh import Mesh
from .abaqus import read_abaqus
from .exodus import read_exodus
from .gmsh import read_gmsh
from .grid_files import GRID_READERS, read_grid_files
from .su2 import read_su2

READERS: dict[str, Callable[..., Mesh]] = {
    ".su2": read_su2, ".inp": read_abaqus,
    **dict.fromkeys((".e", ".exo", ".ex2", ".g", ".gen"), read_exodus),
    **dict.fromkeys((".xdmf", ".xmf", ".vtu", ".vtk"), read_grid_files), ".msh": read_gmsh}


def read(path: Path, face_files: list[Path]) -> Mesh:
    for each in (path, *face_files):
        require_file(each)
    extension = path.suffix.lower()
    if extension == ".vtp":
        raise ValueError("a .vtp holds a surface alone; give the volume's .vtu first")
    if extension not in READERS:
        raise ValueError(f"its extension is none of {' '.join(READERS)}")
    if extension in GRID_READERS:
        return read_grid_files(path, face_files)
    if face_files:
        raise ValueError("only VTK and XDMF meshes take their faces from other files")
    return READERS[extension](path)
