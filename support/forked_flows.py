"""Random mixes of Efflux's features, in a channel with a slanting side branch."""
from __future__ import annotations

import math
import random
from dataclasses import dataclass
from pathlib import Path

from support.box_mesh import rotation, write_box
from support.known_flows import log_uniform

BOUNDARIES = ("inlet", "straight", "branch")
# In s, the time over the run's length. Each rises from 0 to about 1, with no jump or later kink: at
# those the pressure has no limit as the step shrinks.
WAVEFORMS = {
    "beats": "sin(2 * pi * {s})^2",
    "reversing": "sin(2 * pi * {s})",
    "rise": "1 - exp(-(4 * {s})^2)",
    "ramp": "sin(pi * min({s}, 0.4) / 0.8)^2",
    "pulse": "exp(-(({s} - 0.5) / 0.1)^2)",
    "surge": "0.5 * (1 - exp(-8 * {s})) + 0.5 * exp(-(({s} - 0.7) / 0.06)^2)",
}


@dataclass(frozen=True)
class Mix:
    """Lengths are in the channel's width, and times in that over the speed."""

    scheme: str
    order: int
    cell: str
    inlet: str
    outlet: str
    wall: str
    is_thinning: bool
    control: str
    waveform: str
    reynolds: float
    duration: float
    steps: int
    width: float
    speed: float
    density: float
    ranks: int

    @staticmethod
    def drawn(seed: int) -> Mix:
        draw = random.Random(seed)
        scheme, order = draw.choices(
            [("boundary-correction", 2), ("boundary-correction", 1), ("grad-div", 2),
             ("consistent", 2), ("consistent", 3), ("coupled", 2), ("coupled", 3)],
            (6, 1, 5, 2, 2, 2, 1))[0]
        inlet = draw.choice(("developed", "uniform", "womersley", "velocity", "pressure"))
        return Mix(
            scheme, order,
            draw.choices(("quadrilateral", "triangle", "hexahedron", "tetrahedron"),
                         (10, 10, 1, 1))[0],
            inlet, draw.choice(("pressure", "outflow", "traction", "windkessel")),
            draw.choice(("no-slip", "no-slip", "slip")), draw.random() < 0.25,
            draw.choice(("fixed", "fixed", "CFL", "Tolerance")), draw.choice(list(WAVEFORMS)),
            log_uniform(draw, 0.3, 200), log_uniform(draw, 1, 8), round(log_uniform(draw, 30, 400)),
            log_uniform(draw, 1e-5, 1e2), log_uniform(draw, 1e-3, 10),
            draw.choice((1, 1, 1060)), draw.choices((1, 2, 3), (18, 1, 1))[0])

    @property
    def dimension(self) -> int:
        return 3 if self.cell.endswith("hedron") else 2

    @property
    def end_time(self) -> float:
        return self.duration * self.width / self.speed

    @property
    def drop(self) -> float:
        """About the pressure that the flow needs: for inertia, and against the walls."""
        friction = 36 / self.reynolds * (1 if self.wall == "no-slip" else 0.1)
        return self.density * self.speed**2 * (6 / self.duration + friction)

    def mesh(self, folder: Path) -> Path:
        across = 4 if self.dimension == 2 else 2

        def slant(place: list[float]) -> list[float]:
            x, y, *rest = place
            return [self.width * length for length in (x + 0.5 * max(y - 1, 0), y, *rest)]

        return write_box(
            folder / "fork.msh", [(0, 4), (0, 2), (0, 1)][:self.dimension],
            (4 * across, 2 * across, across)[:self.dimension], rotation(0, 0),
            ["inlet", "straight", "wall", "branch", "wall", "wall"],
            is_solid=lambda cell: cell[1] >= across and not 1.5 <= cell[0] / across < 2.5,
            is_cut=self.cell in ("triangle", "tetrahedron"), warp=slant)

    def inlet_keys(self) -> dict[str, object]:
        wave = WAVEFORMS[self.waveform].format(s=f"t / {self.end_time!r}")
        if self.inlet == "womersley" and self.waveform in ("beats", "reversing"):
            # Periodic data would give it the periodic profile from t = 0, which is a jump.
            wave += f" * (1 - 0.1 * t / {self.end_time!r})"
        if self.inlet == "pressure":
            return {"Type": "pressure", "Value": f"{self.drop!r} * ({wave})"}
        if self.inlet == "velocity":
            profile = " * ".join(f"sin(pi * {x} / {self.width!r})"
                                 for x in "yz"[:self.dimension - 1])
            return {"Type": "velocity", "Value": f"{math.pi / 2 * self.speed!r} * {profile} * "
                                                 f"({wave})" + "; 0" * (self.dimension - 1)}
        rate = self.speed * self.width**(self.dimension - 1)
        return {"Type": "flow-rate", "Profile": self.inlet, "Value": f"{rate!r} * ({wave})"}

    def outlet_keys(self, share: float) -> dict[str, object]:
        if self.outlet != "windkessel":
            return {"Type": self.outlet}
        resistance = share * self.drop / (self.speed * self.width**(self.dimension - 1))
        return {"Type": "windkessel", "Proximal resistance": 0.2 * resistance,
                "Distal resistance": 2 * resistance,
                "Capacitance": 0.1 * self.end_time / resistance}

    def parameters(self, folder: Path) -> dict[str, object]:
        """All but the scheme and the steps."""
        viscosity = self.density * self.speed * self.width / self.reynolds
        law = f" * (0.5 + 2 * (1 + (shear_rate * {self.width / self.speed!r})^2)^(-0.3))"
        sides: dict[str, dict[str, object]] = {
            "inlet": self.inlet_keys(), "straight": self.outlet_keys(1),
            "branch": self.outlet_keys(2), "wall": {"Type": self.wall}, "0": {"Type": self.wall}}
        return {
            "Mesh/File": self.mesh(folder), "Mesh/Simplices": "keep",
            "Problem/Density": self.density,
            "Problem/Dynamic viscosity": repr(viscosity) + (law if self.is_thinning else ""),
            "Problem/Boundary type": "traction" if self.outlet == "traction" else "open",
            **{f"Boundary {side}/{key}": value
               for side, keys in sides.items() for key, value in keys.items()},
            "Time/End time": self.end_time, "Output/Interval": 0,
            "Output/Flow rate through": ", ".join(BOUNDARIES)}

    def stepping(self) -> dict[str, object]:
        """Adaptive steps are left to find their own length."""
        keys: dict[str, object] = {"Scheme/Name": self.scheme, "Scheme/Order": self.order}
        if self.control == "fixed":
            return {**keys, "Time/Time step": self.end_time / self.steps}
        return {**keys, "Time/Time step": self.end_time / 5,
                f"Time/{self.control}": (50 / self.steps if self.control == "CFL"
                                         else 1e-3 * (30 / self.steps)**2)}
