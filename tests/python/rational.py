"""Tiny models in rational arithmetic, where nothing is rounded.

A quadratic's minimum over a polytope is the only stationary point of one of its faces, so it is enough to
solve the optimality conditions for each small set of active constraints. A missing bound is replaced by one
so far away that an optimum which needs it is plainly unbounded.
"""

from fractions import Fraction
from itertools import combinations, product
from math import inf, isfinite

FAR = 10**100
UNBOUNDED_BELOW = -(10**60)


def dot(a, b):
    return sum(p * q for p, q in zip(a, b, strict=True))


def solve_linear(rows):
    """Gauss-Jordan elimination; the last column is the right side. None if the matrix is singular."""
    for k in range(len(rows)):
        pivot = next((r for r in range(k, len(rows)) if rows[r][k]), None)
        if pivot is None:
            return None
        rows[k], rows[pivot] = rows[pivot], rows[k]
        for r, row in enumerate(rows):
            if r != k and row[k]:
                factor = row[k] / rows[k][k]
                rows[r] = [a - factor * b for a, b in zip(row, rows[k], strict=True)]
    return [row[-1] / row[k] for k, row in enumerate(rows)]


def exact(value):
    return Fraction(float(value)) if isfinite(value) else FAR**2 if value > 0 else -(FAR**2)


class RationalModel:
    """Takes the arguments of mbqp.Model, with a symmetric H and the binaries first."""

    def __init__(self, H, c, A, row_lower, row_upper, lower, upper, binary):
        self.H, self.c = [list(map(exact, row)) for row in H], list(map(exact, c))
        self.binaries = int(sum(binary))
        self.rows = [
            (list(map(exact, row)), exact(low), exact(high))
            for row, low, high in zip(A, row_lower, row_upper, strict=True)
        ]
        self.bounds = [
            ([exact(j == k) for k in range(len(c))], max(exact(lower[j]), -FAR), min(exact(upper[j]), FAR))
            for j in range(self.binaries, len(c))
        ]

    def objective(self, x):
        return dot(x, [dot(row, x) + cost for row, cost in zip(self.H, self.c, strict=True)])

    def violation(self, x):
        return max(max(low - dot(a, x), dot(a, x) - high, 0) for a, low, high in self.rows + self.bounds)

    def optimum(self, slack=0.0):
        """With each row widened by `slack`; inf if infeasible, and -inf if unbounded."""
        rows = [(a, low - exact(slack), high + exact(slack)) for a, low, high in self.rows] + self.bounds
        planes = [(a, side) for a, *sides in rows for side in set(sides) if abs(side) <= FAR]
        points = (
            self.stationary_point(list(assignment), active)
            for assignment in product([0, 1], repeat=self.binaries)
            for count in range(len(self.bounds) + 1)
            for active in combinations(planes, count)
        )
        feasible = (x for x in points if x and all(low <= dot(a, x) <= high for a, low, high in rows))
        least = min(map(self.objective, feasible), default=inf)
        return -inf if least < UNBOUNDED_BELOW else float(least)

    def stationary_point(self, assignment, active):
        b, free = self.binaries, len(self.bounds)
        padding = len(active) if len(active) < free else 0  # a vertex needs no multipliers
        system = [[*a[b:], *[0] * padding, side - dot(a[:b], assignment)] for a, side in active]
        for j in range(b, b + free if len(active) < free else b):
            slope = self.c[j] / 2 + dot(self.H[j][:b], assignment)
            system.append([*self.H[j][b:], *(a[j] for a, _ in active), -slope])
        solution = solve_linear(system)
        return solution and assignment + solution[:free]
