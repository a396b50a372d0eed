"""Solve each instance without a proof and with one, and check the proof with mbqp-verify.

A model that is not an LP or MPS file is converted first. The runs take turns on one thread, and their times
are CPU seconds, of the whole process.
"""

import json
import re
import resource
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness.command_line import new_parser
from harness.instances import Instance, select
from harness.measures import shifted_geometric_mean
from harness.tables import markdown, show

# No process takes less, so a ratio of times below this would be noise.
SHORTEST_SECONDS = 0.005


@dataclass
class Outcome:
    instance: Instance
    status: str
    verdict: str
    bound: float | None
    seconds: list[float]  # plain, with a proof, and the check
    size: int

    @property
    def certified(self) -> bool:
        return self.verdict in ("optimal", "infeasible")


def timed(command: list[str | Path]) -> tuple[dict[str, Any], float]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run([*command, "--json"], capture_output=True, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return json.loads(output or "{}"), max(seconds, SHORTEST_SECONDS)


def checkable_model(mbqp: Path, instance: Instance, folder: Path) -> Path:
    if not instance.read_options and re.search(r"\.(lp|mps|qps)(\.gz)?$", instance.file, re.IGNORECASE):
        return instance.path
    subprocess.run([mbqp, "convert", *instance.arguments, folder / "model.lp", "--quiet"], check=True)
    return folder / "model.lp"


def measure(mbqp: Path, instance: Instance, limit: list[str], name: str) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        model, proof = checkable_model(mbqp, instance, Path(folder)), Path(folder) / name
        solve: list[str | Path] = [mbqp, "solve", model, "--threads", "1", "--quiet", *limit]
        plain, plain_seconds = timed(solve)
        _, proof_seconds = timed([*solve, "--proof", proof])
        check, check_seconds = timed([mbqp.with_name("mbqp-verify"), model, proof])
        return Outcome(
            instance,
            plain.get("status", "failed"),
            check["verdict"] if check.get("valid") else f"REJECTED: {check.get('error')}",
            check.get("bound"),
            [plain_seconds, proof_seconds, check_seconds],
            proof.stat().st_size if proof.exists() else 0,
        )


def summary(name: str, outcomes: list[Outcome]) -> list[object]:
    """The ratios and sizes are those of the certified instances."""
    certified = [each for each in outcomes if each.certified]
    if not certified:
        return [name, f"0 of {len(outcomes)}", "", "", "", ""]
    return [
        name,
        f"{len(certified)} of {len(outcomes)}",
        show(shifted_geometric_mean(each.seconds[1] / each.seconds[0] for each in certified), ".2f"),
        show(shifted_geometric_mean(each.seconds[2] / each.seconds[1] for each in certified), ".2f"),
        show(shifted_geometric_mean(each.size / 1e6 for each in certified)),
        show(max(each.size / 1e6 for each in certified)),
    ]


def main() -> None:
    parser = new_parser(__doc__, sets=["biqmac", "proofs", "miplib3", "netlib-infeasible"])
    parser.add_argument("-t", "--time-limit", type=float, default=120, metavar="SECONDS")
    parser.add_argument("--work-limit", type=float, metavar="UNITS", help="in place of the time limit")
    parser.add_argument("--gzip", action="store_true", help="write the proofs gzipped")
    options = parser.parse_args()
    limit = [
        f"--work-limit={options.work_limit}" if options.work_limit else f"--time-limit={options.time_limit}"
    ]
    outcomes = []
    print(
        markdown(
            ["Instance", "Plain", "Checked", "Bound", "Plain s", "With proof s", "Check s", "MB"], []
        ).rstrip()
    )
    for instance in select(options):
        each = measure(options.mbqp, instance, limit, "proof.gz" if options.gzip else "proof")
        cells = [instance.name, each.status, each.verdict, show(each.bound, ".10g")]
        print("|", " | ".join([*cells, *map(show, each.seconds), show(each.size / 1e6)]), "|", flush=True)
        outcomes.append(each)
    groups = dict.fromkeys(each.instance.group for each in outcomes)
    rows = [summary(group, [each for each in outcomes if each.instance.group == group]) for group in groups]
    header = ["Set", "Certified", "With proof / plain", "Check / with proof", "Mean MB", "Most MB"]
    print("\n" + markdown(header, [*rows, summary("all", outcomes)]))


if __name__ == "__main__":
    main()
