"""Measure by how much each method overruns a short time limit, from the process's start to its exit."""

from harness.command_line import new_parser
from harness.comparison import compare
from harness.instances import select
from harness.measures import Run
from harness.solvers import GUIDED_VARIANTS, Limit
from harness.tables import markdown

METHODS = ["auto", "bnb", "local-search", *GUIDED_VARIANTS]
ALLOWED_SECONDS = 0.25


def row(method: str, runs: list[Run], limit: float) -> list[object]:
    overruns = {run.instance.name: run.record["wall_seconds"] - limit for run in runs if run.record}
    worst = max(overruns.items(), key=lambda item: item[1], default=("-", 0.0))
    late = sum(overrun > ALLOWED_SECONDS for overrun in overruns.values())
    return [method, len(overruns), late, f"{worst[1]:.3f}", worst[0]]


def main() -> None:
    parser = new_parser(__doc__, sets=["qplib-binary", "qplib-mixed", "paper"])
    parser.add_argument("-s", "--solver", action="append", help="may be repeated; by default every method")
    parser.add_argument("-t", "--time-limit", type=float, default=1, metavar="SECONDS")
    parser.add_argument("--largest", type=int, metavar="COUNT", help="only this many of the largest files")
    options = parser.parse_args()
    instances = sorted(select(options), key=lambda each: -each.path.stat().st_size)[: options.largest]
    comparison = compare(options, instances, options.solver or METHODS, Limit(options.time_limit))
    rows = (row(method, runs, options.time_limit) for method, runs in comparison.runs.items())
    print(markdown(["method", "runs", f"over {ALLOWED_SECONDS} s late", "worst overrun s", "on"], rows))
    print(comparison.notes())


if __name__ == "__main__":
    main()
