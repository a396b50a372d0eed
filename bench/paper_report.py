"""The tables and the plot of the paper's experiment, with the paper's own figures beside ours."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from harness.instances import read_csv
from harness.measures import Run
from harness.solvers import GUIDED_VARIANTS
from harness.tables import markdown, mean, show

FAMILIES = [f"{kind}-{size}" for size in ("small", "large") for kind in ("cbqp", "cqkp", "qmkp", "wflop")]

# Each solver and its name in the paper.
METHOD_NAMES = ("RENS+", "Relax-Search", "Undercover+", "Cover-Relax-Search")
VARIANT_NAMES = [f"{method} {relaxation}" for method in METHOD_NAMES for relaxation in ("LP", "NLP")]
SOLVERS = {
    "scip-aggressive": "SCIP LP form",
    "scip-nonlinear": "SCIP NLP form",
    **dict(zip(GUIDED_VARIANTS, VARIANT_NAMES, strict=True)),
    "auto": "auto",
}

# p = 0.7 is the default, so its runs are those of the main tables.
SWEEP = {
    p: "relax-search --relaxation nlp" + f" --fix-ratio {p}" * (p != 0.7)
    for p in (0.5, 0.6, 0.7, 0.8, 0.9, 1)
}

# Each proposed method, and the baseline that solves the same relaxation to the end.
COUNTERPARTS = {
    f"{method} --relaxation {relaxation}": f"{baseline} --relaxation {relaxation}"
    for method, baseline in (("relax-search", "rens"), ("cover-relax-search", "undercover"))
    for relaxation in ("lp", "nlp")
}

PLOT_POINTS, PLOT_FIRST_SECOND = 200, 0.01


@dataclass(frozen=True)
class Results:
    runs: dict[tuple[str, str], list[Run]]  # by solver and family
    families: list[str]
    seconds: float
    planned: int  # the number of runs in the whole campaign

    def mean(self, solver: str, family: str, measure: str, count: int | None = None) -> float | None:
        """Of the "gap" or the "integral", over the first `count` instances or all."""
        runs = self.runs.get((solver, family), [])[:count]
        return mean(run.gap if measure == "gap" else run.integral(self.seconds) for run in runs)


def table(results: Results, title: str, rows: dict[str, str], cell: Callable[[str, str], str]) -> str:
    lines = ([name, *(cell(solver, family) for family in results.families)] for solver, name in rows.items())
    return f"### {title}\n\n" + markdown(["", *results.families], lines)


def tables(results: Results) -> str:
    figures = read_csv(Path(__file__).with_name("paper_figures.csv"))
    paper = {(row["solver"], row["family"]): row for row in figures}

    def beside_paper(measure: str, style: str) -> Callable[[str, str], str]:
        return lambda solver, family: (
            show(results.mean(solver, family, measure), style)
            + (f" ({paper[solver, family][measure]})" if (solver, family) in paper else "")
        )

    def saving(solver: str, family: str) -> str:
        pair = (solver, COUNTERPARTS[solver])
        cut_off, full = (results.mean(each, family, "integral") for each in pair)
        theirs = 1 - float(paper[solver, family]["integral"]) / float(paper[pair[1], family]["integral"])
        return f"{show(1 - cut_off / full if cut_off and full else None, '.0%')} ({theirs:.0%})"

    def swept(solver: str, family: str) -> str:
        count = min(len(results.runs.get((each, family), [])) for each in SWEEP.values())
        gap, integral = (results.mean(solver, family, measure, count) for measure in ("gap", "integral"))
        return f"{show(gap, '.4f')} / {show(integral, '.2f')}"

    runs = [(solver, run) for (solver, _), own in results.runs.items() for run in own]
    duels = {ours: f"{SOLVERS[ours]} over {SOLVERS[other]}" for ours, other in COUNTERPARTS.items()}
    ratios = {solver: f"p = {p}" for p, solver in SWEEP.items()}
    sections = [
        f"{len(runs)} of {results.planned} runs of {results.seconds:g} s, on "
        f"{len({run.instance for _, run in runs})} instances. In brackets: the paper's figures for 60 s.\n",
        table(results, "Primal gap", SOLVERS, beside_paper("gap", ".4f")),
        table(results, "Primal integral", SOLVERS, beside_paper("integral", ".2f")),
        table(results, "Primal integral saved over the most similar baseline", duels, saving),
        table(results, "Relax-Search NLP by fixing ratio: primal gap / primal integral", ratios, swept),
        *(f"FAULT: {solver} on {run.instance.name}: {run.fault()}\n" for solver, run in runs if run.fault()),
    ]
    return "\n".join(sections)


def plot_gaps(results: Results, path: Path) -> None:
    """The mean primal gap against time, a panel for each family. LP variants are dashed."""
    from matplotlib.figure import Figure

    span = results.seconds / PLOT_FIRST_SECOND
    times = [PLOT_FIRST_SECOND * span ** (k / PLOT_POINTS) for k in range(PLOT_POINTS + 1)]
    columns = min(4, len(results.families))
    rows = math.ceil(len(results.families) / columns)
    figure = Figure(figsize=(2.5 + 3 * columns, 3 * rows + 0.5), layout="constrained")
    for number, family in enumerate(results.families):
        axes = figure.add_subplot(rows, columns, number + 1, title=family, xlabel="seconds", xscale="log")
        for k, (solver, name) in enumerate(SOLVERS.items()):
            runs = results.runs.get((solver, family), [])
            gaps = [mean(run.gap_at(seconds) for run in runs) for seconds in times]
            style = {
                "color": "black" if solver == "auto" else f"C{k // 2}",
                "ls": "--" if " LP" in name else "-",
            }
            axes.step(times, gaps, where="post", label=None if number else name, **style)
        axes.set_yscale("symlog", linthresh=1e-3, linscale=0.5)
        axes.set_ylim(-1e-4, 1.5)
    figure.supylabel("mean primal gap")
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path)
