"""Draws cost against time, for the default search and for CP-SAT on the whole model.

python -m benchmarks.curves docs/cost-against-time.png
"""

import argparse
import tempfile
from datetime import date
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.plans import SHARED
from planner.domain import Progress
from planner.model import Situation
from planner.search import plan
from store.config import scaffold

CASES = (
    ("Nottingham 12", "nottingham", "public/nottingham/Instance12.txt"),
    ("orthopedics, Easter", "orthopedics", "cases/orthopedics-easter"),
    ("minimax 20x12", "minimax", "cases/minimax-20x12"),
)


def curve(template: str, case: str, method: str, seconds: float) -> list[tuple[float, float]]:
    """Seconds and cost, from the first roster with nothing broken."""
    with tempfile.TemporaryDirectory(prefix="rosterd-") as scratch:
        department = scaffold.create(Path(scratch) / "folder", template, SHARED / case, None, date.today()).department
    steps: list[Progress] = []
    plan(Situation(department, department.periods[:1]), seconds=seconds, method=method, progress=steps.append)
    return [(step.seconds, step.cost) for step in steps if step.broken == 0 and step.cost is not None]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--seconds", type=float, default=15)
    options = parser.parse_args()
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    for axes, (title, template, case) in zip(figure.subplots(1, len(CASES)), CASES, strict=True):
        for method, label, style in (("auto", "default search", "-"), ("cp-sat", "CP-SAT, whole model", "--")):
            points = curve(template, case, method, options.seconds)
            axes.step([at for at, _ in points], [cost for _, cost in points], style, where="post", label=label)
            if not points:
                axes.text(0.97, 0.9, f"{label}:\nno clean roster", ha="right", va="top", transform=axes.transAxes)
        axes.set(title=title, xlabel="seconds", ylabel="cost", xlim=(0, options.seconds))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(options.picture, dpi=90)


if __name__ == "__main__":
    main()
