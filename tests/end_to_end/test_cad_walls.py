"""Mesh/Geometry: coarse meshes whose boundaries follow the STEP files that they were made from."""
import random
import re
import subprocess
from math import comb, log2, pi

import meshio
import numpy as np
import pytest

from support import runs

EMPTY = "tests/data/empty.prm"
KEEP = {"Mesh/Simplices": "keep"}
AT_REST = {"Boundary wall/Type": "no-slip", "Time/Time step": 1, "Time/End time": 1,
           "Quantity size/Value": "volume"}
ROUNDING = np.finfo(np.float32).eps  # of the points in a VTU file
QUADRILATERALS = "Mesh.RecombineAll = 1;"
# An O-grid, which the STEP file of a whole cylinder of radius 1 and length 2 does not have.
HEXAHEDRAL_PIPE = """
    Point(9) = {0, 0, 0};
    For i In {1:4}
      Point(i) = {Cos(i * Pi / 2), Sin(i * Pi / 2), 0};
      Point(4 + i) = {Cos(i * Pi / 2) / 2, Sin(i * Pi / 2) / 2, 0};
    EndFor
    For i In {1:4}
      Circle(i) = {i, 9, i % 4 + 1}; Line(4 + i) = {4 + i, i % 4 + 5}; Line(8 + i) = {4 + i, i};
    EndFor
    For i In {1:4}
      Curve Loop(i) = {8 + i, i, -(i % 4 + 9), -(4 + i)}; Plane Surface(i) = {i};
    EndFor
    Curve Loop(5) = {5:8}; Plane Surface(5) = {5};
    Transfinite Curve{:} = 2; Transfinite Surface{:}; Recombine Surface{:};
    Extrude {0, 0, 2} {Surface{1:5}; Layers{2}; Recombine;}
    """
PIPE_GROUPS = """inlet[] = Surface In BoundingBox{-2, -2, -0.1, 2, 2, 0.1};
    outlet[] = Surface In BoundingBox{-2, -2, 1.9, 2, 2, 2.1};
    wall[] = Abs(CombinedBoundary{Volume{:};}); wall[] -= {inlet[], outlet[]};
    Physical Surface("inlet") = inlet[]; Physical Surface("outlet") = outlet[];
    Physical Surface("wall") = wall[]; Physical Volume("fluid") = Volume{:};"""
# The script of each shape, its dimension, the size of its cells, and its area or volume.
SHAPES = {
    "disc": ("Disk(1) = {0, 0, 0, 1};", 2, 0.9, pi),
    "raised ellipse": ("Disk(1) = {0, 0, 3, 1.5, 1};", 2, 0.7, 1.5 * pi),
    "plate with a hole": ("""Rectangle(1) = {-2, -2, 0, 4, 4}; Disk(2) = {0, 0, 0, 1};
        BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}""", 2, 0.9, 16 - pi),
    # Archimedes: a parabola's segment is 4/3 of its triangle.
    "parabola": ("""Point(1) = {-1, 0, 0}; Point(2) = {0, 2, 0}; Point(3) = {1, 0, 0};
        Bezier(1) = {3, 2, 1}; Line(2) = {1, 3}; Curve Loop(1) = {1, 2};
        Plane Surface(1) = {1};""", 2, 0.6, 4 / 3),
    "pipe": ("Cylinder(1) = {0, 0, 0, 0, 0, 2, 1};", 3, 1, 2 * pi),
    "cone": ("Cone(1) = {0, 0, 0, 0, 0, 1, 1, 0.6};", 3, 0.8, 1.96 * pi / 3),
    "ball": ("Sphere(1) = {0, 0, 0, 1};", 3, 0.6, 4 * pi / 3),
    "torus": ("Torus(1) = {0, 0, 0, 2, 1};", 3, 0.8, 4 * pi**2),
    # Stretching makes a spline of the sphere, with a seam and two poles.
    "ellipsoid": ("Sphere(1) = {0, 0, 0, 1}; Dilate {{0, 0, 0}, {1.5, 1, 0.8}} {Volume{1};}",
                  3, 0.7, 1.6 * pi),
    "box with a ball": ("""Box(1) = {-2, -2, -2, 4, 4, 4}; Sphere(2) = {0, 0, 0, 1};
        BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}""", 3, 0.6, 64 - 4 * pi / 3),
    # What a drill cuts out of half a ball, off its centre. The upper edge is no conic.
    "drilled core": ("""Sphere(1) = {0, 0, 0, 2}; Cylinder(2) = {0.8, 0, 0, 0, 0, 3, 1};
        BooleanIntersection{Volume{1}; Delete;}{Volume{2}; Delete;}""", 3, 0.8, None),
}


def gmsh_script(path, text):
    path.write_text(f'SetFactory("OpenCASCADE");\n{text}\n')
    return path


def write_step(folder, script):
    geo = gmsh_script(folder / "shape.geo", script)
    subprocess.run(["gmsh", "-0", geo, "-o", folder / "shape.step"], env=runs.ENVIRONMENT,
                   check=True, stdout=subprocess.DEVNULL)
    return folder / "shape.step"


def all_is_wall(dimension):
    cells, faces = (("Surface", "Curve"), ("Volume", "Surface"))[dimension - 2]
    return (f'Physical {cells}("fluid") = {cells}{{:}};\n'
            f'Physical {faces}("wall") = CombinedBoundary{{{cells}{{:}};}};')


@pytest.fixture
def cad(tmp_path_factory):
    """Writes a shape's STEP file and meshes that. Returns the two keys."""
    def make(name, options="", groups=None, before=""):
        script, dimension, size, _ = SHAPES[name]
        folder = tmp_path_factory.mktemp("cad")
        step = write_step(folder, script)
        geo = gmsh_script(folder / "coarse.geo", f"""{before}
            Merge "{step}";
            Mesh.MeshSizeMin = {size}; Mesh.MeshSizeMax = {size};
            {options}
            {groups or all_is_wall(dimension)}""")
        return {"Mesh/File": runs.mesh(geo, folder), "Mesh/Geometry": step}

    return make


@pytest.fixture
def hexahedral_pipe(tmp_path):
    geo = tmp_path / "blocks.geo"
    geo.write_text(HEXAHEDRAL_PIPE + PIPE_GROUPS + "\n")
    return {"Mesh/File": runs.mesh(geo, tmp_path), "Mesh/Refinements": 1, "Scheme/Degree": 3,
            "Mesh/Geometry": write_step(tmp_path, SHAPES["pipe"][0])}


@pytest.fixture
def volume(solve):
    return lambda case, **options: solve(
        EMPTY, {**AT_REST, **case}, **options).summary["quantities"]["size"]


def wall_nodes(result):
    pieces = result.directory.glob("walls/walls-00001*.vtu")
    return np.concatenate([meshio.read(piece).points for piece in pieces]).astype(float)


def poiseuille(case):
    """In the pipe of radius 1 and length 2, this gives a flow rate of pi / 2."""
    return {"Problem/Viscosity": 1, "Problem/Steady": "true", "Boundary wall/Type": "no-slip",
            "Boundary inlet/Type": "pressure", "Boundary inlet/Value": 8,
            "Boundary outlet/Type": "pressure", "Output/Flow rate through": "outlet", **case}


@pytest.mark.thorough(but="disc--keys1")
@pytest.mark.parametrize("name, options, keys", [
    ("disc", "", {}), ("disc", "", KEEP), ("disc", QUADRILATERALS, {}),
    ("disc", "Mesh.ElementOrder = 2;", {}), ("disc", "Mesh.ElementOrder = 2;", KEEP),
    ("raised ellipse", "", {}), ("plate with a hole", "", {}), ("plate with a hole", "", KEEP),
    *((name, "", KEEP) for name in ("pipe", "cone", "ball", "torus", "ellipsoid")),
    ("box with a ball", "", KEEP), ("parabola", "", {}),
    ("ball", "Mesh.ElementOrder = 2;", KEEP)])
def test_the_volume_converges_with_the_order_4(cad, volume, name, options, keys):
    case = {**cad(name, options), **keys}
    first = 2 if SHAPES[name][1] == 2 else 0
    coarse, fine = (abs(volume({**case, "Mesh/Refinements": n}) / SHAPES[name][3] - 1)
                    for n in (first, first + 1))
    assert log2(coarse / fine) > 3.7
    assert fine < 2e-4


@pytest.mark.thorough(but="disc")
@pytest.mark.parametrize("name", ["disc", "plate with a hole", "pipe", "ellipsoid"])
def test_the_volume_converges_with_the_degree(cad, volume, name):
    case = cad(name)
    errors = [abs(volume({**case, "Scheme/Degree": degree}) / SHAPES[name][3] - 1)
              for degree in (2, 3, 4)]
    assert errors[2] < errors[1] / 20 < errors[0] / 400


@pytest.mark.parametrize("name, keys, axes", [
    ("disc", {"Mesh/Refinements": 1, "Mesh/Refine where": "x", "Mesh/Local refinements": 2},
     (1, 1, 1)),
    pytest.param("ball", {"Mesh/Scale": 0.01}, (0.01, 0.01, 0.01), marks=pytest.mark.checked),
    ("ellipsoid", {**KEEP, "Mesh/Refinements": 1}, (1.5, 1, 0.8))])
def test_every_wall_node_lies_on_the_wall(cad, solve, name, keys, axes):
    result = solve(EMPTY, {**AT_REST, **cad(name), **keys, "Output/Interval": 1}, ranks=2)
    assert np.linalg.norm(wall_nodes(result) / axes, axis=1) == pytest.approx(1, abs=ROUNDING)


@pytest.mark.thorough(but="keys0")
@pytest.mark.parametrize("keys", [{}, {**KEEP, "Mesh/Refinements": 1}])
def test_the_edge_between_two_curved_walls_stays_sharp(cad, solve, keys):
    result = solve(EMPTY, {**AT_REST, **cad("drilled core"), **keys, "Output/Interval": 1})
    x, y, z = wall_nodes(result).T
    outside = np.array([np.sqrt(x * x + y * y + z * z) - 2, np.hypot(x - 0.8, y) - 1, -z])
    # The file's spline for the edge is itself only this near to both walls.
    assert outside.max(axis=0) == pytest.approx(0, abs=1e-5)
    on_edge = np.all(np.abs(outside[:2]) < 1e-5, axis=0)
    angles = np.sort(np.arctan2(y[on_edge], x[on_edge] - 0.8))
    assert np.diff(angles, append=angles[0] + 2 * pi).max() < 0.8 / 3


def round_a_section(folder, curve, points):
    """A channel of area 2, less a wing section whose two sides are one curve."""
    script = "".join(f"Point({i}) = {{{x}, {y}, 0}};" for i, (x, y) in enumerate(points, 1)) + f"""
        {curve}; Curve Loop(1) = Curve{{:}}; Plane Surface(1) = {{1}};
        Rectangle(2) = {{-0.5, -0.5, 0, 2, 1}};
        BooleanDifference(3) = {{Surface{{2}}; Delete;}}{{Surface{{1}}; Delete;}};
        """
    geo = gmsh_script(folder / "section.geo", script + "Mesh.MeshSizeMax = 0.05;" + all_is_wall(2))
    return {"Mesh/File": runs.mesh(geo, folder), "Mesh/Geometry": write_step(folder, script)}


@pytest.mark.thorough
@pytest.mark.parametrize("direction", [1, -1])
def test_each_side_of_a_trailing_edge_keeps_to_itself(volume, tmp_path, direction):
    points = [(1, 1e-5), (0.8, 0.1), (-0.3, 0.9), (-0.3, -0.8), (0.8, 0.098), (1, 0)][::direction]
    t = np.polynomial.Polynomial([0, 1])
    x, y = (sum(comb(5, i) * t**i * (1 - t)**(5 - i) * points[i][d] for i in range(6))
            for d in range(2))
    area = abs(((x - 1) * y.deriv()).integ()(1))
    case = round_a_section(tmp_path, "Bezier(1) = {1:6}; Line(2) = {6, 1}", points)
    assert volume({**case, "Scheme/Degree": 4}) == pytest.approx(2 - area, abs=1e-8)


@pytest.mark.thorough
def test_a_face_round_a_thin_tip_is_refused(refused, tmp_path):
    """Gmsh begins this smooth spline just beside its tip."""
    angles = np.arange(40) * pi / 20
    x = (1 + np.cos(angles)) / 2
    points = list(zip(x, (0.15 * x + 0.1 * np.sin(angles)) * (1 - x)))
    assert "too tight a turn" in refused(
        EMPTY, {**AT_REST, **round_a_section(tmp_path, "BSpline(1) = {1:40, 1}", points)})


def test_a_surface_may_miss_its_edges(cad, volume):
    """Files from CAD programs have such gaps, if smaller ones. Cells must bridge them smoothly."""
    case = {**cad("pipe"), **KEEP, "Mesh/Refinements": 2}
    text, count = re.subn(r"(CYLINDRICAL_SURFACE\('',#\d+),1\.\)", r"\1,0.97)",
                          case["Mesh/Geometry"].read_text())
    case["Mesh/Geometry"].write_text(text)
    assert count == 1
    assert 0.97**2 < volume(case) / (2 * pi) < 0.99


def test_poiseuille_flow_in_hexahedra(solve, hexahedral_pipe):
    result = solve(EMPTY, poiseuille(hexahedral_pipe), ranks=2)
    assert result.summary["flow_rates"]["outlet"] == pytest.approx(pi / 2, rel=1e-4)
    assert "with the mesh in millimetres" in result.stdout


@pytest.mark.thorough
@pytest.mark.parametrize("keys", [{}, {**KEEP, "Mesh/Refinements": 1}])
def test_poiseuille_flow_in_tetrahedra(solve, cad, keys):
    result = solve(EMPTY, poiseuille({**cad("pipe", groups=PIPE_GROUPS), **keys}), ranks=3)
    assert result.summary["flow_rates"]["outlet"] == pytest.approx(pi / 2, rel=2e-3)


def test_a_periodic_pipe_resumes_on_other_ranks(solve, refused, hexahedral_pipe, tmp_path):
    case = {**hexahedral_pipe, "Problem/Viscosity": 1,
            "Problem/Body force": "0; 0; 4", "Problem/Initial velocity": "0; 0; 1 - x^2 - y^2",
            "Boundary wall/Type": "no-slip", "Boundary inlet/Type": "periodic",
            "Boundary outlet/Type": "periodic", "Output/Flow rate through": "outlet",
            "Time/Time step": 0.1, "Time/End time": 0.2, "Checkpoint/Interval": 1}
    solve(EMPTY, case, tmp_path / "run", ranks=2)
    case["Time/End time"] = 0.4
    resume = {"directory": tmp_path / "run", "options": ["--resume"]}
    assert "the mesh has changed" in refused(EMPTY, {**case, "Mesh/Geometry": ""}, **resume)
    assert solve(EMPTY, case, **resume).summary["flow_rates"]["outlet"] == pytest.approx(
        pi / 2, rel=1e-4)


@pytest.mark.thorough
@pytest.mark.parametrize("keys", [{"Mesh/Simplices": "split"}, {**KEEP, "Mesh/Refinements": 1}])
def test_a_periodic_pipe_of_prisms(solve, tmp_path, keys):
    geo = gmsh_script(tmp_path / "prisms.geo", SHAPES["disc"][0] + """
        Mesh.MeshSizeMin = 0.6; Mesh.MeshSizeMax = 0.6;
        Extrude {0, 0, 2} {Surface{1}; Layers{3}; Recombine;}
        """ + PIPE_GROUPS)
    result = solve(EMPTY, {
        **keys, "Mesh/File": runs.mesh(geo, tmp_path), "Problem/Viscosity": 1,
        "Mesh/Geometry": write_step(tmp_path, SHAPES["pipe"][0]), "Problem/Steady": "true",
        "Problem/Body force": "0; 0; 4", "Boundary wall/Type": "no-slip",
        "Boundary inlet/Type": "periodic", "Boundary outlet/Type": "periodic",
        "Output/Flow rate through": "outlet"}, ranks=2)
    assert result.summary["flow_rates"]["outlet"] == pytest.approx(pi / 2, rel=2e-3)


@pytest.mark.thorough(but="M-metres-0.001")
@pytest.mark.parametrize("code, unit, factor", [
    ("M", "metres", 1e-3), ("INCH", "inches", 1 / 25.4), ("UM", "micrometres", 1e3)])
def test_the_mesh_may_have_another_unit(cad, solve, code, unit, factor):
    case = cad("disc", f"Mesh.MeshSizeMin = {factor}; Mesh.MeshSizeMax = {factor};",
               before=f'Geometry.OCCTargetUnit = "{code}";')
    result = solve(EMPTY, {**AT_REST, **case, "Scheme/Degree": 4})
    assert result.summary["quantities"]["size"] == pytest.approx(pi * factor**2, rel=1e-8)
    assert f"with the mesh in {unit}" in result.stdout


def test_the_step_file_may_have_another_unit(cad, solve):
    case = cad("disc")
    text = case["Mesh/Geometry"].read_text()
    case["Mesh/Geometry"].write_text(text.replace(".MILLI.,.METRE.", "$,.METRE."))
    result = solve(EMPTY, {**AT_REST, **case, "Scheme/Degree": 4})
    assert result.summary["quantities"]["size"] == pytest.approx(pi, rel=1e-8)
    assert "with the mesh in metres" in result.stdout


@pytest.mark.thorough
@pytest.mark.parametrize("keys", [{}, {**KEEP, "Mesh/Refinements": 1}])
def test_a_thin_wall_keeps_its_free_edge(solve, tmp_path, keys):
    script = "Box(1) = {-2, -2, -2, 4, 4, 4}; Disk(7) = {0, 0, 0, 1};"
    geo = gmsh_script(tmp_path / "screen.geo", script + """
        BooleanFragments{Volume{1}; Delete;}{Surface{7}; Delete;}
        Mesh.MeshSizeMax = 1.5; Physical Volume("fluid") = {1};
        disc[] = Surface In BoundingBox{-1.5, -1.5, -1, 1.5, 1.5, 1};
        sides[] = Surface{:}; sides[] -= disc[];
        Physical Surface("wall") = disc[]; Physical Surface("sides") = sides[];""")
    result = solve(EMPTY, {
        **AT_REST, **keys, "Mesh/File": runs.mesh(geo, tmp_path), "Boundary sides/Type": "pressure",
        "Mesh/Geometry": write_step(tmp_path, script), "Output/Interval": 1})
    x, y, _ = wall_nodes(result).T
    on_rim = np.abs(np.hypot(x, y) - 1) < ROUNDING
    angles = np.sort(np.arctan2(y[on_rim], x[on_rim]))
    assert np.diff(angles, append=angles[0] + 2 * pi).max() < 0.3


DAMAGES = {
    "empty": (lambda text: "", "the file is empty"),
    "other": (lambda text: "solid disc\nendsolid\n", "not a STEP file"),
    "cut": (lambda text: text[:len(text) // 2], "cut off"),
    "syntax": (lambda text: text.replace("CIRCLE(", "CIRCLE((("), "damaged"),
    "reference": (lambda text: re.sub(r"#\d+ = CARTESIAN_POINT.*\n", "", text), "damaged"),
    "outline": (lambda text: re.sub(r"(DEFINITIONAL_REPRESENTATION\('',\()#\d+", r"\1#12", text),
                "holds no curve"),
    "shapeless": (lambda text: re.sub(r"DATA;.*ENDSEC;", "DATA;\n#1 = APPLICATION_CONTEXT('');\n"
                                      "ENDSEC;", text, flags=re.S), "has no surfaces")}


@pytest.mark.thorough(but="reference")
@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_file_gets_one_message(cad, solve, damage):
    case = cad("pipe")
    change, cause = DAMAGES[damage]
    case["Mesh/Geometry"].write_text(change(case["Mesh/Geometry"].read_text()))
    result = solve(EMPTY, {**AT_REST, **case}, check=False, ranks=2)
    messages = [line for line in result.stderr.splitlines() if line.startswith("Error")]
    assert result.status == 2 and len(messages) == 1
    assert all(words in messages[0] for words in ("Geometry", "shape.step", cause))
    assert "***" not in result.stdout and "StepFile" not in result.stdout


@pytest.mark.thorough
def test_a_wild_control_point_is_refused(cad, refused):
    case = cad("parabola")
    text = case["Mesh/Geometry"].read_text()
    case["Mesh/Geometry"].write_text(re.sub(r"(POINT\('',\(0\.[E+0]*),2\.,", r"\1,1.E30,", text))
    assert "the coordinate 1e+30" in refused(EMPTY, {**AT_REST, **case})


def test_files_that_do_not_belong_together_are_refused(cad, refused, tmp_path):
    case = {**AT_REST, **cad("disc")}
    assert re.search("Geometry.*none.step",
                     refused(EMPTY, {**case, "Mesh/Geometry": tmp_path / "none.step"}))
    assert re.search("Geometry.*set File", refused(EMPTY, {**case, "Mesh/File": ""}))
    case["Mesh/Geometry"] = write_step(tmp_path, "Disk(1) = {0, 0, 0, 1.01};")
    assert re.search("Geometry.*shape.step: it does not match .*coarse.msh.* wall .* by 0.01",
                     refused(EMPTY, case))


def test_a_cell_that_turns_inside_out_is_refused(cad, refused):
    layers = """hole[] = Curve In BoundingBox{-1.5, -1.5, -1, 1.5, 1.5, 1};
        Field[1] = BoundaryLayer; Field[1].CurvesList = {hole[]}; Field[1].Size = 0.01;
        Field[1].Thickness = 0.03; Field[1].Quads = 1; BoundaryLayer Field = 1;"""
    message = refused(EMPTY, {**AT_REST, **cad("plate with a hole", layers)}, ranks=2)
    assert re.search("Geometry.*shape.step: bending .*coarse.msh .* inside out", message)


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(24))
def test_a_mutated_file_is_used_or_refused(cad, solve, seed):
    case = {**AT_REST, **KEEP, **cad("pipe")}
    chance = random.Random(seed)
    text = case["Mesh/Geometry"].read_text()
    pattern, replacements = chance.choice([
        (r"#\d+(?! =|\d)", ["$", "#9999", f"#{chance.randrange(1, 100)}"]),
        (r"-?\d+\.\d*", ["0.", "-1.", "1.E30", "'a'"]), (r"#\d+ = [^;]*;", [""])])
    place = chance.choice(list(re.finditer(pattern, text)))
    case["Mesh/Geometry"].write_text(
        text[:place.start()] + chance.choice(replacements) + text[place.end():])
    result = solve(EMPTY, case, check=False)
    if result.status == 0:
        assert result.summary["quantities"]["size"] == pytest.approx(2 * pi, rel=2e-3)
    else:
        assert result.status == 2 and "shape.step" in result.stderr
