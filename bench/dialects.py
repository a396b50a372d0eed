"""Exchange small models with Gurobi, CPLEX and SCIP, as LP and as MPS, and compare the optima.

Each peer reads what mbqp writes, and must find mbqp's optimum. Each then writes the model in its own way, and
mbqp must find in that file the optimum that the peer finds there. A peer that is not installed is left out:
    pip install gurobipy cplex pyscipopt
"""

import argparse
import importlib.util
import math
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from harness.command_line import BENCH, new_parser
from harness.job import measure
from harness.tables import markdown

# The peers' tolerances are relative, and so looser than ours.
TOLERANCE = 1e-5
TIMEOUT_SECONDS = 60


class RefusedError(Exception):
    """The peer does not take the file, or does not solve its class."""


# Reads a file, writes it again to each of the other paths, and returns its optimum; NaN if it is infeasible.
Peer = Callable[[Path, list[Path]], float]


def gurobi(path: Path, copies: list[Path]) -> float:
    import gurobipy

    try:
        with (
            gurobipy.Env(params={"OutputFlag": 0, "MIPGap": 0}) as env,
            gurobipy.read(str(path), env) as model,
        ):
            for copy in copies:
                model.write(str(copy))
            model.optimize()
            return float(model.ObjVal) if model.SolCount else math.nan
    except gurobipy.GurobiError as error:
        raise RefusedError(error) from error


def cplex(path: Path, copies: list[Path]) -> float:
    import cplex as package

    with package.Cplex() as model:
        for stream in ("log", "results", "warning", "error"):
            getattr(model, f"set_{stream}_stream")(None)
        model.parameters.mip.tolerances.mipgap.set(0)
        try:
            model.read(str(path))
            for copy in copies:
                model.write(str(copy))
            model.solve()
        except package.exceptions.CplexError as error:
            raise RefusedError(error) from error
        return (
            float(model.solution.get_objective_value()) if model.solution.is_primal_feasible() else math.nan
        )


def scip(path: Path, copies: list[Path]) -> float:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    try:
        model.readProblem(str(path))
    except OSError as error:
        raise RefusedError(error) from error
    for copy in copies:
        model.writeProblem(str(copy), verbose=False)
    model.setParam("limits/time", TIMEOUT_SECONDS)
    model.optimize()
    return float(model.getObjVal()) if model.getNSols() else math.nan


PEERS: dict[str, Peer] = {"gurobipy": gurobi, "cplex": cplex, "pyscipopt": scip}


def our_optimum(options: argparse.Namespace, path: Path) -> float:
    command = [str(options.mbqp), "solve", str(path), "--json", "--quiet", "--threads", "1"]
    record = measure(command, TIMEOUT_SECONDS, exit_codes=(0, 2, 3))
    if record.get("status") == "optimal":
        return float(record["objective"])
    return math.nan if record.get("status") == "infeasible" else math.inf


def compare(options: argparse.Namespace, peer: Peer, path: Path, copies: list[Path]) -> str:
    try:
        theirs = peer(path, copies)
    except RefusedError as error:
        print(f"{peer.__name__} refuses {path.name}: {str(error).strip()}", file=sys.stderr)
        return "refused"
    ours = our_optimum(options, path)
    same = math.isclose(ours, theirs, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return "same" if same or (math.isnan(ours) and math.isnan(theirs)) else f"FAULT: {ours:g} and {theirs:g}"


def exchange(options: argparse.Namespace, peer: Peer, model: Path, folder: Path) -> Iterator[str]:
    """The verdicts on our LP and MPS files, and then on the peer's."""
    copies = [folder / f"{model.stem}-{peer.__name__}.{extension}" for extension in ("lp", "mps")]
    for extension in ("lp", "mps"):
        ours = folder / f"{model.stem}.{extension}"
        measure([str(options.mbqp), "convert", str(model), str(ours)], TIMEOUT_SECONDS, exit_codes=(0,))
        yield compare(options, peer, ours, copies if extension == "lp" else [])
    for copy in copies:
        yield compare(options, peer, copy, []) if copy.exists() else "-"


def main() -> None:
    parser = new_parser(__doc__)
    cases = sorted((BENCH.parent / "tests/cases/wide").glob("*.lp"))
    parser.add_argument("models", nargs="*", type=Path, default=cases, help="by default tests/cases/wide")
    options = parser.parse_args()
    peers = [peer for package, peer in PEERS.items() if importlib.util.find_spec(package)]
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            [model.stem, peer.__name__, *exchange(options, peer, model, Path(folder))]
            for model in options.models
            for peer in peers
        ]
    print(markdown(["model", "peer", "our LP", "our MPS", "its LP", "its MPS"], rows))
    cells = [cell for row in rows for cell in row[2:]]
    faults = sum(cell.startswith("FAULT") for cell in cells)
    print(f"{cells.count('same')} files agree, {cells.count('refused')} are refused; {faults} faults")
    sys.exit(faults > 0)


if __name__ == "__main__":
    main()
