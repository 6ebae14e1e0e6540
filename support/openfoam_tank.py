"""OpenFOAM's interFoam on the tank of prm/examples/sloshing.prm, with air above the water."""
from __future__ import annotations

from pathlib import Path

import numpy as np

from support.openfoam import run_openfoam

DEPTH, HEIGHT, END = 0.5, 0.75, 11.82


def water_fractions(cells: int, amplitude: float) -> np.ndarray:
    x = (np.arange(20 * cells) + 0.5) / (20 * cells)
    surface = (DEPTH + amplitude * np.cos(np.pi * x)) * cells
    rows = np.arange(round(HEIGHT * cells))[:, None]
    fractions = np.clip(surface - rows, 0, 1).reshape(len(rows), cells, 20).mean(axis=2)
    return fractions.ravel()


def case_files(cells: int, step: float, amplitude: float) -> dict[str, str]:
    corners = " ".join(f"({x} {y} {z})" for z in (0, 1)
                       for x, y in ((0, 0), (1, 0), (1, HEIGHT), (0, HEIGHT)))
    fractions = water_fractions(cells, amplitude)

    def field(units: str, values: str, walls: str, top: str) -> str:
        return (f"dimensions [{units} 0 0 0 0]; internalField {values}; boundaryField "
                f"{{walls {{type {walls};}} top {{type {top};}} sides {{type empty;}}}}")

    return {
        "system/controlDict":
            f"startTime 0; endTime {END}; deltaT {step}; startFrom startTime; stopAt endTime; "
            "writeControl adjustableRunTime; writeInterval 0.06; writePrecision 10; "
            "adjustTimeStep no; maxCo 1; maxAlphaCo 1; maxDeltaT 1;",
        "system/blockMeshDict":
            f"vertices ({corners}); blocks (hex (0 1 2 3 4 5 6 7) "
            f"({cells} {round(HEIGHT * cells)} 1) simpleGrading (1 1 1)); "
            "boundary (top {type patch; faces ((3 7 6 2));} "
            "sides {type empty; faces ((0 3 2 1) (4 5 6 7));}); "
            "defaultPatch {name walls; type wall;}",
        "system/fvSchemes":
            "ddtSchemes {default CrankNicolson 0.9;} gradSchemes {default Gauss linear;} "
            "divSchemes {default Gauss linear; div(phi,alpha) Gauss vanLeer; "
            "div(rhoPhi,U) Gauss linearUpwind grad(U);} snGradSchemes {default orthogonal;} "
            "laplacianSchemes {default Gauss linear orthogonal;} "
            "interpolationSchemes {default linear;}",
        "system/fvSolution":
            'solvers {"alpha.water.*" {nAlphaCorr 1; nAlphaSubCycles 1; cAlpha 1;} '
            '"(pcorr|p_rgh).*" {solver PCG; preconditioner DIC; tolerance 1e-8; relTol 0;} '
            '"U.*" {solver smoothSolver; smoother symGaussSeidel; tolerance 1e-8; relTol 0;}} '
            "PIMPLE {momentumPredictor no; nOuterCorrectors 1; nCorrectors 2;}",
        "constant/transportProperties":
            "phases (water air); sigma 0; water {transportModel Newtonian; nu 1e-6; rho 1000;} "
            "air {transportModel Newtonian; nu 1.5e-5; rho 1;}",
        "constant/turbulenceProperties": "simulationType laminar;",
        "constant/g": "dimensions [0 1 -2 0 0 0 0]; value (0 -9.81 0);",
        "0/U": field("0 1 -1", "uniform (0 0 0)", "slip",
                     "pressureInletOutletVelocity; value uniform (0 0 0)"),
        "0/p_rgh": field("1 -1 -2", "uniform 0", "fixedFluxPressure; value uniform 0",
                         "totalPressure; p0 uniform 0"),
        "0/alpha.water": field(
            "0 0 0", f"nonuniform List<scalar> {len(fractions)} ({' '.join(map(str, fractions))})",
            "zeroGradient", "inletOutlet; inletValue uniform 0; value uniform 0")}


def run_interfoam(folder: Path, cells: int, step: float,
                  amplitude: float) -> tuple[float, np.ndarray, np.ndarray]:
    """The seconds of its steps on one core, and the times and heights of the first mode."""
    seconds = run_openfoam("interFoam", folder, case_files(cells, step, amplitude))
    mode = np.cos(np.pi * (np.arange(cells) + 0.5) / cells)
    heights = {}
    for path in folder.glob("*/alpha.water"):
        values = path.read_text().split("(", 1)[1].split(")", 1)[0].split()
        columns = np.array(values, dtype=float).reshape(-1, cells).sum(axis=0) / cells
        heights[float(path.parent.name)] = 2 * np.mean(columns * mode)
    times = sorted(heights)
    return seconds, np.array(times), np.array([heights[time] for time in times])
