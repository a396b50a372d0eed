"""mbqp-verify as a program, against Python's fractions, zlib and the solver's readers."""

import gzip
import itertools
import json
import os
import random
import re
import subprocess
import zlib
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BUILD = Path(os.environ.get("MBQP_LIBRARY", ROOT / "build/libmbqp.so")).parent
PAGE = dict(re.findall(r"```(lp|proof|verdict)\n(.*?)```", (ROOT / "docs/proofs.md").read_text(), re.S))
TINY = Fraction(1, 10**400)


@pytest.fixture
def run(tmp_path):
    def run(model, proof, *options, program=BUILD / "mbqp-verify"):
        for name, content in ("model", model), ("proof", proof):
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        command = [program, "model", "proof", *options]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    return run


def text(number):
    with localcontext(prec=2000):
        return str(Decimal(number.numerator) / number.denominator)


def signed(number):
    return ("+ " if number >= 0 else "- ") + text(abs(number))


def draw(rng):
    """A decimal below 1e19, often with the runs of 0 or 9 through which carries travel."""
    digits = "".join(rng.choices(rng.choice(["0123456789", "09", "9", "0001"]), k=rng.randint(1, 40)))
    return rng.choice([-1, 1]) * int(digits) * Fraction(10) ** (rng.randint(-40, 19) - len(digits))


def lp(linear, products, box):
    terms = [f"{signed(c)} v{j}" for j, c in enumerate(linear)]
    terms += [f"{signed(c)} v{j} * v{k}" for (j, k), c in products.items()]
    bounds = [f" {text(low)} <= v{j} <= {text(high)}" for j, (low, high) in enumerate(box)]
    return "\n".join(["Minimize", *terms, "Bounds", *bounds, "End"])


def closing(n, claim, point=()):
    names = "".join(f"variable v{j}\n" for j in range(n))
    at = " ".join(["at", *(f"x{j + 1} {text(x)}" for j, x in enumerate(point))])
    return f"mbqp-proof 1\n{names}claim {text(claim)} close 1 c0 {at} ; end"


def test_the_worked_example_with_a_checker_built_by_one_command(run, tmp_path):
    sources = sorted((ROOT / "src/verify").glob("*.c"))
    subprocess.run(["cc", "-O2", "-o", tmp_path / "checker", *sources], check=True)
    result = run(PAGE["lp"], PAGE["proof"], program=tmp_path / "checker")
    assert (result.returncode, result.stdout) == (0, PAGE["verdict"])


def test_the_checker_stays_short():
    assert sum(len(path.read_text().splitlines()) for path in (ROOT / "src/verify").glob("*.[ch]")) <= 3000


@pytest.mark.parametrize("seed", range(100))
def test_the_bound_over_a_box_is_exact(run, seed):
    """Where no two terms share a variable, the claim holds up to the true minimum, and not beyond it."""
    rng = random.Random(seed)
    box = [sorted([draw(rng), draw(rng)]) for _ in range(8)]
    box[0][1] = box[0][0]
    linear = [Fraction(0)] * 4 + [draw(rng) for _ in range(4)]
    products = {(0, 1): draw(rng), (2, 3): draw(rng), (4, 4): -abs(draw(rng))}
    least = sum(min(products[j, j + 1] * x * y for x in box[j] for y in box[j + 1]) for j in (0, 2))
    least += sum(min((products.get((j, j), 0) * x + linear[j]) * x for x in box[j]) for j in range(4, 8))
    model = lp(linear, products, box)
    assert (
        Fraction(json.loads(run(model, closing(8, least), "--json").stdout, parse_float=str)["bound"])
        == least
    )
    assert run(model, closing(8, least + TINY)).returncode == 3


@pytest.mark.parametrize("seed", range(50))
def test_a_vertex_is_rounded_safely_and_little(run, seed):
    rng = random.Random(seed)
    a, b = abs(draw(rng)) or Fraction(1), draw(rng)
    model = lp([b], {(0, 0): a}, [(Fraction(-(10**20)), Fraction(10**20))])
    least = -b * b / (4 * a)
    assert run(model, closing(1, least * (1 + Fraction(1, 10**20)) // TINY * TINY)).returncode == 0
    assert run(model, closing(1, (least // TINY + 1) * TINY)).returncode == 3


@pytest.mark.parametrize("seed", range(40))
def test_a_convex_minimum_loses_little(run, seed):
    """f is a sum of squares that vanish at a planted point, less its constant. It may be singular."""
    rng = random.Random(seed)
    n, scale, free = rng.randint(2, 30), Fraction(10) ** rng.randint(-12, 9), seed % 2
    rows = [
        [Fraction(rng.randint(-999, 999), 1000) for _ in range(n)] for _ in range(2 * n if free else n // 2)
    ]
    point = [Fraction(rng.randint(0, 10**9), 10**9) for _ in range(n)]
    Q = {(j, k): scale * sum(row[j] * row[k] for row in rows) for j in range(n) for k in range(n)}
    linear = [-2 * sum(Q[j, k] * point[k] for k in range(n)) for j in range(n)]
    least = sum(c * x for c, x in zip(linear, point, strict=True)) / 2
    model = lp(
        linear, Q, [(Fraction(-(10**20)), Fraction(10**20)) if free else (Fraction(0), Fraction(1))] * n
    )
    assert run(model, closing(n, least - n * n * max(Q.values()) / 10**13, point)).returncode == 0
    assert run(model, closing(n, least + TINY, point)).returncode == 3


@pytest.mark.parametrize("seed", range(40))
def test_no_point_makes_an_indefinite_objective_look_convex(run, seed):
    rng = random.Random(seed)
    Q = {(j, k): Fraction(rng.randint(-9, 9) + 9 * (j == k)) for j in range(4) for k in range(j + 1)}
    grid = itertools.product([Fraction(t, 2) for t in range(-2, 3)], repeat=4)
    value, point = min((sum(c * x[j] * x[k] for (j, k), c in Q.items()), x) for x in grid)
    model = lp([Fraction(0)] * 4, Q, [(Fraction(-1), Fraction(1))] * 4)
    for at in point, [Fraction(0)] * 4:
        assert run(model, closing(4, value + TINY, at)).returncode == 3


def test_a_long_chain_of_cancellations(run):
    """3·v(j+1) ≥ 7·v(j) in free variables, so the last is at least (7/3)^n."""
    n = 300
    rows = "".join(f" 3 v{j + 1} - 7 v{j} >= 0\n" for j in range(n))
    free = "".join(f" v{j + 1} free\n" for j in range(n))
    model = f"min\n v{n}\nst\n{rows}bounds\n v0 >= 1\n{free}end"
    head = "".join(f"variable v{j}\n" for j in range(n + 1)) + "".join(f"row r{j + 1}\n" for j in range(n))
    chain = " ".join(f"cancel x{j + 1} {j}" for j in range(n, 0, -1))
    for claim, code in (7**n // 3**n, 0), (7**n // 3**n + 1, 3):
        assert run(model, f"mbqp-proof 1\n{head}claim {claim} close 1 c0 {chain} ; end").returncode == code


def long_proof():
    """The page's certificate, with enough text inside it to span many windows of gzip."""
    rng = random.Random(1)
    steps = "".join(f"derive c1 {rng.getrandbits(rng.randint(1, 300))} U1 ; drop c1 ;\n" for _ in range(9000))
    return PAGE["proof"].replace("claim 9\n", "claim 9\n" + " " * 70000 + steps).encode()


@pytest.mark.parametrize(("level", "strategy"), [(0, 0), (1, 0), (9, 0), (6, zlib.Z_FIXED), (6, zlib.Z_RLE)])
def test_every_kind_of_gzip_block(run, level, strategy):
    packer = zlib.compressobj(level, wbits=31, strategy=strategy)
    proof = long_proof()
    zipped = packer.compress(proof[:999]) + packer.flush(zlib.Z_SYNC_FLUSH)
    zipped += packer.compress(proof[999:-9]) + packer.flush() + gzip.compress(proof[-9:])
    result = run(gzip.compress(PAGE["lp"].encode()), zipped, "--json")
    assert json.loads(result.stdout)["steps"] == 18004 and result.returncode == 0


def test_a_damaged_or_cut_file_is_never_accepted(run):
    proof = PAGE["proof"].strip().encode()
    zipped = gzip.compress(proof)
    for whole in proof, zipped:
        assert all(run(PAGE["lp"], whole[:length]).returncode in (2, 3) for length in range(len(whole)))
    for place in range(10, len(zipped)):
        damaged = zipped[:place] + bytes([zipped[place] ^ 1]) + zipped[place + 1 :]
        assert run(PAGE["lp"], damaged).returncode in (2, 3)


def test_gaps_of_ones_own(run):
    proof = PAGE["proof"].replace("claim 9", "gap 0 1000 claim 10")
    for options, verdict in [
        ([], "optimal"),
        (["--gap", "0.09"], "bound"),
        (["--gap", "0.1"], "optimal"),
        (["--abs-gap", "0.9"], "bound"),
        (["--gap", "0", "--abs-gap", "1"], "optimal"),
    ]:
        result = json.loads(run(PAGE["lp"], proof, "--json", *options).stdout)
        assert (result["verdict"], result["bound"], result["objective"], result["gap"]) == (
            verdict,
            10,
            9,
            0.1,
        )


@pytest.mark.parametrize(
    "options", [["--gap"], ["--gap", "1"], ["--gap", "x"], ["--abs-gap", "-1"], ["-x"], ["x"]]
)
def test_bad_usage(run, options):
    result = run(PAGE["lp"], PAGE["proof"], *options)
    assert (result.returncode, result.stdout) == (2, "") and result.stderr.startswith("mbqp-verify: ")


def test_failures_are_json_too(run):
    result = json.loads(run(PAGE["lp"], b'mbqp-proof 1\nvariable "\\\xff\x1b', "--json").stdout)
    assert (result["valid"], result["verdict"], result["bound"]) == (False, None, None)
    assert result["error"] == "proof:2: the model has no variable '\"\\??'"
    assert json.loads(run("", "", "--json").stdout)["model"] is None


EVERYTHING = """Maximize
 3 x[1,2] - 2 y + 0.5 i + 7 - [ 4 x[1,2] * y - i^2 ] / 2 + 2 s + b
Subject To
 range: -1 <= x[1,2] - y + 1 <= 2
 [ y * i + 2 y ^ 2 ] + s <= 6
 when: b = 0 -> x[1,2] + i >= 0
Bounds
 -inf <= x[1,2] <= 1
 y free
 -1 <= i <= 2
 2 <= s <= 3
General
 i
Binary
 b
Semi-continuous
 s
SOS
 S2:: y:3 i:1 s:2
End
"""


@pytest.mark.parametrize("form", ["given.lp", "written.lp", "written.mps"])
def test_the_readers_agree_with_the_solvers(run, tmp_path, form):
    (tmp_path / "given.lp").write_text(EVERYTHING)
    if form != "given.lp":
        subprocess.run([BUILD / "mbqp", "convert", "given.lp", form], cwd=tmp_path, check=True)
    names, rng, outcomes = ["x[1,2]", "y", "i", "s", "b"], random.Random(1), set()
    head = "mbqp-proof 1\n" + "".join(f"variable {name}\n" for name in names)
    for _ in range(150):
        x = [rng.choice([-2, -1, 0, 0, 0, 1, 2]) for _ in range(3)] + [rng.randint(0, 4), rng.randint(0, 1)]
        (tmp_path / "x.sol").write_text("".join(f"{name} {v}\n" for name, v in zip(names, x, strict=True)))
        command = [BUILD / "mbqp", "check", form, "x.sol", "--json"]
        theirs = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).stdout)
        values = " ".join(f"x{j + 1} {v}" for j, v in enumerate(x))
        proof = f"{head}solution {values} ; claim none end"
        ours = json.loads(run((tmp_path / form).read_text(), proof, "--json").stdout)
        assert ours["valid"] == theirs["feasible"]
        assert not ours["valid"] or ours["objective"] == theirs["objective"]
        outcomes.add(ours["valid"])
    assert outcomes == {False, True}
