"""NumPy on two Dirac particles, held as an antisymmetric matrix, and on the orbitals of a sea. See protocol.py."""

import math
import time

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


def sea(case: Case) -> Measured:
    """The orbitals of `start.c128` under A = −`field`·t, and the particles at each of `readings` evenly spaced steps."""
    sites, mass, field, steps = case["sites"], case["mass"], case["field"], case["steps"]
    orbitals = case.read("start.c128", 2 * sites * sites).reshape(sites, sites, 2)
    up, down = (np.ascontiguousarray(orbitals[:, :, spin]) for spin in range(2))
    stay, turn, k = math.cos(mass), -1j * math.sin(mass), 2 * np.pi * np.fft.fftfreq(sites)
    new_up, new_down, part = (np.empty_like(up) for _ in range(3))
    particles = []
    began = time.perf_counter()
    for step in range(steps):
        # The stream is the offset between the slices, and nothing is allocated.
        link = np.exp(-1j * field * step)
        for new, own, other, phase, shift in ((new_up, up, down, link, 1), (new_down, down, up, link.conjugate(), -1)):
            np.multiply(own, phase * stay, out=part)
            np.multiply(other[:, :-shift], phase * turn, out=new[:, shift:])
            np.multiply(other[:, -shift:], phase * turn, out=new[:, :shift])
            new[:, shift:] += part[:, :-shift]
            new[:, :shift] += part[:, -shift:]
        up, down, new_up, new_down = new_up, new_down, up, down
        if (step + 1) % (steps // case["readings"]) == 0:
            # Each wave has sin ω = ± the length of (p, Re μ, Im μ), and the positive band is along that vector.
            momentum = k + field * (step + 1)
            p, mu = stay * np.sin(momentum), math.sin(mass) * np.exp(-1j * momentum)
            ups, downs = np.fft.fft(up), np.fft.fft(down)
            in_up, in_down = (abs(ups) ** 2).sum(0), (abs(downs) ** 2).sum(0)
            excess = p * (in_up - in_down) + 2 * (mu * (ups.conj() * downs).sum(0)).real
            particles.append((in_up + in_down + excess / np.hypot(p, abs(mu))).sum() / (2 * sites))
    return np.array(particles), {"seconds": time.perf_counter() - began}


if __name__ == "__main__":
    main("NumPy", np.__version__, {"dirac": dirac, "sea": sea})
