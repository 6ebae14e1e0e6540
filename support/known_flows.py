"""Random channel and pipe flows with exact solutions, and how far a right run may be from them.

With s the distance from the axis over the half width R, the gradient G + A cos(omega t) gives

    u = G R^2 (1 - s^2) / (2 m nu) + Re[A (1 - f(s) / f(1)) exp(i omega t) / (i omega)],

where m is 1 in a channel and 2 in a pipe, and f is cosh or I_0 of sqrt(i omega / nu) R s.
"""
from __future__ import annotations

import cmath
import math
import random
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Sequence

from support.box_mesh import Vector, rotation, write_box
from support.layered_pipe import write_pipe


def log_uniform(draw: random.Random, low: float, high: float) -> float:
    return math.exp(draw.uniform(math.log(low), math.log(high)))


def polynomial(coefficients: Sequence[float], variable: str) -> str:
    text = repr(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        text = f"{coefficient!r} + {variable} * ({text})"
    return f"({text})"


@dataclass(frozen=True)
class Flow:
    """Lengths are in widths, and the mean speed of the steady part is `speed`."""

    shape: str  # channel, slab (a 3D channel) or pipe
    drive: str  # velocity, pressure, force, or periodic (with a force)
    scheme: str
    reynolds: float
    width: float
    speed: float
    length: float
    womersley: float  # 0 if the flow is steady
    cells: int  # across
    cells_along: int
    cfl: float
    resolves_viscosity: bool  # whether the step is also short beside width^2 / nu
    level: float  # of the pressure, in pressure drops
    angles: tuple[float, float]
    refined_at: float  # where across the inlet the mesh is refined; nowhere if negative
    ranks: int

    @staticmethod
    def drawn(seed: int) -> Flow:
        draw = random.Random(seed)
        shape = draw.choices(("channel", "slab", "pipe"), (4, 1, 1))[0]
        drive = draw.choice(("velocity", "pressure", "force", "periodic"))
        is_tilted = shape != "pipe" and draw.random() < 0.6
        length = draw.choice((2, 4, 10, 40) if shape == "channel" else (2, 4))
        cells = draw.choice({"channel": (2, 4, 8, 16), "slab": (2, 4), "pipe": (4, 8)}[shape])
        return Flow(
            shape, drive,
            scheme=draw.choices(("boundary-correction", "grad-div", "rotational"), (4, 2, 1))[0],
            reynolds=log_uniform(draw, 0.01, 5000), width=log_uniform(draw, 1e-6, 1e3),
            speed=log_uniform(draw, 1e-4, 1e2), length=length,
            womersley=draw.choice((0, draw.uniform(1, min(6, 1.5 * cells)))), cells=cells,
            cells_along=max(2, min(round(length * cells / draw.choice((1, 2, 5))),
                                   64 if shape == "channel" else 4)),
            cfl=log_uniform(draw, 0.2, 2), resolves_viscosity=draw.random() < 0.6,
            level=draw.choice((0, log_uniform(draw, 1, 1e6))),
            angles=(draw.uniform(0, 6.3) * is_tilted,
                    draw.uniform(0, 6.3) * (is_tilted and shape == "slab")),
            refined_at=draw.random() if draw.random() < (0.7 if drive == "periodic" else 0.2)
            else -1,
            ranks=draw.choice((1, 1, 2, 3, 4)))

    @property
    def dimension(self) -> int:
        return 2 if self.shape == "channel" else 3

    @property
    def m(self) -> int:
        return 2 if self.shape == "pipe" else 1

    @property
    def radius(self) -> float:
        return self.width / 2

    @property
    def area(self) -> float:
        return {"channel": self.width, "slab": self.width**2 / 2,
                "pipe": math.pi * self.radius**2}[self.shape]

    @property
    def viscosity(self) -> float:
        return self.speed * self.width / self.reynolds

    @property
    def omega(self) -> float:
        return self.viscosity * (self.womersley / self.radius) ** 2

    @property
    def peak(self) -> float:
        """Of the steady part."""
        return self.speed * (self.m + 2) / 2

    @property
    def gradient(self) -> float:
        return 2 * self.m * self.viscosity * self.peak / self.radius**2

    @cached_property
    def swing(self) -> tuple[float, list[complex]]:
        """A, which makes the flow rate swing by half its mean, and u's series in s^2."""
        if not self.womersley:
            return 0, [0j]
        f = [1 + 0j]
        for k in range(1, 20):
            f.append(f[-1] * 1j * self.womersley**2 / (2 * k * (2 * k + self.m - 2)))
        series = [((k == 0) - term / sum(f)) / (1j * self.omega) for k, term in enumerate(f)]
        amplitude = self.speed / 2 / abs(self.mean_of(series))
        return amplitude, [amplitude * term for term in series]

    def mean_of(self, series: Sequence[complex]) -> complex:
        return sum(term * self.m / (2 * k + self.m) for k, term in enumerate(series))

    def velocity(self, s: float, time: float) -> float:
        wave = sum(term * s ** (2 * k) for k, term in enumerate(self.swing[1]))
        return self.peak * (1 - s * s) + (wave * cmath.exp(1j * self.omega * time)).real

    def flow_rate(self, time: float) -> float:
        wave = self.mean_of(self.swing[1]) * cmath.exp(1j * self.omega * time)
        return self.area * (self.speed + wave.real)

    def drop(self, time: float) -> float:
        """Of the pressure from end to end, or what the force stands for."""
        gradient = self.gradient + self.swing[0] * math.cos(self.omega * time)
        return gradient * self.length * self.width

    @property
    def outlet_pressure(self) -> float:
        return 0 if self.drive == "periodic" else self.level * self.drop(0)

    @property
    def step(self) -> float:
        limits = [self.cfl * self.length * self.width / self.cells_along / self.peak]
        if self.womersley:
            limits.append(2 * math.pi / self.omega / 100)
        if self.resolves_viscosity:
            limits.append(0.005 * self.width**2 / self.viscosity)
        return min(limits)

    @property
    def steps(self) -> int:
        return 400 if self.shape == "channel" else 150

    @property
    def bound(self) -> float:
        """On the errors in u and the flow rate, relative to their steady peaks.

        Q2 interpolates to h^3 |u'''| / (72 sqrt 3), and a Galerkin solution gets 3 times that. The
        swing is below the peak, and h^3 |u'''| <= 2 (womersley h / R)^3 times it. A pipe's cells
        span an angle theta, which gives the parabola h^3 |u'''| <= 6 theta^3. BDF2 and its first
        step miss a swing by (1/3 + 1/2) (omega tau)^2, and get 2 times that. A run with a splitting
        error may lose 1 % of its mass without a word. The disturbance may grow a hundredfold.
        """
        third_derivative = 2 * (2 * self.womersley / self.cells) ** 3
        if self.shape == "pipe":
            third_derivative += 6 * (math.pi / self.cells) ** 3
        is_split = self.drive == "velocity" or self.scheme == "grad-div"
        return (3 * third_derivative / (72 * math.sqrt(3)) + 5 / 3 * (self.omega * self.step) ** 2
                + 0.01 * is_split + 100 * DISTURBANCE)

    @property
    def pressure_bound(self) -> float:
        """Relative to the largest drop. A derivative in time of the errors in u enters, at the
        first order that the schemes have in the pressure."""
        return 3 * self.bound + self.omega * self.step

    @cached_property
    def axes(self) -> tuple[Vector, Vector, Vector]:
        """Along the flow, and across it."""
        return ((0, 0, 1), (1, 0, 0), (0, 1, 0)) if self.shape == "pipe" else rotation(*self.angles)

    def point(self, along: float, s: float) -> list[float]:
        """`along` runs from 0 to 1. The inlet's centre is the origin."""
        return [along * self.length * self.width * a + s * self.radius * b
                for a, b in zip(*self.axes[:2])][:self.dimension]

    def along_axis(self, formula: str) -> str:
        return "; ".join(f"{a!r} * ({formula})" for a in self.axes[0][:self.dimension])

    def coordinate(self, axis: int) -> str:
        """In half widths."""
        terms = zip(self.axes[axis], "xyz"[:self.dimension])
        return "(" + " + ".join(f"{a / self.radius!r} * {name}" for a, name in terms) + ")"

    def parameters(self, folder: Path, is_cut: bool = False) -> dict[str, object]:
        square = f"({self.coordinate(1)}^2" + f" + {self.coordinate(2)}^2" * (self.m - 1) + ")"
        parabola = f"{self.peak!r} * (1 - {square})"
        phase = f"{self.omega!r} * t"
        u = (f"{parabola} + cos({phase}) * {polynomial([c.real for c in self.swing[1]], square)}"
             f" - sin({phase}) * {polynomial([c.imag for c in self.swing[1]], square)}")
        noise = f"{DISTURBANCE} * sin(1e3 * ({self.coordinate(0)} + {square})^2)"
        gradient = f"({self.gradient!r} + {self.swing[0]!r} * cos({phase}))"
        ends: dict[str, object] = {
            f"Boundary {end}/{key}": value for end in ("inlet", "outlet") for key, value in (
                [("Type", "periodic")] if self.drive == "periodic"
                else [("Type", "pressure"), ("Value", repr(self.outlet_pressure))])}
        if self.drive == "velocity":
            ends |= {"Boundary inlet/Type": "velocity", "Boundary inlet/Value": self.along_axis(u)}
        elif self.drive == "pressure":
            ends["Boundary inlet/Value"] = (
                f"{self.outlet_pressure!r} + {self.length * self.width!r} * {gradient}")
        else:
            ends["Problem/Body force"] = self.along_axis(gradient)
        return {
            **self.mesh(folder, is_cut), **ends, "Boundary wall/Type": "no-slip",
            "Problem/Viscosity": repr(self.viscosity), "Scheme/Name": self.scheme,
            "Problem/Initial velocity": self.along_axis(f"{u} + {parabola} * {noise}"),
            "Scheme/Length": repr(self.length * self.width),
            "Time/Time step": repr(self.step), "Time/End time": repr(self.steps * self.step),
            "Output/Interval": 0, "Output/Flow rate through": "outlet",
            "Output/Probes": "; ".join(", ".join(map(repr, self.point(*at))) for at in PROBES)}

    def mesh(self, folder: Path, is_cut: bool) -> dict[str, object]:
        """A cut one has simplices, and is not refined."""
        keys: dict[str, object] = {"Mesh/Simplices": "keep"} if is_cut else {}
        if self.shape == "pipe" and is_cut:
            return {"Mesh/File": write_pipe(
                folder / "mesh.msh", self.radius, self.length * self.width, self.cells // 2,
                self.cells_along, [self.radius / self.cells, self.radius / self.cells / 4])}
        if self.refined_at >= 0 and not is_cut:
            keys["Mesh/Refine where"] = (
                f"1 - {self.coordinate(0)}^2 - ({self.coordinate(1)} - {2 * self.refined_at - 1})^2"
                f" - ({self.coordinate(2)} - 0.5)^2")
        if self.shape == "pipe":
            halvings = self.cells.bit_length() - 2
            return {**keys, "Mesh/Shape": "pipe", "Mesh/Radius": repr(self.radius),
                    "Mesh/Length": repr(self.length * self.width), "Mesh/Refinements": halvings,
                    "Mesh/Cells": math.ceil(self.cells_along / 2**halvings)}
        spans = [(0, self.length * self.width), (-self.radius, self.radius),
                 (-self.radius / 2, self.radius / 2)]
        write_box(folder / "mesh.msh", spans[:self.dimension],
                  (self.cells_along, self.cells, 2)[:self.dimension], self.axes,
                  ("inlet", "outlet", "wall", "wall", "back", "front"), is_cut=is_cut)
        for side in ("back", "front") * (self.dimension - 2):
            keys[f"Boundary {side}/Type"] = "periodic" if self.drive == "periodic" else "slip"
        return {**keys, "Mesh/File": folder / "mesh.msh"}


DISTURBANCE = 1e-6  # of the initial velocity, so that an instability has something to grow from
PROBES = ((0.1, 0.0), (0.5, 0.6), (0.9, -0.3))  # along, and s
