"""Measure how much sooner several threads reach the objective that one thread has at the time limit.

A run that misses the objective counts with the whole limit. Keep --jobs at 1 unless cores are to spare.
"""

from harness.command_line import new_parser
from harness.comparison import compare
from harness.instances import select
from harness.launch import execute
from harness.measures import Run, shifted_geometric_mean
from harness.solvers import Limit, solver_job
from harness.tables import markdown, show


def main() -> None:
    parser = new_parser(__doc__, sets=["gset"])
    parser.add_argument("-t", "--time-limit", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seeds", type=int, default=1, metavar="COUNT")
    parser.add_argument(
        "--stop-at-reference", action="store_const", dest="stop", const="reference", default="limit"
    )
    options = parser.parse_args()
    instances, limit = select(options), Limit(options.time_limit)
    alone = compare(
        options, instances, ["auto"], Limit(limit.seconds, stop=options.stop), options.seeds
    ).runs["auto"]
    jobs = {}
    for k, run in enumerate(alone):
        if run.objective is not None:
            solver = f"auto --threads {options.threads} --target={run.objective!r}"
            jobs[k] = solver_job(options, run.instance, solver, limit, seed=k // len(instances))
    rows, ratios, totals = [], [], [0.0, 0.0]
    for k, record in execute(jobs, options).items():
        one, several = alone[k], Run(alone[k].instance, record)
        times = [run.seconds_to(one.objective) for run in (one, several)]
        slow, fast = (seconds or limit.seconds for seconds in times)
        ratios.append(slow / fast)
        totals = [totals[0] + slow, totals[1] + fast]
        rows.append([one.instance.name, show(one.objective, ".10g"), *map(show, times), f"{slow / fast:.2f}"])
    print(markdown(["instance", "objective", "1 thread", f"{options.threads} threads", "speed-up"], rows))
    if ratios:
        print(f"Speed-up over the time when one thread found it: {shifted_geometric_mean(ratios):.2f} as a")
        print(f"geometric mean, {totals[0] / totals[1]:.2f} in total time.")
        print(f"Speed-up over the time limit: {limit.seconds * len(ratios) / totals[1]:.2f} in total time.")


if __name__ == "__main__":
    main()
