"""Run this build beside the last release on a sample of all the sets, and name what got better and worse.

The sample takes about ten minutes with --jobs 2. The release is built from git at first need, and its
results stay on file like a peer's; give a new --results folder to have both measured in one run. That
release refuses the models of wide.csv, so there SCIP takes its place.
"""

import argparse
import re
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean

from harness.command_line import new_parser
from harness.comparison import Comparison, compare
from harness.instances import Instance, members, read_index
from harness.measures import HIT_GAP, Run
from harness.release import build_release
from harness.solvers import Limit
from harness.tables import markdown

# A difference is named once it is this large. Runs by the clock scatter by nearly as much.
TIME_RATIO = 2.0
LEAST_SECONDS = 0.3
GAP_RATIO = 2.0


@dataclass(frozen=True)
class Trial:
    group: str
    sample: str  # the files that match make the sample
    seconds: float
    full_seconds: float
    proves: bool = False  # it runs on to a proof, and not only to the reference
    rival: str = "release"


TRIALS = [
    Trial("qplib-binary", r"_(\d*[147]|2315|3709|3838|6799|3413)\.", 5, 10),
    Trial("qplib-mixed", "", 5, 20),
    Trial("gset", r"G(14|22|35|55|70|81)\.", 5, 10),
    Trial("paper", "1000|wflop", 5, 10),
    Trial("applications", "", 4, 10),
    Trial("public-mixed", "", 4, 10),
    Trial("hard-binary", "", 3, 10),
    Trial("proofs", r"^(?!.*(3815|10067|0633))", 10, 60, proves=True),
    Trial("biqmac", r"\.2", 10, 60, proves=True),
    Trial("miplib3", r"^(?!.*(10teams|set1ch))", 10, 60, proves=True),
    Trial("qplib-wide", r"_\d*[17]\.", 5, 10, rival="scip"),
    Trial("minlplib-wide", r"/[a-g]", 5, 10, proves=True, rival="scip"),
    Trial("applications-wide", "", 5, 10, proves=True, rival="scip"),
]


def seconds_needed(run: Run, limit: float, proves: bool) -> float:
    """To the proof, or else to a hit; the whole limit if that never came."""
    if proves:
        return run.record["seconds"] if run.proved else limit
    return next((when for when, _ in run.trace if run.gap_at(when) <= HIT_GAP), limit)


def advantage(one: list[Run], other: list[Run], limit: float, proves: bool) -> str | None:
    """How the first runs, one for each seed, are clearly better than the second, if they are."""
    gaps = [fmean(run.gap for run in runs) for runs in (one, other)]
    times = [fmean(seconds_needed(run, limit, proves) for run in runs) for runs in (one, other)]
    if gaps[1] > GAP_RATIO * gaps[0] + HIT_GAP:
        return f"gap {gaps[0]:.3%} against {gaps[1]:.3%}"
    if times[1] > max(TIME_RATIO * times[0], LEAST_SECONDS):
        return f"{'proof' if proves else 'hit'} in {times[0]:.2f} s against {times[1]:.2f} s"
    return None


def summary(trial: Trial, comparison: Comparison, limit: float) -> list[str]:
    def both(measure: Callable[[Run], float], style: str, total: bool = True) -> str:
        count = comparison.seeds * (1 if total else len(comparison.instances))
        return " / ".join(format(sum(map(measure, runs)) / count, style) for runs in comparison.runs.values())

    return [
        f"{trial.group}, {len(comparison.instances)} in {limit:g} s"
        + (trial.rival != "release") * f", beside {trial.rival}",
        both(lambda run: run.gap <= HIT_GAP, ".3g"),
        both(lambda run: run.gap, ".4%", total=False),
        both(lambda run: run.integral(limit), ".4f", total=False),
        both(lambda run: run.proved, ".3g") if trial.proves else "",
        both(lambda run: seconds_needed(run, limit, trial.proves), ".1f"),
    ]


def changes(trial: Trial, comparison: Comparison, limit: float) -> list[str]:
    lines = []
    for instance in comparison.instances:
        ours, theirs = ([r for r in runs if r.instance == instance] for runs in comparison.runs.values())
        if better := advantage(ours, theirs, limit, trial.proves):
            lines.append(f"better: {trial.group} {instance.name}: {better}")
        elif worse := advantage(theirs, ours, limit, trial.proves):
            lines.append(f"WORSE: {trial.group} {instance.name}: {trial.rival} has {worse}")
    runs = next(iter(comparison.runs.values()))
    return lines + [f"FAULT: {run.instance.name}: {run.fault()}" for run in runs if run.fault()]


def parse_options() -> argparse.Namespace:
    parser = new_parser(__doc__)
    add = parser.add_argument
    add("sets", nargs="*", help="only these of " + ", ".join(trial.group for trial in TRIALS))
    add("--only", metavar="REGEX", default="", help="only the files that match")
    add("--full", action="store_true", help="every instance, with the limits of docs/benchmarks.md")
    add("--seeds", type=int, default=1, metavar="COUNT")
    add("--tune", metavar="SETTINGS", help="parameters for this build, as for mbqp solve")
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    options.fresh = not options.no_run
    build_release(options.release)
    index = read_index(options.data)
    ours = f"auto --tune {options.tune}" if options.tune else "auto"
    rows, lines = [], []
    for trial in TRIALS:
        if trial.rival != "release" and not (options.data / "wide.csv").exists():
            continue
        instances: list[Instance] = [
            each
            for each in members(trial.group, index, options.data)
            if (options.full or re.search(trial.sample, each.file)) and re.search(options.only, each.file)
        ]
        if not instances or (options.sets and trial.group not in options.sets):
            continue
        seconds = trial.full_seconds if options.full else trial.seconds
        limit = Limit(seconds, stop="limit" if trial.proves else "reference")
        comparison = compare(options, instances, [ours, trial.rival], limit, options.seeds)
        rows.append(summary(trial, comparison, seconds))
        lines += changes(trial, comparison, seconds)
    header = ["this build / the release", "hits", "mean gap", "primal integral", "proofs", "seconds in all"]
    print(markdown(header, rows))
    print("\n".join(sorted(lines)))


if __name__ == "__main__":
    main()
