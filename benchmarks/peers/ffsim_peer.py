"""ffsim on the states of `orbitals` orbitals with `up` and `down` particles. See protocol.py.

The files hold just those states, by ascending dense index, with mode 2p for ↑ and 2p + 1 for ↓. The Hubbard model is open,
with `t` and `u`, on rows of `width` orbitals: site (x, y) is orbital x + width · y.
"""

import itertools
from collections.abc import Callable
from importlib.metadata import version

import ffsim
import numpy as np
from scipy.linalg import expm
from scipy.sparse.linalg import eigsh

from protocol import Case, Measured, best_of_three, main


def occupations(orbitals: int, particles: int) -> np.ndarray:
    """Row j holds the 0s and 1s of ffsim's string j of one spin."""
    strings = sorted(sum(1 << p for p in chosen) for chosen in itertools.combinations(range(orbitals), particles))
    return (np.array(strings)[:, None] >> np.arange(orbitals)) & 1


class Sector:
    """The start in ffsim's order and signs, which put every ↑ before every ↓, and the way back."""

    def __init__(self, case: Case) -> None:
        self.orbitals = case["orbitals"]
        self.size = {"norb": self.orbitals, "nelec": (case["up"], case["down"])}
        up, down = occupations(self.orbitals, case["up"]), occupations(self.orbitals, case["down"])
        bits = 4 ** np.arange(self.orbitals)
        self.order = np.argsort(np.add.outer(up @ bits, 2 * down @ bits), axis=None)
        exchanges = up @ np.tri(self.orbitals, k=-1) @ down.T
        self.signs = 1 - 2 * (exchanges.ravel()[self.order] % 2)
        self.start = np.empty(self.order.size, complex)
        self.start[self.order] = self.signs * case.read("start.c128", self.order.size)

    def measure(self, work: Callable[[np.ndarray], np.ndarray]) -> Measured:
        """Times work that may overwrite its argument."""
        result, seconds = best_of_three(work, self.start.copy)
        return self.signs * result[self.order], {"seconds": seconds}


def rotation(case: Case) -> Measured:
    """a†_j → Σ_i U[i, j] a†_i on both spins, with U by rows in `unitary.c128`."""
    sector = Sector(case)
    unitary = case.read("unitary.c128", sector.orbitals**2).reshape(sector.orbitals, -1)
    return sector.measure(lambda state: ffsim.apply_orbital_rotation(state, unitary, **sector.size, copy=False))


def number_number(case: Case) -> Measured:
    """exp(iθ_pq n_p n_q) on all pairs p < q of modes. `angles.f64` lists θ for (0, 1), (0, 2), …, (1, 2), …"""
    sector = Sector(case)
    modes = 2 * sector.orbitals
    angles = np.zeros((modes, modes))
    angles[np.triu_indices(modes, 1)] = case.read("angles.f64", modes * (modes - 1) // 2)
    angles += angles.T
    by_spins = (angles[::2, ::2], angles[::2, 1::2], angles[1::2, 1::2])
    return sector.measure(lambda state: ffsim.apply_diag_coulomb_evolution(state, by_spins, -1, **sector.size, copy=False))


def hubbard(case: Case) -> ffsim.FermionOperator:
    height, rest = divmod(case["orbitals"], case["width"])
    if rest:
        raise SystemExit(f"The width must divide the {case['orbitals']} orbitals, but is {case['width']}.")
    return ffsim.fermi_hubbard_2d(case["width"], height, case["t"], case["u"])


def bonds(orbitals: int, width: int) -> list[tuple[int, int]]:
    """Four layers of disjoint bonds: along x from even x, then from odd x; along y from even y, then from odd y."""
    along_x = [(p, p + 1) for p in range(orbitals) if p % width < width - 1]
    along_y = [(p, p + width) for p in range(orbitals - width)]
    return sorted(along_x, key=lambda bond: bond[0] % width % 2) + sorted(along_y, key=lambda bond: bond[0] // width % 2)


def trotter(case: Case) -> Measured:
    """Tunneling(t · dt) on each of `bonds` for both spins, then NumberNumber(−u · dt) on each site.

    ffsim is fastest with all the tunneling gates multiplied into one orbital rotation. Its own split-operator step
    exponentiates the whole hopping term, which gives a slightly different state, so only its time is reported.
    """
    sector, dt = Sector(case), case["dt"]
    hamiltonian = ffsim.DiagonalCoulombHamiltonian.from_fermion_operator(hubbard(case))
    tunneling = expm(1j * case["t"] * dt * np.array([[0, 1], [1, 0]]))
    hops = np.eye(sector.orbitals, dtype=complex)
    for bond in bonds(sector.orbitals, case["width"]):
        hops[list(bond)] = tunneling @ hops[list(bond)]
    on_site = (None, case["u"] * np.eye(sector.orbitals), None)

    def step(state: np.ndarray) -> np.ndarray:
        state = ffsim.apply_orbital_rotation(state, hops, **sector.size, copy=False)
        return ffsim.apply_diag_coulomb_evolution(state, on_site, dt, **sector.size, copy=False)

    def split_operator_step(state: np.ndarray) -> np.ndarray:
        return ffsim.simulate_trotter_diag_coulomb_split_op(state, hamiltonian, dt, **sector.size, copy=False)

    result, figures = sector.measure(step)
    return result, {**figures, "split_operator_seconds": best_of_three(split_operator_step, sector.start.copy)[1]}


def hamiltonian_product(case: Case) -> Measured:
    """The Hubbard Hamiltonian times the start."""
    sector = Sector(case)
    return sector.measure(ffsim.linear_operator(hubbard(case), **sector.size).matvec)


def molecule_product(case: Case) -> Measured:
    """The Hamiltonian of `FCIDUMP` times the start."""
    sector = Sector(case)
    core, one_body, two_body = case.integrals()
    return sector.measure(ffsim.linear_operator(ffsim.MolecularHamiltonian(one_body, two_body, core), **sector.size).matvec)


def ground_state(case: Case) -> Measured:
    """The Hubbard model's lowest energy by SciPy's `eigsh`, which is asked for about the residual that QlgGates reaches."""
    operator = ffsim.linear_operator(hubbard(case), case["orbitals"], (case["up"], case["down"]))
    (energies, _), seconds = best_of_three(lambda _: eigsh(operator, k=1, which="SA", tol=2e-9))
    return energies, {"seconds": seconds}


if __name__ == "__main__":
    cases = {
        "rotation": rotation,
        "number-number": number_number,
        "trotter": trotter,
        "hamiltonian": hamiltonian_product,
        "molecule": molecule_product,
        "ground-state": ground_state,
    }
    main("ffsim", version("ffsim"), cases)
