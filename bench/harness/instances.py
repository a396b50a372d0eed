"""The instances of the data folder, with their reference values."""

import argparse
import csv
import re
import sys
from dataclasses import dataclass
from pathlib import Path

# The sets whose references have fewer digits than a solver reaches.
ROUNDED_SETS = ("miplib3", "maros-meszaros")


@dataclass(frozen=True)
class Instance:
    file: str  # names the instance in the results folder
    path: Path
    group: str
    read_options: tuple[str, ...] = ()
    sign: int = 1  # sign · objective is minimised
    reference: float | None = None
    status: str = "best-known"
    recipe: tuple[str, ...] = ()  # the command that writes the file, if it is generated

    @property
    def name(self) -> str:
        return re.sub(
            r"(\.(lp|mps|qps|qplib|txt|sparse|nl))?(\.gz)?$", "", self.path.name, flags=re.IGNORECASE
        )

    @property
    def arguments(self) -> list[str]:
        """What makes a command of mbqp read it."""
        return [str(self.path), *self.read_options]

    @property
    def inputs(self) -> dict[str, list[str]]:
        return {str(self.path): list(self.recipe)} if self.recipe else {}

    @property
    def tolerance(self) -> float:
        """How far a value may lie from the reference and still be the same."""
        return (1e-5 if self.group in ROUNDED_SETS else 1e-6) * max(abs(self.reference or 0.0), 1e-3)


def read_csv(path: Path) -> list[dict[str, str]]:
    if not path.exists():
        sys.exit(f"{path} does not exist; --data or MBQP_DATA names the data folder")
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def read_index(data: Path) -> list[Instance]:
    """index.csv lists the MBQPs, and wide.csv, if it is there, the models of the wider class."""
    wide = read_csv(data / "wide.csv") if (data / "wide.csv").exists() else []
    return [
        Instance(
            file=row["file"],
            path=data / row["file"],
            group=row["set"],
            read_options=tuple(row["options"].split()),
            sign=-1 if row["sense"] == "max" else 1,
            reference=float(row["value"]) if row["value"] else None,
            status=row["status"],
        )
        for row in read_csv(data / "index.csv") + wide
    ]


def members(name: str, index: list[Instance], data: Path) -> list[Instance]:
    if name == "all":
        return index
    if name == "wide":
        return [instance for instance in index if instance.group.endswith("-wide")]
    if name == "proofs":
        listed = {row["file"] for row in read_csv(data / "proofs.csv")}
        return [instance for instance in index if instance.file in listed]
    groups = sorted({instance.group for instance in index})
    if name not in groups:
        sys.exit(f"there is no set {name}; the sets are {', '.join(groups)}, wide, proofs and all")
    return [instance for instance in index if instance.group == name]


def add_selection_options(parser: argparse.ArgumentParser, sets: list[str]) -> None:
    parser.add_argument(
        "sets", nargs="*", default=sets, help="sets by name, wide, proofs or all: %(default)s"
    )
    parser.add_argument("--only", metavar="REGEX", default="", help="only the files that match")
    parser.add_argument("--every", metavar="K", type=int, default=1, help="only every K-th instance")


def select(options: argparse.Namespace) -> list[Instance]:
    index = read_index(options.data)
    chosen = dict.fromkeys(each for name in options.sets for each in members(name, index, options.data))
    matching = [instance for instance in chosen if re.search(options.only, instance.file)]
    if not matching:
        sys.exit(f"no file matches {options.only}")
    return matching[:: options.every]
