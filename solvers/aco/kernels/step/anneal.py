"""The local search: ruin and recreate, accepting worse plans less and less often."""

import math
from typing import NamedTuple

from solvers.aco.kernels.draft.journal import begin_step, restore_routes
from solvers.aco.kernels.draft.packing import pack, unpack
from solvers.aco.kernels.draft.stations import follow_stations, recount_stations, step_moved_stations
from solvers.aco.kernels.draft.swaps import drop_empty_sorties
from solvers.aco.kernels.random_numbers import below, uniform
from solvers.aco.kernels.state import NEVER, Array, Draft, Packed, Problem, Scratch
from solvers.aco.kernels.step.recreate import recreate
from solvers.aco.kernels.step.ruin import ruin
from solvers.compiler import entry, inline


class Cooling(NamedTuple):
    """One stretch of annealing, on the prize less a charge for each minute."""

    steps: int
    temperature: float
    decay: float  # The temperature is multiplied by this at each step.
    busy_charge: float
    air_charge: float


@entry
def anneal(
    problem: Problem, draft: Draft, scratch: Scratch, current: Packed, best: Packed, cooling: Cooling, stop: Array
) -> int:
    """Walk on from `current`, and overwrite `best` with any better plan. Returns the steps taken before `stop`."""
    unpack(problem, draft, current)
    prize, air = current.totals[0].prize, current.totals[0].air
    temperature, steps, route = cooling.temperature, 0, 0
    # Staying with one route for a while keeps its rows of a large travel matrix in the processor's cache.
    streak = 1 + len(problem.points) // 100
    while steps < cooling.steps and not stop[0]:
        if steps % streak == 0:
            route = below(scratch.random, len(draft.routes))
        steps += 1
        temperature *= cooling.decay
        begin_step(scratch)
        centre = ruin(problem, draft, scratch, route)
        moved = step_moved_stations(draft, scratch)
        recreate(problem, draft, scratch, centre)
        for index in range(scratch.counts[0].touched if problem.repeats else 0):
            drop_empty_sorties(problem, draft, scratch, scratch.touched[index])
        moved |= step_moved_stations(draft, scratch)
        if moved:
            follow_stations(problem, draft, scratch)
        more_prize, more_busy, more_air = _changes(draft, scratch)
        gain = more_prize - cooling.busy_charge * more_busy - cooling.air_charge * more_air
        is_record = _beats(prize + more_prize, air + more_air, best)
        if is_record:
            pack(draft, best)
            prize, air = best.totals[0].prize, best.totals[0].air
        elif gain >= temperature * math.log(1.0 - uniform(scratch.random)):
            prize, air = prize + more_prize, air + more_air
        else:
            restore_routes(draft, scratch)
            if moved:
                recount_stations(problem, draft)
    pack(draft, current)
    return steps


@inline
def _changes(draft: Draft, scratch: Scratch) -> tuple[float, float, float]:
    """What the step added in prize, busy time and air time. A step that made some route late loses everything."""
    prize = busy = air = 0.0
    for index in range(scratch.counts[0].touched):
        old, new = scratch.old_routes[scratch.touched[index]], draft.routes[scratch.touched[index]]
        prize += new.prize - old.prize if new.on_time else -NEVER
        busy += new.busy - old.busy
        air += new.air - old.air
    return prize, busy, air


@inline
def _beats(prize: float, air: float, best: Packed) -> bool:
    totals = best.totals[0]
    noise = 1e-12 * totals.prize
    return prize > totals.prize + noise or (prize >= totals.prize - noise and air < totals.air - 1e-7)
