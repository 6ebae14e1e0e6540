"""Packs a package of this folder into one executable file. usage: pack.py PACKAGE OUTPUT"""
import sys
import zipapp
from pathlib import Path

package, output = sys.argv[1:]
zipapp.create_archive(
    Path(__file__).resolve().parent, output, "/usr/bin/python3", f"{package}.command:main",
    lambda path: path.parts[0] == package and path.suffix == ".py")
