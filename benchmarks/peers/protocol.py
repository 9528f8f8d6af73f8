"""What the peers' scripts share: `python3 SCRIPT CASE DIR`.

DIR holds `case.json`, `start.c128` and whatever else the case names. Files of numbers are raw and little-endian:
`.f64` is doubles, and `.c128` pairs of them. A script times its work, writes `result.c128` in the order and signs of
`start.c128`, and prints one line of JSON with `seconds`, `peer` and `version`.
"""

import itertools
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

Measured = tuple[np.ndarray, dict[str, Any]]


class Case:
    """The inputs in one folder. Indexing reads a key of `case.json`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.settings = json.loads((folder / "case.json").read_text(encoding="utf-8-sig"))

    def __getitem__(self, key: str) -> Any:
        if key not in self.settings:
            sys.exit(f"case.json must give '{key}', but has only {sorted(self.settings)}.")
        return self.settings[key]

    def read(self, name: str, count: int) -> np.ndarray:
        numbers = np.fromfile(self.folder / name, "<c16" if name.endswith(".c128") else "<f8")
        if numbers.size != count:
            sys.exit(f"{name} must hold {count} numbers, but holds {numbers.size}.")
        return numbers

    def integrals(self) -> tuple[float, np.ndarray, np.ndarray]:
        """The core energy, h_pq and (pq|rs) of `FCIDUMP`, which is restricted and as QlgGates writes it."""
        size = self["orbitals"] + 1
        tensor = np.zeros((size,) * 4)
        for value, *orbitals in np.loadtxt(self.folder / "FCIDUMP", skiprows=4, ndmin=2):
            p, q, r, s = map(int, orbitals)
            for left, right in itertools.product([(p, q), (q, p)], [(r, s), (s, r)]):
                tensor[left + right] = tensor[right + left] = value
        return tensor[0, 0, 0, 0], tensor[1:, 1:, 0, 0].copy(), tensor[1:, 1:, 1:, 1:].copy()


def best_of_three(work: Callable[[Any], Any], prepare: Callable[[], Any] = lambda: None) -> tuple[Any, float]:
    """The result of `work(prepare())`, and the least time that `work` takes in three runs after a warm-up."""
    times = []
    for _ in range(4):
        result = None  # Freeing the last result is not part of the work.
        argument = prepare()
        began = time.perf_counter()
        result = work(argument)
        times.append(time.perf_counter() - began)
    return result, min(times[1:])


def main(peer: str, version: str, cases: dict[str, Callable[[Case], Measured]]) -> None:
    if len(sys.argv) != 3 or sys.argv[1] not in cases:
        sys.exit(f"Usage: python3 {sys.argv[0]} {'|'.join(cases)} DIR")
    case = Case(Path(sys.argv[2]))
    result, figures = cases[sys.argv[1]](case)
    result.astype("<c16", copy=False).tofile(case.folder / "result.c128")
    print(json.dumps({**figures, "peer": peer, "version": version}))
