"""Measures how time and memory grow with a file of tetrahedra. Run nothing beside it."""
from __future__ import annotations

from support.box_mesh import rotation, write_box
from support.report import print_header, print_row, study_parser
from support.runs import NO_SAFEGUARDS, ROOT, run

STEPS = 5


def main() -> None:
    arguments = study_parser(__doc__, "tetrahedra").parse_args()
    arguments.output.mkdir(parents=True, exist_ok=True)
    print_header("Tetrahedra", "Unknowns", "Reading and setup", "A step", "Iterations u + p",
                 "Bytes an unknown")
    for cells in (26, 56):
        mesh = write_box(arguments.output / "duct.msh", [(0, 1)] * 3, [cells] * 3, rotation(0, 0),
                         ["inlet", "outlet", *["wall"] * 4], is_cut=True)
        profile = "16 * y * (1 - y) * z * (1 - z); 0; 0"
        step = 0.5 / cells
        result = run(ROOT / "tests/data/empty.prm", arguments.output / str(cells), {
            **NO_SAFEGUARDS, "Mesh/File": mesh, "Mesh/Simplices": "keep",
            "Problem/Initial velocity": profile, "Boundary inlet/Type": "velocity",
            "Boundary inlet/Value": profile, "Boundary outlet/Type": "outflow",
            "Boundary wall/Type": "no-slip", "Solver/Pressure solver": "amg",
            "Time/Time step": step, "Time/End time": STEPS * step, "Output/Interval": 0,
        }, arguments.ranks)
        summary = result.summary
        print_row([f"{summary['cells']:,}", f"{result.unknowns:,}",
                   f"{summary['setup_seconds']:.1f} s",
                   f"{summary['time_loop_seconds'] / STEPS:.2f} s",
                   " + ".join(f"{summary[f'{part}_iterations_per_step']:.0f}"
                              for part in ("velocity", "pressure")),
                   f"{summary['peak_memory_bytes'] / result.unknowns:.0f}"])


if __name__ == "__main__":
    main()
