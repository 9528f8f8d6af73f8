"""NumPy on two Dirac particles, held as an antisymmetric matrix. See protocol.py."""

import math

import numpy as np

from protocol import Case, Measured, best_of_three, main


def dirac(case: Case) -> Measured:
    """One step on a ring of `sites` sites with one `mass`, γ = 1 and the paper's interaction."""
    sites, epsilon = case["sites"], math.sin(case["mass"])
    stay, turn = math.sqrt(1 - epsilon**2), -1j * epsilon
    collide = np.array([[stay, turn], [turn, stay]])
    collide_both = np.kron(collide, collide)
    site = np.arange(sites)

    # Indexed by [spin, spin, site, site], so that the collision is one matrix product and each spin pair moves as a block.
    high, low = np.tril_indices(2 * sites, -1)
    in_sector_order = (low % 2, high % 2, low // 2, high // 2)
    start = np.zeros((2, 2, sites, sites), complex)
    start[in_sector_order] = case.read("start.c128", low.size)
    start = np.ascontiguousarray(start - start.transpose(1, 0, 3, 2))
    collided = np.empty_like(start)

    def step(state: np.ndarray) -> np.ndarray:
        np.matmul(collide_both, state.reshape(4, -1), out=collided.reshape(4, -1))
        collided[:, :, site, site] *= stay + turn
        for first, second in np.ndindex(2, 2):
            state[first, second] = np.roll(collided[first, second], (1 - 2 * first, 1 - 2 * second), (0, 1))
        return state

    result, seconds = best_of_three(step, start.copy)
    return result[in_sector_order], {"seconds": seconds}


if __name__ == "__main__":
    main("NumPy", np.__version__, {"dirac": dirac})
