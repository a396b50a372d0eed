"""Measure reading speed, the time to a first solution and memory on large cardinality-constrained models."""

import argparse

from harness.command_line import new_parser
from harness.comparison import compare
from harness.instances import Instance
from harness.job import OUTPUT, Job, Record
from harness.launch import execute
from harness.measures import Run
from harness.solvers import Limit, patience, peer_command, result_path
from harness.tables import markdown, show

# Binaries and products: a sparse model and a dense one, each also with a tenth of its products.
SIZES = [(10_000, 100_000), (100_000, 1_000_000), (1_582, 1_250_571), (5_000, 12_497_500)]

# SCIP needs gigabytes to read more.
SCIP_MOST_PRODUCTS = 2_000_000


def generated(options: argparse.Namespace, binaries: int, products: int) -> Instance:
    file = f"scale/cbqp-{binaries}-{products}.lp"
    density = min(1.0, products / (binaries * (binaries - 1) / 2))
    recipe = (
        str(options.mbqp),
        "generate",
        "cbqp",
        OUTPUT,
        "--size",
        str(binaries),
        "--density",
        str(density),
    )
    return Instance(file, options.results / "models" / file, "scale", recipe=recipe)


def scip_reading(options: argparse.Namespace, instance: Instance) -> Job:
    command, limit = peer_command("scip.py", str(instance.path), "--read-only"), Limit(60)
    return Job(
        result_path(options, "scip-reading", limit, instance), command, patience(limit), instance.inputs
    )


def row(run: Run, products: int, scip: Record) -> dict[str, str]:
    megabytes, reading = run.instance.path.stat().st_size / 1e6, run.record["read_seconds"]
    first = run.trace[0][0] - reading if run.trace else None
    return {
        "model": run.instance.name,
        "file MB": f"{megabytes:.1f}",
        "reading s": f"{reading:.3f}",
        "MB/s": f"{megabytes / reading:.0f}",
        "times SCIP's speed": show(scip["read_seconds"] / reading if scip else None, ".1f"),
        "then first solution s": show(first, ".4f"),
        "ns a product": show(first and 1e9 * first / products, ".1f"),
        "peak MB": f"{run.record['peak_mb']:.0f}",
        "bytes a product": f"{run.record['peak_mb'] * 2**20 / products:.0f}",
    }


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument(
        "--work-limit", type=float, default=3, metavar="UNITS", help="the search after reading"
    )
    parser.add_argument(
        "--most-products", type=float, default=2e7, metavar="COUNT", help="skip larger models"
    )
    options = parser.parse_args()
    sizes = {
        generated(options, n, products): products
        for n, products in SIZES
        if products <= options.most_products
    }
    runs = compare(options, list(sizes), ["auto"], Limit(options.work_limit, counted=True)).runs["auto"]
    scip = execute(
        {each: scip_reading(options, each) for each in sizes if sizes[each] <= SCIP_MOST_PRODUCTS}, options
    )
    rows = [row(run, sizes[run.instance], scip.get(run.instance, {})) for run in runs if run.record]
    if rows:
        print(markdown(list(rows[0]), (list(each.values()) for each in rows)))
    for run in runs:
        if run.fault():
            print(f"FAULT on {run.instance.name}: {run.fault()}")


if __name__ == "__main__":
    main()
