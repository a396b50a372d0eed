"""Reproduce the paper's experiment: its ten solvers and auto, on its three families and on wind farms.

Writes tables.md and gap.svg to RESULTS/paper-SETTING. The same command resumes an interrupted campaign.
"""

import argparse
import math
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from harness.command_line import BENCH, absolute, new_parser
from harness.instances import Instance
from harness.job import OUTPUT
from harness.launch import execute
from harness.measures import Run
from harness.solvers import Limit, solver_job
from paper_report import FAMILIES, SOLVERS, SWEEP, Results, plot_gaps, tables


@dataclass(frozen=True)
class Setting:
    instances: int  # of each family
    swept: int  # how many of those take part in the sweep over p
    seconds: float


SETTINGS = {
    "quick": Setting(instances=1, swept=1, seconds=3),
    "full": Setting(instances=100, swept=10, seconds=60),
}


def recipe(options: argparse.Namespace, family: str, seed: int) -> list[str]:
    kind, size = family.split("-")
    if kind != "wflop":
        signs = "mixed" if seed % 2 else "negative"
        return ["generate", kind, OUTPUT, "--size", "500" if size == "small" else "1000", "--signs", signs]
    scenarios = "1" if size == "small" else "10"
    height = ["--height", options.height] if options.height else []
    weather = ["--wind", str(options.wind), *height, "--scenarios", scenarios]
    site = ["--grid", "20x20", "--cell", "100", "--turbines", "80"]
    return ["windfarm", *weather, *site, "--write-model", OUTPUT, "--no-solve"]


def generated(options: argparse.Namespace, family: str, seed: int) -> Instance:
    site = f"-{options.wind.stem}{options.height}" if family.startswith("wflop") else ""
    file = f"generated/{family}{site}-{seed}.lp"
    command = (str(options.mbqp), *recipe(options, family, seed), "--seed", str(seed))
    return Instance(file, options.results / "models" / file, family, recipe=command)


def run_campaign(options: argparse.Namespace, setting: Setting) -> Results:
    """Seed by seed, so that a campaign cut short has whole instances of every family."""
    jobs = {
        (solver, instance): solver_job(options, instance, solver, Limit(setting.seconds))
        for seed in range(1, setting.instances + 1)
        for instance in (generated(options, family, seed) for family in options.families)
        for solver in [*SOLVERS, *(SWEEP.values() if seed <= setting.swept else ())]
    }
    records = {key: record for key, record in execute(jobs, options).items() if record}

    # As in the paper, an instance's reference is the best value that any run found.
    best: dict[Instance, float] = {}
    for (_, instance), record in records.items():
        if (value := record.get("objective")) is not None:
            best[instance] = min(float(value), best.get(instance, math.inf))
    runs: dict[tuple[str, str], list[Run]] = {}
    for (solver, instance), record in records.items():
        run = Run(replace(instance, reference=best.get(instance)), record)
        runs.setdefault((solver, instance.group), []).append(run)
    return Results(runs, options.families, setting.seconds, planned=len(jobs))


def parse_options() -> argparse.Namespace:
    parser = new_parser(__doc__)
    add = parser.add_argument
    add("setting", choices=SETTINGS, help="quick takes 7 core-minutes, full 155 core-hours")
    add("--instances", type=int, metavar="COUNT", help="of each family, in place of the setting's")
    add("--swept", type=int, metavar="COUNT", help="how many of them the sweep over p takes")
    add("-t", "--time-limit", type=float, metavar="SECONDS", dest="seconds")
    add("--families", nargs="+", choices=FAMILIES, default=FAMILIES, metavar="NAME", help="of %(choices)s")
    add("--wind", type=absolute, metavar="FILE", help="by default Humboldt, or without data the example")
    add("--height", default="", metavar="METRES", help="of the wind data")
    parser.set_defaults(jobs="100%")
    options = parser.parse_args()
    if not options.wind:
        humboldt = options.data / "wind/humboldt_wtk_2013_140m_160m.srw"
        example = BENCH.parent / "examples/wind-rose.csv"
        options.wind, options.height = (
            (humboldt, options.height or "140") if humboldt.exists() else (example, "")
        )
        print(f"The wind comes from {options.wind}", file=sys.stderr)
    return options


def main() -> None:
    options = parse_options()
    changes = {name: getattr(options, name) for name in ("instances", "swept", "seconds")}
    setting = replace(SETTINGS[options.setting], **{k: v for k, v in changes.items() if v is not None})
    results = run_campaign(options, setting)
    folder: Path = options.results / f"paper-{options.setting}"
    folder.mkdir(parents=True, exist_ok=True)
    text = tables(results)
    (folder / "tables.md").write_text(text)
    print(text)
    plot_gaps(results, folder / "gap.svg")
    print(f"The tables and the plot are in {folder}")


if __name__ == "__main__":
    main()
