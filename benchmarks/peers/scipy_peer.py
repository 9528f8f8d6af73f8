"""SciPy's sparse matrices on a sector. See protocol.py."""

import itertools
import math

import numpy as np
import scipy
from scipy.sparse import csr_matrix

from protocol import Case, Measured, best_of_three, main


def sector_states(modes: int, particles: int) -> np.ndarray:
    """Column j holds the occupied modes of the state at position j, ascending."""
    descending = itertools.combinations(reversed(range(modes)), particles)
    return np.fromiter(itertools.chain.from_iterable(descending), np.int32).reshape(-1, particles)[::-1, ::-1].T


def dirac_matrix(sites: int, particles: int, epsilon: float) -> csr_matrix:
    stay, turn = math.sqrt(1 - epsilon**2), -1j * epsilon
    states = sector_states(2 * sites, particles)
    choose = np.array([[math.comb(mode, i + 1) for mode in range(2 * sites)] for i in range(particles)])
    interaction = (stay + turn) ** (states[1:] // 2 == states[:-1] // 2).sum(axis=0)
    size = states.shape[1]
    matrix = csr_matrix((size, size), dtype=complex)
    for turns in itertools.product((0, 1), repeat=particles):
        collided = states ^ np.array(turns, np.int32)[:, None]
        moved = (collided + 2 - 4 * (collided % 2)) % (2 * sites)

        # The sign of the sort, which is 0 where two particles share a mode.
        sign = np.ones(size, np.int32)
        for left, right in itertools.combinations(moved, 2):
            sign *= np.sign(right - left)
        columns = np.flatnonzero(sign)
        rows = np.take_along_axis(choose, np.sort(moved[:, columns], axis=0), axis=1).sum(axis=0)
        values = (sign * interaction)[columns] * turn ** sum(turns) * stay ** (particles - sum(turns))
        matrix += csr_matrix((values, (rows, columns)), (size, size))
    return matrix


def dirac(case: Case) -> Measured:
    """One step of `particles` particles on a ring of `sites` sites with one `mass`, γ = 1 and the paper's interaction."""
    matrix = dirac_matrix(case["sites"], case["particles"], math.sin(case["mass"]))
    start = case.read("start.c128", matrix.shape[1])
    result, seconds = best_of_three(lambda _: matrix @ start)
    return result, {"seconds": seconds}


def hubbard_matrix(sites: int, particles: int, hopping: float, interaction: float) -> csr_matrix:
    counts = np.zeros(1, np.int8)
    for _ in range(2 * sites):
        counts = np.concatenate([counts, counts + 1])
    states = np.flatnonzero(counts == particles)
    position = np.zeros(counts.size, np.int32)
    position[states] = np.arange(states.size)

    doubles = counts[states & (states >> 1) & int("01" * sites, 2)]
    diagonal = np.flatnonzero(doubles).astype(np.int32)
    entries = [(interaction * doubles[diagonal].astype(float), diagonal, diagonal)]
    for mode in range(2 * sites - 2):
        columns = np.flatnonzero(((states >> mode) ^ (states >> (mode + 2))) & 1).astype(np.int32)
        hopped = states[columns] ^ (0b101 << mode)
        entries.append((np.where(hopped & (0b010 << mode), hopping, -hopping), position[hopped], columns))
    values, rows, columns = map(np.concatenate, zip(*entries))
    return csr_matrix((values, (rows, columns)), (states.size, states.size), dtype=complex)


def hubbard(case: Case) -> Measured:
    """Times building the matrix of an open chain: `sites`, `particles`, `t` and `u`. The result is its product with the start."""
    matrix, seconds = best_of_three(lambda _: hubbard_matrix(case["sites"], case["particles"], case["t"], case["u"]))
    return matrix @ case.read("start.c128", matrix.shape[1]), {"seconds": seconds}


if __name__ == "__main__":
    main("SciPy", scipy.__version__, {"dirac": dirac, "hubbard-matrix": hubbard})
