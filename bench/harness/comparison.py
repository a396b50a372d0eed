"""Runs several solvers on the same instances, and sets their results side by side."""

import argparse
import csv
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from harness.instances import Instance
from harness.launch import execute
from harness.measures import HIT_GAP, Run, primal_gap
from harness.solvers import Limit, solver_job
from harness.tables import markdown, mean, show

# What the table of instances can show of a run, and in which style.
COLUMNS: dict[str, tuple[Callable[[Run], float | None], str]] = {
    "objective": (lambda run: run.objective, ".10g"),
    "gap": (lambda run: run.gap, ".3%"),
    "found": (lambda run: run.seconds_to(run.objective), ".3f"),
    "bound": (lambda run: run.number("bound"), ".8g"),
    "bound-gap": (lambda run: run.bound_gap, ".1%"),
    "proof": (lambda run: run.number("seconds") if run.proved else None, ".2f"),
    "nodes": (lambda run: run.number("nodes"), ".0f"),
    "seconds": (lambda run: run.number("seconds"), ".2f"),
    "cpu": (lambda run: run.number("cpu_seconds"), ".2f"),
    "memory": (lambda run: run.number("peak_mb"), ".0f"),
}


@dataclass(frozen=True)
class Comparison:
    instances: list[Instance]
    seeds: int
    runs: dict[str, list[Run]]  # for each solver, in the same order of instances and seeds

    def of_set(self, group: str) -> "Comparison":
        runs = {
            solver: [run for run in own if run.instance.group == group] for solver, own in self.runs.items()
        }
        return Comparison([each for each in self.instances if each.group == group], self.seeds, runs)

    def instance_table(self, columns: Sequence[str]) -> str:
        def cells(instance: Instance, runs: list[Run]) -> list[str]:
            own = [run for run in runs if run.instance == instance]
            return [show(mean(map(COLUMNS[name][0], own)), COLUMNS[name][1]) for name in columns]

        titles = [title for solver in self.runs for title in (f"{solver}: {columns[0]}", *columns[1:])]
        rows = [
            [each.name, show(each.reference, ".10g")]
            + [c for r in self.runs.values() for c in cells(each, r)]
            for each in self.instances
        ]
        return markdown(["instance", "reference", *titles], rows)

    def summary_table(self, horizon: float, moments: Sequence[float] = ()) -> str:
        def row(runs: list[Run]) -> dict[str, str]:
            def count(test: Callable[[Run], bool]) -> str:
                return f"{sum(map(test, runs)) / self.seeds:.4g}"

            return {
                "solutions": count(lambda run: run.objective is not None),
                "hits": count(lambda run: run.gap <= HIT_GAP),
                "proofs": count(lambda run: run.proved),
                "bounds past the reference": count(lambda run: run.falls_short(run.number("bound"))),
                **{f"gap at {t:g} s": show(mean(run.gap_at(t) for run in runs), ".3%") for t in moments},
                "final gap": show(mean(run.gap for run in runs), ".3%"),
                f"integral to {horizon:g} s": show(mean(run.integral(horizon) for run in runs), ".4f"),
                "less reading": show(mean(run.integral(horizon, reading=False) for run in runs), ".4f"),
                "most MB": show(max(run.number("peak_mb") or 0 for run in runs), ".0f"),
            }

        rows = {solver: row(runs) for solver, runs in self.runs.items()}
        groups = {each.group for each in self.instances}
        header = [
            f"{len(self.instances)} {groups.pop() if len(groups) == 1 else 'instances'}",
            *next(iter(rows.values())),
        ]
        return markdown(header, ([solver, *cells.values()] for solver, cells in rows.items()))

    def duel_table(self) -> str:
        """The first solver against each other one."""
        first, *others = self.runs
        header = [f"{first} against", "better", "worse", "tighter bound", "reaches its objective"]
        header += ["times sooner than it ends: least", "median", "than it finds it: least", "median"]
        return markdown(header, ([other, *duel(self.runs[first], self.runs[other])] for other in others))

    def notes(self) -> str:
        """The values that are better than their reference, and the faults."""
        runs = [(solver, run) for solver, own in self.runs.items() for run in own]
        better = [
            f"Better than the reference {run.instance.reference:.12g}: {solver} on {run.instance.name}, "
            f"{run.objective:.12g}"
            for solver, run in runs
            if run.beats_reference(run.objective)
        ]
        faults = [
            f"FAULT: {solver} on {run.instance.name}: {run.fault()}" for solver, run in runs if run.fault()
        ]
        return "\n".join([*dict.fromkeys(better), *faults, f"{len(faults)} faults in {len(runs)} runs"])


def duel(ours: list[Run], theirs: list[Run]) -> list[object]:
    def ahead(one: Run, other: Run, name: str, direction: int) -> bool:
        mine, its = one.number(name), other.number(name)
        if mine is None or its is None:
            return mine is not None
        return direction * one.instance.sign * (its - mine) > one.instance.tolerance

    pairs = list(zip(ours, theirs, strict=True))
    reached = [(when, its) for run, its in pairs if (when := run.seconds_to(its.objective))]
    to_end = [its.record["seconds"] / when for when, its in reached]
    to_find = [(its.seconds_to(its.objective) or its.record["seconds"]) / when for when, its in reached]
    return [
        sum(ahead(run, its, "objective", 1) for run, its in pairs),
        sum(ahead(its, run, "objective", 1) for run, its in pairs),
        sum(ahead(run, its, "bound", -1) for run, its in pairs),
        f"{len(reached)} of {sum(its.objective is not None for its in theirs)}",
        *(
            show(pick(ratios) if ratios else None, ".1f")
            for ratios in (to_end, to_find)
            for pick in (min, median)
        ),
    ]


def published_table(path: Path, instances: list[Instance]) -> str:
    """What others have published for those of the instances that their table lists."""
    by_name = {instance.name: instance for instance in instances}
    gaps: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            if row["instance"] in by_name:
                value = float(row["objective"]) if row["objective"] else None
                gaps[row["solver"]][row["seconds"]].append(primal_gap(by_name[row["instance"]], value))
    limits = sorted({seconds for own in gaps.values() for seconds in own}, key=float)
    header = ["published", *(f"hits in {t} s" for t in limits), *(f"gap at {t} s" for t in limits)]
    rows = (
        [solver, *(sum(gap <= HIT_GAP for gap in own[t]) for t in limits)]
        + [show(mean(own[t]), ".3%") for t in limits]
        for solver, own in gaps.items()
    )
    return markdown(header, rows)


def compare(
    options: argparse.Namespace,
    instances: list[Instance],
    solvers: Sequence[str],
    limit: Limit,
    seeds: int = 1,
) -> Comparison:
    cases = [(instance, seed) for seed in range(seeds) for instance in instances]
    jobs = {
        (solver, instance, seed): solver_job(options, instance, solver, limit, seed)
        for instance, seed in cases
        for solver in solvers
    }
    records = execute(jobs, options)
    runs = {solver: [Run(each, records[solver, each, seed]) for each, seed in cases] for solver in solvers}
    return Comparison(instances, seeds, runs)
