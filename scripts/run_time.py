"""Draws every scheme's error against its run time, on the paper's study. Run nothing beside it."""
from __future__ import annotations

from math import log

from matplotlib.figure import Figure

from support.report import print_header, print_row, study_parser
from support.runs import NORMS, PRM, run

STEPS = (0.1, 0.05, 0.025, 0.0125, 0.00625)
METHODS = (("boundary-correction", 2), ("grad-div", 2), ("consistent", 2), ("consistent", 3),
           ("coupled", 2), ("coupled", 3), ("coupled", 4))
PANELS = {"u_l2_h1": "velocity error in l2(H1)", "p_l2_l2": "pressure error in l2(L2)"}


def main() -> None:
    folder = study_parser(__doc__, "run-time").parse_args().output
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    panels = dict(zip(PANELS, figure.subplots(1, 2)))
    print_header("Scheme", *NORMS, "Time loop")
    for name, order in METHODS:
        label = f"{name}, BDF{order}"
        results = [run(PRM / "paper" / "high-order.prm", folder / str(step),
                       {"Scheme/Name": name, "Scheme/Order": order, "Convergence/Time steps": step})
                   for step in STEPS]
        seconds = [result.summary["time_loop_seconds"] for result in results]
        errors = [result.table("errors")[0] for result in results]
        for norm, axes in panels.items():
            axes.loglog(seconds, [row[norm] for row in errors], "o-", markersize=4, label=label)
        span = log(STEPS[0] / STEPS[-1])
        print_row([label, *(f"{errors[-1][norm]:.1e} "
                            f"({log(errors[0][norm] / errors[-1][norm]) / span:.2f})"
                            for norm in NORMS), f"{seconds[-1]:.2f} s"])
    for norm, axes in panels.items():
        axes.set(xlabel="time loop, s", ylabel=PANELS[norm])
        axes.grid(alpha=0.3)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    figure.savefig(folder / "run-time.png", dpi=100)
    print(f"\nThe picture is {folder / 'run-time.png'}.")


if __name__ == "__main__":
    main()
