"""Run SCIP on one LP or MPS file, on one thread, and print the run as JSON."""

import argparse
import json
import time
from pathlib import Path
from typing import Any

import pyscipopt


class TraceRecorder(pyscipopt.Eventhdlr):  # type: ignore[misc]
    """Notes when each better solution arrives."""

    def __init__(self, start: float) -> None:
        self.start = start
        self.trace: list[tuple[float, float]] = []

    def eventinit(self) -> None:
        self.model.catchEvent(pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND, self)

    def eventexec(self, _event: object) -> None:
        objective = self.model.getSolObjVal(self.model.getBestSol())
        self.trace.append((time.monotonic() - self.start, objective))


def write_solution(model: Any, path: Path) -> None:
    best = model.getBestSol()
    path.write_text("".join(f"{var.name} {best[var]!r}\n" for var in model.getVars()))


def solve(options: argparse.Namespace) -> dict[str, Any]:
    start = time.monotonic()
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(options.model)
    read_seconds = time.monotonic() - start
    if options.read_only:
        return {"read_seconds": read_seconds}
    if options.aggressive:
        model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.AGGRESSIVE)
    if options.nonlinear:
        model.setParam("constraints/nonlinear/reformbinprods", False)
    model.setParam("misc/catchctrlc", False)  # an interrupted run must leave no result
    model.setParam("randomization/randomseedshift", options.seed)
    model.setParam("limits/time", max(0.0, options.time_limit - read_seconds))
    recorder = TraceRecorder(start)
    model.includeEventhdlr(recorder, "trace", "records better solutions")
    model.optimize()
    proofs = ("optimal", "infeasible", "unbounded")
    found = model.getNSols() > 0
    if found and options.solution:
        write_solution(model, options.solution)
    bound = model.getDualbound()
    return {
        "status": model.getStatus() if model.getStatus() in proofs else "feasible" if found else "unknown",
        "objective": model.getObjVal() if found else None,
        "bound": None if model.isInfinity(abs(bound)) else bound,
        "seconds": time.monotonic() - start,
        "read_seconds": read_seconds,
        "version": model.version(),
        "trace": recorder.trace,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--aggressive", action="store_true", help="aggressive heuristics")
    parser.add_argument("--nonlinear", action="store_true", help="do not linearise products")
    parser.add_argument("--read-only", action="store_true", help="only time the reading")
    parser.add_argument("--solution", type=Path)
    print(json.dumps(solve(parser.parse_args())))


if __name__ == "__main__":
    main()
