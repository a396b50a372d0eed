"""Read every model, check the published solutions, and convert each model to LP, MPS and QPLIB.

A converted model is kept if it has the same sizes, and gives the same numbers when written as QPLIB.
"""

import argparse
import math
import re
import tempfile
from pathlib import Path

from harness.command_line import new_parser
from harness.instances import Instance, select
from harness.job import JobError, Record, measure
from harness.measures import Run

SIZES = ("variables", "binaries", "integers", "rows", "quadratic_rows", "quadratic_terms")
TIMEOUT_SECONDS = 120

# A range is written as a difference in MPS, which may cost the last digit.
ROUNDING = 1e-14


def mbqp(options: argparse.Namespace, *arguments: object, exit_code: int = 0) -> Record:
    return measure([str(word) for word in (options.mbqp, *arguments)], TIMEOUT_SECONDS, (exit_code,))


def numbers(qplib: Path) -> list[float]:
    """The sense, and all that comes between it and the names of the variables and rows."""
    _name, _kind, sense, text = qplib.read_text().split("\n", 3)
    body = re.sub("#.*", "", text.partition("# variable names")[0])
    return [float(sense == "maximize"), *map(float, body.split()[:-1])]


def check_conversions(options: argparse.Namespace, instance: Instance, folder: Path) -> None:
    original = mbqp(options, "info", *instance.arguments, "--json")
    expected: list[float] = []
    for extension in ("qplib", "lp", "mps"):
        converted, again = folder / f"model.{extension}", folder / "again.qplib"
        mbqp(options, "convert", instance.path, converted, *instance.read_options)
        sizes = mbqp(options, "info", converted, "--json")
        if changed := [name for name in SIZES if sizes[name] != original[name]]:
            raise JobError(f"{extension} changes the number of {changed[0]}")
        mbqp(options, "convert", converted, again)
        expected, actual = expected or numbers(converted), numbers(again)
        pairs = zip(actual, expected, strict=False)
        if len(actual) != len(expected) or not all(math.isclose(a, b, rel_tol=ROUNDING) for a, b in pairs):
            raise JobError(f"{extension} changes the model")


def check_instance(options: argparse.Namespace, instance: Instance) -> None:
    if (solution := instance.path.with_suffix(".sol")).exists():
        run = Run(instance, mbqp(options, "check", instance.path, solution, "--json"))
        print(f"{solution.name} has the objective {run.objective}; published is {instance.reference}")
        if run.falls_short(run.objective) or run.beats_reference(run.objective):
            raise JobError("the published solution has another objective")
    with tempfile.TemporaryDirectory() as folder:
        check_conversions(options, instance, Path(folder))


def main() -> None:
    options = new_parser(__doc__, sets=["all"]).parse_args()
    instances, faults = select(options), 0
    for instance in instances:
        try:
            check_instance(options, instance)
        except JobError as error:
            print(f"FAULT on {instance.file}: {error}")
            faults += 1
    print(f"{faults} faults in {len(instances)} models")


if __name__ == "__main__":
    main()
