"""Find vertex covers of graphs whose minimum is known, and check each against the list of edges."""

import gzip

from harness.command_line import new_parser
from harness.instances import Instance, select
from harness.job import Record
from harness.launch import execute
from harness.solvers import Limit, command_job
from harness.tables import markdown, mean, show


def verdict(instance: Instance, record: Record) -> str:
    if not record:
        return "FAULT: no result"
    cover = {name.removeprefix("x") for name in record["variables"]}
    edges = [
        line.split()[:2] for line in gzip.decompress(instance.path.read_bytes()).decode().splitlines()[1:]
    ]
    if len(cover) != record["size"] or any(edge and cover.isdisjoint(edge) for edge in edges):
        return "FAULT: not a cover"
    if record["optimal"]:
        return "proved" if record["size"] == instance.reference else "FAULT: called optimal"
    return "a cover"


def main() -> None:
    parser = new_parser(__doc__, sets=["cover"])
    parser.add_argument("-t", "--time-limit", type=float, default=1, metavar="SECONDS")
    options = parser.parse_args()
    limit = Limit(options.time_limit)
    records = execute({each: command_job(options, each, "cover", limit) for each in select(options)}, options)
    excess = {
        each: record["size"] / each.reference - 1 if record else None for each, record in records.items()
    }
    rows = (
        [
            each.name,
            show(each.reference, ".0f"),
            record.get("size"),
            show(excess[each], ".2%"),
            verdict(each, record),
        ]
        for each, record in records.items()
    )
    print(markdown(["instance", "minimum", "size", "excess", "verdict"], rows))
    print(f"Mean excess: {show(mean(excess.values()), '.3%')}")


if __name__ == "__main__":
    main()
