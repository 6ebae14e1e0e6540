"""efflux-plot on cells of every degree, from files written here."""
import json
from itertools import product

import numpy as np
import pytest

from efflux_plot import drawings, plane_triangles, read_cells

# Where VTK 9 puts the nodes of a cubic cell from a file of version 0.1, in thirds.
CUBIC_NODES = {
    2: "00 30 33 03 10 20 31 32 13 23 01 02 11 21 12 22",
    3: """000 300 330 030 003 303 333 033 100 200 310 320 130 230 010 020
          103 203 313 323 133 233 013 023 001 002 301 302 031 032 331 332
          011 021 012 022 311 321 312 322 101 201 102 202 131 231 132 232
          110 210 120 220 113 213 123 223 111 211 121 221 112 212 122 222""",
}


def lattice(degree, dimension):
    """The nodes of the unit cell, with x fastest."""
    nodes = np.array(list(product(np.linspace(0, 1, degree + 1), repeat=dimension)))[:, ::-1]
    return np.pad(nodes, ((0, 0), (0, 3 - dimension)))


def vtk_nodes(degree, dimension):
    """Each run of a cubic cell's inner nodes stands for a run of any length."""
    runs = {"0": [0], "1": range(1, degree), "2": [], "3": [degree]}
    return np.array([node[::-1] for digits in CUBIC_NODES[dimension].split()
                     for node in product(*(runs[digit] for digit in digits.ljust(3, "0")[::-1]))
                     ]) / degree


def write_run(directory, degree, dimension):
    """Two unit cells side by side, with the position as the velocity."""
    def array(name, values, kind="Float64", components=1):
        return (f'<DataArray type="{kind}" Name="{name}" NumberOfComponents="{components}" '
                f'format="ascii">{" ".join(map(str, np.ravel(values)))}</DataArray>')

    nodes = vtk_nodes(degree, dimension)
    points = np.concatenate([nodes, nodes + [1, 0, 0]])
    (directory / "cells.vtu").write_text(f"""<VTKFile type="UnstructuredGrid" version="0.1">
        <UnstructuredGrid><Piece NumberOfPoints="{len(points)}" NumberOfCells="2">
        <Points>{array("Points", points, components=3)}</Points>
        <Cells>{array("connectivity", range(len(points)), "Int32")}
        {array("offsets", [len(nodes), len(points)], "Int32")}
        {array("types", [70 if dimension == 2 else 72] * 2, "UInt8")}</Cells>
        <PointData>{array("velocity", points, components=3)}
        {array("pressure", points[:, 0])}{array("vorticity", points[:, 1])}</PointData>
        </Piece></UnstructuredGrid></VTKFile>""")
    (directory / "solution.pvd").write_text(
        '<VTKFile><Collection><DataSet timestep="1" file="cells.vtu"/></Collection></VTKFile>')
    return directory / "cells.vtu"


# Degree 7 in 2D has as many nodes as degree 3 in 3D.
every_cell = pytest.mark.parametrize("degree, dimension", [*product((2, 3, 4), (2, 3)), (7, 2)])


@every_cell
def test_nodes_are_read_with_x_fastest(tmp_path, degree, dimension):
    points, fields = read_cells(write_run(tmp_path, degree, dimension))
    nodes = lattice(degree, dimension)
    np.testing.assert_allclose(points, [nodes, nodes + [1, 0, 0]], atol=1e-15)
    np.testing.assert_array_equal(fields["velocity"], points)
    np.testing.assert_array_equal(fields["pressure"], points[:, :, :1])


@every_cell
def test_triangles_cover_the_middle_plane_once(degree, dimension):
    nodes = lattice(degree, dimension)
    triangles = plane_triangles(np.column_stack([nodes, nodes @ [1, 2, 4]])[np.newaxis])
    a, b, c = triangles.transpose(1, 0, 2)
    areas = np.linalg.norm(np.cross((b - a)[:, :3], (c - a)[:, :3]), axis=1) / 2
    level = 0.5 if dimension == 3 else 0
    np.testing.assert_allclose(triangles[:, :, 2], level)
    assert areas.sum() == pytest.approx(1)
    assert areas.max() <= 0.5001 / degree**2
    assert areas @ triangles[:, :, 3].mean(1) == pytest.approx(1.5 + 4 * level)


@every_cell
def test_only_3d_fields_are_titled_as_a_cut(tmp_path, degree, dimension):
    write_run(tmp_path, degree, dimension)
    figure = drawings(tmp_path, None)["fields"]()
    assert [text.get_text() for text in figure.texts] == [
        "t = 1, middle plane in z" if dimension == 3 else "t = 1"]


@pytest.mark.parametrize("summary, slopes", [
    (None, (2, 3)), ({"scheme": "a"}, (2, 3)), ({"scheme": "a", "degree": 4}, (4, 5))])
def test_guide_slopes_follow_the_degree(tmp_path, summary, slopes):
    (tmp_path / "errors.csv").write_text("time_step,h,u_linf_l2,u_l2_h1,p_l2_l2,p_linf_l2\n"
                                         "0.1,0.5,8,8,8,8\n0.1,0.25,1,1,1,1\n")
    if summary:
        (tmp_path / "summary.json").write_text(json.dumps(summary))
    guides = drawings(tmp_path, None)["errors"]().axes[0].lines[4:]
    assert [line.get_label() for line in guides] == [f"slope {slope}" for slope in slopes]
    assert [np.log2(np.divide(*line.get_ydata())) for line in guides] == pytest.approx(slopes)
