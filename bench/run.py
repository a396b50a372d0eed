"""Run solvers on sets of instances, and print primal gap, primal integral, proofs and bounds side by side.

A solver is a method of mbqp or a peer, then any options, then perhaps @SECONDS, a limit of its own:
    -s auto -s "relax-search --relaxation lp" -s scip-aggressive@60
The peers are scip, scip-aggressive, scip-nonlinear, dwave-anneal, dwave-tabu and tabu.
"""

import argparse

from harness.command_line import new_parser
from harness.comparison import COLUMNS, compare, published_table
from harness.instances import select
from harness.solvers import Limit


def parse_options() -> argparse.Namespace:
    parser = new_parser(__doc__, sets=["paper"])
    add = parser.add_argument
    add("-s", "--solver", action="append", help="may be repeated; by default auto")
    add("-t", "--time-limit", type=float, default=10, metavar="SECONDS")
    add("--work-limit", type=float, metavar="UNITS", help="in place of the time limit")
    add("--seeds", type=int, default=1, metavar="COUNT", help="figures are means over the seeds 0, 1, ...")
    add("--stop-at-reference", action="store_const", dest="stop", const="reference", default="limit")
    add("--first-solution", action="store_const", dest="stop", const="first")
    add("--at", type=float, nargs="+", default=[], metavar="SECONDS", help="also show the gap at these times")
    add("--horizon", type=float, metavar="SECONDS", help="of the integral; a shorter run keeps its last gap")
    add("--show", nargs="*", choices=COLUMNS, default=["objective", "gap", "found"], help="for each instance")
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    instances = [each for each in select(options) if each.status not in ("refuse", "minimum-cover")]
    limit = Limit(options.work_limit or options.time_limit, options.work_limit is not None, options.stop)
    comparison = compare(options, instances, options.solver or ["auto"], limit, options.seeds)
    if options.show:
        print(comparison.instance_table(options.show))
    groups = dict.fromkeys(each.group for each in instances)
    for part in [*map(comparison.of_set, groups if len(groups) > 1 else ()), comparison]:
        print(part.summary_table(options.horizon or limit.seconds, options.at))
    if len(comparison.runs) > 1:
        print(comparison.duel_table())
    for name in options.sets:
        if (published := options.data / name / "published.csv").exists():
            print(published_table(published, instances))
    print(comparison.notes())


if __name__ == "__main__":
    main()
