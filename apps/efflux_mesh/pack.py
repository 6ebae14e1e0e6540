"""Packs this package into one executable file. usage: pack.py OUTPUT"""
import sys
import zipapp
from pathlib import Path

zipapp.create_archive(
    Path(__file__).resolve().parent.parent, sys.argv[1], "/usr/bin/python3",
    "efflux_mesh.command:main",
    lambda path: path.parts[0] == "efflux_mesh" and path.suffix == ".py")
