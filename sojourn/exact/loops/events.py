"""Carry probability through single births and deaths.

Arrays over abundance have one spare cell at each end, where `up` and `down` are zero.
"""

import numpy as np

from sojourn.arrays import Floats
from sojourn.compiled import compiled


@compiled(fastmath={"contract"})
def _move(up: Floats, down: Floats, idle: float, mass: Floats, moved: Floats, cut: float) -> None:
    """One jump for all cells but the two outer ones. Tiny masses go, as subnormals are slow."""
    for below in range(len(mass) - 2):
        cell, above = below + 1, below + 2
        stay = max(idle - up[cell] - down[cell], 0.0)
        total = stay * mass[cell] + up[below] * mass[below] + down[above] * mass[above]
        moved[cell] = total if total > cut else 0.0


@compiled()
def jump(
    up: Floats,
    down: Floats,
    weights: Floats,
    redraw: float,
    continuous: bool,
    mass: Floats,
    lost: Floats,
    jumps: int,
) -> None:
    """Move `mass[environment, cell]` through `jumps` jumps, adding what leaves to `lost`.

    The environment is drawn anew with chance `redraw`: after the event or, in `continuous`
    time, instead of one.
    """
    size, cells = mass.shape
    moved, pooled = np.zeros_like(mass), np.empty(cells)
    idle, kept = (1 - redraw, 1.0) if continuous else (1.0, 1 - redraw)
    for _ in range(jumps):
        pooled[:] = 0
        for k in range(size):
            lost[0] += down[k, 1] * mass[k, 1]
            lost[1] += up[k, cells - 2] * mass[k, cells - 2]
            _move(up[k], down[k], idle, mass[k], moved[k], 1e-295)
            redrawn = mass[k] if continuous else moved[k]
            for cell in range(cells):
                pooled[cell] += redrawn[cell]
        for k in range(size):
            arriving = redraw * weights[k]
            for cell in range(cells):
                mass[k, cell] = kept * moved[k, cell] + arriving * pooled[cell]


@compiled()
def follow_period(
    up: Floats,
    down: Floats,
    origin: int,
    ending: Floats,
    clock: Floats,
    cut: float,
    row: Floats,
    exits: Floats,
) -> None:
    """Follow one fixed environment for one period, from the cell `origin`.

    The period has j jumps with chance `ending[j]`; where it ends is added to `row`. Mass that
    leaves at jump j adds `clock[p, j]` to `exits[end, p]`, the p-th moment of its time.
    """
    cells = len(up)
    mass, moved = np.zeros(cells), np.zeros(cells)
    mass[origin], start, stop = 1.0, origin, origin + 1
    row[origin] += ending[0]
    for count in range(1, len(ending)):
        for power in range(3):
            exits[0, power] += clock[power, count] * down[1] * mass[1]
            exits[1, power] += clock[power, count] * up[cells - 2] * mass[cells - 2]
        start, stop = max(start - 1, 1), min(stop + 1, cells - 1)
        left, right = start - 1, stop + 1
        _move(up[left:right], down[left:right], 1.0, mass[left:right], moved[left:right], cut)
        mass[left:right] = 0
        mass, moved = moved, mass
        while start < stop and mass[start] == 0:
            start += 1
        while start < stop and mass[stop - 1] == 0:
            stop -= 1
        if start == stop:
            return
        if ending[count] > 0:
            for cell in range(start, stop):
                row[cell] += ending[count] * mass[cell]
