"""Show what each component of auto adds: the default beside runs that each leave one out.

A run ends at the reference value, which changes neither its gap nor its integral.
"""

import re
import subprocess
from pathlib import Path

from harness.command_line import new_parser
from harness.comparison import compare
from harness.instances import select
from harness.solvers import Limit


def components(mbqp: Path) -> list[str]:
    """The program lists them when it is given a name that it does not know."""
    refusal = subprocess.run([mbqp, "solve", "-", "--without=?"], input="", capture_output=True, text=True)
    listed = re.search(r"a list of (\S+), not", refusal.stderr)
    return listed[1].split(",") if listed else []


def main() -> None:
    parser = new_parser(__doc__, sets=["paper", "qplib-binary", "qplib-mixed", "gset"])
    parser.add_argument("--without", nargs="+", metavar="COMPONENT", help="or presolve; by default each")
    parser.add_argument("--work-limit", type=float, default=2, metavar="UNITS")
    parser.add_argument("--seeds", type=int, default=1, metavar="COUNT")
    options = parser.parse_args()
    names = options.without or ["presolve", *components(options.mbqp)]
    variants = ["auto --presolve=off" if name == "presolve" else f"auto --without {name}" for name in names]
    limit = Limit(options.work_limit, counted=True, stop="reference")
    comparison = compare(options, select(options), ["auto", *variants], limit, options.seeds)
    print(comparison.instance_table(["gap"]))
    print(comparison.summary_table(limit.seconds))
    print(comparison.notes())


if __name__ == "__main__":
    main()
