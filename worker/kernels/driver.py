"""The one loop that runs every kernel: start walkers, step them, and report on them.

The step is passed by address, so this compiles once however many models there are.
"""

from functools import cache
from typing import Any

import numba
import numpy as np
from numba import types

from sojourn.arrays import Floats, Integers
from sojourn.compiled import compiled
from worker.kernels.lanes import WIDTH, Pack, helper, highest_bit, load, set_lanes
from worker.kernels.streams import seed_lane
from worker.kernels.walkers import (
    CLOCK,
    FOCAL,
    INDEX,
    RIVAL,
    STEPS,
    STOP,
    UNTIL,
    Setting,
    Step,
    has_left,
)

NEXT, LAST, LIVE, BUDGET = range(4)
"""A cursor: the next walker to start, the one not to, those in the block, and pack-steps left."""


@helper
def _start(pack: Pack, lane: int, seed: int, index: int, origins: Floats, until: float) -> None:
    origin = index % len(origins) if len(origins) > 1 else 0
    seed_lane(pack, lane, seed, index)
    for row in range(FOCAL, len(pack)):
        pack[row, lane] = origins[origin, row - FOCAL]
    pack[STEPS, lane], pack[STOP, lane], pack[INDEX, lane], pack[UNTIL, lane] = 0, 0, index, until


@helper
def _copy(source: Pack, source_lane: int, pack: Pack, lane: int) -> None:
    for row in range(len(pack)):
        pack[row, lane] = source[row, source_lane]


@helper
def _gone_and_due(pack: Pack, setting: Setting) -> tuple[int, int]:
    gone = has_left(setting, load(pack, FOCAL), load(pack, RIVAL))
    return set_lanes(gone), set_lanes(gone | (load(pack, CLOCK) >= load(pack, UNTIL)))


@compiled(_nrt=False)
def _drive(
    step: Step,
    setting: Setting,
    block: Floats,
    cursor: Integers,
    seed: int,
    origins: Floats,
    stops: Floats,
    reports: Floats,
) -> int:
    following, last, live, budget = cursor[NEXT], cursor[LAST], cursor[LIVE], cursor[BUDGET]
    while following < last and live < len(block) * WIDTH:
        _start(block[live // WIDTH], live % WIDTH, seed, following, origins, stops[0])
        following, live = following + 1, live + 1
    made = 0
    while True:
        # From the top down, so that a walker moved down to fill a gap has been seen already.
        for place in range((live - 1) // WIDTH, -1, -1):
            pack = block[place]
            while made < len(reports):
                gone, due = _gone_and_due(pack, setting)
                if live < (place + 1) * WIDTH:
                    due &= (1 << (live - place * WIDTH)) - 1
                if not due:
                    break
                lane = highest_bit(due)
                for row in range(reports.shape[1]):
                    reports[made, row] = pack[FOCAL + row, lane]
                made += 1
                stop = int(pack[STOP, lane]) + 1
                if stop < len(stops) and not (gone >> lane) & 1:
                    pack[STOP, lane], pack[UNTIL, lane] = stop, stops[stop]
                elif following < last:
                    _start(pack, lane, seed, following, origins, stops[0])
                    following += 1
                else:
                    live -= 1
                    _copy(block[live // WIDTH], live % WIDTH, pack, lane)
        if made == len(reports) or not live or budget <= 0:
            break
        packs = (live - 1) // WIDTH + 1
        if live % WIDTH:
            # Idle lanes are stepped too, so they must hold a state that is safe to step.
            pack = block[packs - 1]
            _, idle = _gone_and_due(pack, setting)
            while idle:
                _copy(pack, 0, pack, highest_bit(idle))
                idle ^= 1 << highest_bit(idle)
        step(block[:packs], setting)
        budget -= packs
    cursor[NEXT], cursor[LIVE], cursor[BUDGET] = following, live, budget
    return made


_BLOCK, _ROWS, _LIST = types.float64[:, :, ::1], types.float64[:, ::1], types.float64[::1]
_SETTING = numba.typeof(
    Setting(0.0, 0.0, 0.0, 0.0, 0.0, False, np.zeros(1), np.zeros(1), np.zeros(1, np.uint64))
)
_STEP = types.none(_BLOCK, _SETTING)


@cache
def _entry_point() -> Any:
    arguments = _SETTING, _BLOCK, types.int64[::1], types.int64, _ROWS, _LIST, _ROWS
    dispatcher: Any = _drive
    return dispatcher.compile(types.int64(types.FunctionType(_STEP), *arguments))


def prepare(step: Step) -> None:
    """Compile or load `step`, and the driver."""
    dispatcher: Any = step
    dispatcher.compile(_STEP.args)
    _entry_point()


def drive(
    step: Step,
    setting: Setting,
    block: Floats,
    cursor: Integers,
    seed: int,
    origins: Floats,
    stops: Floats,
    reports: Floats,
) -> Floats:
    """Run walkers until all have ended, the budget is spent or `reports` is full; give those made.

    Walker i starts from `origins[i % len(origins)]` with stream i of `seed`. It reports when its
    clock reaches each of `stops`, and ends at the last of them or on leaving its bounds. Origins
    and reports are a walker's rows from `FOCAL` on. `block` and `cursor` hold all that is needed
    to go on, and a new block is all zeros.
    """
    return reports[: _entry_point()(step, setting, block, cursor, seed, origins, stops, reports)]
