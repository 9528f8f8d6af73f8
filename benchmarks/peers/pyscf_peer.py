"""PySCF's full configuration interaction on `orbitals` orbitals with `up` and `down` electrons. See protocol.py."""

import os

# PySCF calls BLAS from its own threads. With threads in both, it takes over twice as long.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import pyscf
from pyscf.fci import direct_spin1

from protocol import Case, Measured, best_of_three, main


def ground_state(case: Case) -> Measured:
    """The lowest energy of `FCIDUMP`, with PySCF's defaults: real vectors, a start from low determinants, a residual of 1e-5."""
    core, one_body, two_body = case.integrals()
    (energy, _), seconds = best_of_three(
        lambda _: direct_spin1.FCI().kernel(one_body, two_body, case["orbitals"], (case["up"], case["down"]), ecore=core, verbose=0)
    )
    return np.array([energy]), {"seconds": seconds}


if __name__ == "__main__":
    main("PySCF", pyscf.__version__, {"ground-state": ground_state})
