"""Solve relaxations alone: the dual simplex beside that of HiGHS, or the interior point method.

Times leave out reading. Building RLT-0 counts against mbqp, but not against HiGHS.
"""

import math

from harness.command_line import new_parser
from harness.instances import Instance, select
from harness.job import Job, Record
from harness.launch import execute
from harness.measures import shifted_geometric_mean
from harness.solvers import Limit, command_job, patience, peer_command, result_path
from harness.tables import markdown, show

# Small, since most of these LPs take milliseconds and a larger shift would hide any ratio.
SHIFT_SECONDS = 0.01


def solve_seconds(record: Record) -> float:
    return float(record.get("seconds", math.inf) - record.get("read_seconds", 0))


def error_of(instance: Instance, ours: Record, highs: Record) -> float:
    """Relative. The index has no value for the relaxation of a model with binaries: there HiGHS decides."""
    if instance.status in ("infeasible", "unbounded"):
        return 0.0 if ours.get("status") == instance.status else math.inf
    is_continuous = instance.group in ("netlib", "maros-meszaros")
    expected = instance.reference if is_continuous else highs.get("objective")
    if expected is None or ours.get("status") not in ("optimal", "local-optimum"):
        return math.inf
    return float(abs(ours["objective"] - expected) / max(1.0, abs(expected)))


def cells(record: Record) -> list[str]:
    figures = [show(record.get("iterations"), ".0f"), show(solve_seconds(record), ".4f")]
    return [record.get("status", "failed"), *figures]


def main() -> None:
    parser = new_parser(__doc__, sets=["netlib", "netlib-infeasible", "netlib-unbounded"])
    parser.add_argument("--relaxation", choices=["lp", "nlp"], default="lp")
    parser.add_argument("-t", "--time-limit", type=float, default=60, metavar="SECONDS")
    options = parser.parse_args()
    instances, limit = select(options), Limit(options.time_limit)
    solvers, tolerance = (["mbqp", "highs"], 1e-6) if options.relaxation == "lp" else (["mbqp"], 1e-5)

    def job(solver: str, instance: Instance) -> Job:
        if solver == "mbqp":
            return command_job(options, instance, f"relax --relaxation {options.relaxation}", limit)
        command = peer_command("highs.py", str(instance.path), "--time-limit", str(limit.seconds))
        return Job(result_path(options, "highs", limit, instance), command, patience(limit))

    records = execute(
        {(solver, each): job(solver, each) for each in instances for solver in solvers}, options
    )
    errors = {
        each: error_of(each, records["mbqp", each], records.get(("highs", each), {})) for each in instances
    }
    titles = [title for solver in solvers for title in (solver, "iterations", "seconds")]
    rows = (
        [
            each.name,
            f"{errors[each]:.0e}",
            *(cell for solver in solvers for cell in cells(records[solver, each])),
        ]
        for each in instances
    )
    print(markdown(["instance", "error", *titles], rows))
    wrong = [each.name for each in instances if errors[each] > tolerance]
    print(
        f"Right to {tolerance:g}: {len(instances) - len(wrong)} of {len(instances)}", *wrong, sep="\n  not "
    )
    means = []
    for solver in solvers:
        times = [solve_seconds(records[solver, each]) for each in instances]
        means.append(shifted_geometric_mean(times, SHIFT_SECONDS))
        print(
            f"{solver}: {sum(times):.3f} s in all, geometric mean {means[-1]:.4f} s (shift {SHIFT_SECONDS} s)"
        )
    if "highs" in solvers:
        print(f"mbqp takes {means[0] / means[1]:.2f} times as long as HiGHS")


if __name__ == "__main__":
    main()
