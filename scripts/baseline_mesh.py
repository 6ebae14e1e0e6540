"""Writes the mesh of the speed comparison as a Gmsh file."""
import argparse
from pathlib import Path

from support.baseline_mesh import write_mesh

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    write_mesh(parser.parse_args().file)
