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


def certificate(names, rest):
    return "mbqp-proof 1\n" + "".join(f"variable {name}\n" for name in names) + rest + " end"


@pytest.mark.parametrize(
    ("rest", "line", "violation"),
    [
        ("solution ; claim 0", "optimal", 0),
        ("solution x1 1e-14 ; gap 0 1e-6 claim 0", "optimal: within 1e-7 of the bound", 0),
        ("solution x1 1 ; gap 0 1e7 claim 0", "optimal: ONLY BY A WIDE GAP, within 10000000 of the bound", 0),
        ("solution x1 1 ; claim 0", "bound", 0),
        (
            "solution x1 -1e-6 ; gap 1e-4 1e-6 claim 0",
            "bound: the solution beats it by 10, but only by violating the model",
            1e-6,
        ),
        ("solution x2 1 x3 2e-7 ; claim 0", "optimal", 2e-7),
        ("solution x2 1.0000003 ; claim 0", "optimal", 3e-7),
        ("solution x4 4e-7 ; claim 0", "optimal", 4e-7),
        ("solution x4 1.9999995 ; claim 0", "optimal", 5e-7),
        ("solution ; claim none", "bound: none is claimed", 0),
        ("claim none", "bound: none is claimed, nor a solution, so NOTHING IS PROVED", None),
    ],
)
def test_the_verdict_says_what_limits_it(run, rest, line, violation):
    model = (
        "min\n 1e7 x\nst\n y + z <= 1.0000002\n y <= 1\nbounds\n s >= 2\nsemi\n s\nsos\n S1:: y:1 z:2\nend"
    )
    proof = certificate("xyzs", rest if "none" in rest else rest + " close 1 c0 ;")
    words, result = run(model, proof).stdout, json.loads(run(model, proof, "--json").stdout)
    assert f"verdict    {line}\n" in words
    assert ": ".join(filter(None, [result["verdict"], result["remark"]])) == line
    assert result["violation"] == violation
    assert ("a point that meets the model exactly\n" in words) == (violation == 0)
    assert ("a point that violates the model by" in words) == bool(violation)


def in_lp(lines):
    return b"Minimize\n x + 3\n%b\nEnd\n" % (lines.encode() if isinstance(lines, str) else lines)


def in_mps(lines):
    return f"ROWS\n N o\n L c\n L d\nCOLUMNS\n x o 1 c 1\n y d 1\n s1 o 1\n{lines}\nENDATA\n"


@pytest.mark.parametrize(
    ("model", "message"),
    [
        *(
            (in_lp(f"st\n c: x >= 1\n{row}"), "is a keyword")
            for row in ["st >= 3", "st\n >= 3", "st + x >= 3"]
        ),
        (in_lp("Bounds\n st >= 3"), "is a keyword"),
        (in_lp("General\n x\n bin\n y"), "is a keyword"),
        (in_lp("  gen"), "is a keyword"),
        (in_lp("Binary\n x\nint\n y"), "expected a variable"),
        *(
            (in_lp(f"st\n {row} 4"), "expected a variable")
            for row in ["x² >=", "x·y >=", "x\u2013y >=", "y~="]
        ),
        *((in_lp(f"Bounds\n {c}x <= 1"), "typeset space") for c in "\xa0\u2003\u200b\u202f\u3000\ufeff"),
        *(
            (in_lp(b"Bounds\n %bx <= 1" % broken), "not ASCII or UTF-8")
            for broken in [
                b"\xa0",
                b"\xc2",
                b"\xc0\xa0",
                b"\xe0\x82\xa0",
                b"\xed\xa0\x80",
                b"\xf8\x90\x80\x80",
            ]
        ),
        *((in_lp(f"st\n\\ old:{c} x <= 1"), "control character") for c in "\x85\u2028\u2029\f"),
        (in_lp("st\n\\ old:\r x <= 1"), "carriage return"),
        (in_lp("Bounds\n x <= 99999999999999999999"), "near 1e20"),
        (in_lp("SOS\n a: S1::\n b: S1:: x:1"), "set 1 is empty"),
        (in_mps("SOS\n S1 set\n s1 1\n y 2"), "may begin a set, or be a member"),
        (in_mps("SOS\n S1 s2\n s2 x 1\n s2 y 2"), "may begin a set, or be a member"),
        (in_mps("SOS\n S1 s2\n s2 x:1\n  y 2"), "may begin a set, or be a member"),
        (in_mps("SOS\n S1 SOS s2 1\n    s2 x:1\n    s2 y:2"), "expected a "),
        (in_mps("SOS\n S1 a\n  x 1\n  S1 y 2"), "the name of the open set"),
        (in_mps("SOS\n S1 a\n S1 b\n  x 1"), "set 1 is empty"),
        (in_mps(" * o -1"), "a comment or a name"),
        (in_mps(" M 'MARKER' 'INTORG'\n s1 c 1"), "inside and outside the markers"),
        (in_mps("RHS\n rhs c 1\n d -1"), "only one set"),
        (in_mps("RHS\n d -1\n rhs c 1"), "only one set"),
        (in_mps("BOUNDS\n UP bnd x 1\n UP y 1"), "only one set"),
    ],
)
def test_what_solvers_read_in_different_ways_is_refused(run, model, message):
    result = run(model, certificate("", "claim none"))
    assert result.returncode == 2 and message in result.stderr


@pytest.mark.parametrize("form", ["written.lp", "written.mps"])
def test_awkward_names_are_read_as_mbqp_writes_them(run, tmp_path, form):
    names = ["s1", "S2", "st", "int", "gencons", "é", "量", "𝑥", "x²", "t(a\u2013b)", "t[a·b]", "y~"]  # noqa: RUF001
    columns = "".join(f"    {name} o 1 c 1\n" for name in names)
    sets = " S1\n    s1 1\n    S2 2\n S2\n    S2 1\n    st 2\n    s1 3\n"
    given = f"\ufeffROWS\n N o\n E c\nCOLUMNS\n{columns}RHS\n r c 2\nSOS\n{sets}ENDATA\n"
    (tmp_path / "given.mps").write_text(given)
    subprocess.run([BUILD / "mbqp", "convert", "given.mps", form], cwd=tmp_path, check=True)
    subprocess.run([BUILD / "mbqp", "solve", form, "--proof", "made"], cwd=tmp_path, check=True)
    written = (tmp_path / form).read_text()
    for model in written, "\ufeff" + written.replace("\n", "\r\n"):
        result = json.loads(run(model, (tmp_path / "made").read_text(), "--json").stdout)
        assert result["objective"] == 2 and "variables 12" in result["model"] and "SOS 2" in result["model"]


@pytest.mark.parametrize(
    ("lines", "code", "message"),
    [
        ("Subject To\n st + x >= 3", 2, "may be a variable or a keyword"),
        ("General\n x\n bin\n y", 0, "'bin' is indented like a variable"),
        ("  gen", 0, "'gen' is indented like a variable"),
    ],
)
def test_the_solver_takes_no_name_for_a_keyword_in_silence(tmp_path, lines, code, message):
    (tmp_path / "m.lp").write_bytes(in_lp(lines))
    result = subprocess.run(
        [BUILD / "mbqp", "info", tmp_path / "m.lp"], capture_output=True, text=True, check=False
    )
    assert result.returncode == code and message in result.stderr


def test_many_rows_of_one_name(run):
    model = in_lp("st\n" + " a~upper: x <= 5\n" * 100000 + " x >= 6")
    assert (
        run(model, certificate("x", "row r0_99999\nrow r1\nclaim infeasible close 1 U1 1 L2 ;")).returncode
        == 0
    )


def test_inequalities_of_one_bucket_come_and_go(run):
    rng = random.Random(1)
    numbers = [16384 * k for k in rng.sample(range(1, 2**17), 60000)]
    steps = "".join(f"derive c{k} 1 c0 ;\n" for k in numbers)
    rng.shuffle(numbers)
    steps += "".join(f"drop c{k} ;\n" for k in numbers[1:])
    for k, code in (numbers[0], 0), (numbers[1], 3):
        assert run(in_lp(""), certificate("x", f"claim 3 {steps} close 1 c{k} ;")).returncode == code


@pytest.mark.parametrize(("n", "reach"), [(10000, 1), (10000, 6), (60, 20), (60, 59)])
def test_a_band_is_factored_within_its_envelope(run, n, reach):
    """f is the sum of (v(j) - 1)² and of some (v(j) - v(k))², less its constant, so its least value is -n."""
    rng = random.Random(n + reach)
    Q = {(j, j): Fraction(1) for j in range(n)}
    for j in range(1, n):
        k = rng.randint(max(0, j - reach), j - 1)
        Q[j, j], Q[k, k], Q[j, k] = Q[j, j] + 1, Q[k, k] + 1, Fraction(-2)
    model = lp([Fraction(-2)] * n, Q, [(Fraction(-(10**20)), Fraction(10**20))] * n)
    assert run(model, closing(n, -n - Fraction(1, 10**9), [Fraction(1)] * n)).returncode == 0
    for point in [Fraction(1)] * n, [Fraction(rng.randint(0, 20), 10) for _ in range(n)]:
        assert run(model, closing(n, -n + TINY, point)).returncode == 3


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
