"""From the LP's rounded plans to a near-exact front, by local search on all cores.

The work is cut into a fixed number of pieces, merged in order, so the cores do not affect the
front.
"""

from collections.abc import Sequence

import numpy as np

from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.compiled import random_stream
from riskxl.scheduling.network import Floats
from riskxl.solvers.core.archive import Archive, archived, copy_archive, empty_archive, offer_all
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.local_search.annealing import Run, Search, Starts, explore
from riskxl.solvers.linear.local_search.moves import empty_draft, graph_of
from riskxl.solvers.linear.relaxation import Relaxed

_STREAM = 7

# Work is cut into this many pieces for the threads, and merged after each of this many rounds.
_PIECES = 8
_ROUNDS = 8

# The nodes that annealing works on at once, and how often it sweeps over all of them.
_WINDOW = 256
_SWEEPS = 3
# A blend is mended whole up to this many nodes. Its time grows with their square.
_LARGEST_WHOLE = 4096

# In the instance's unit of money, in which a node's modes span about 2,000.
_HEAT = 30

# A call into compiled code covers about this many nodes, so that it soon returns to the clock.
_NODES_IN_ONE_CALL = 200_000


class Refinement:
    """The search's archive, and the means to add to it."""

    def __init__(self, instance: Instance, capacity: int, runner: Runner) -> None:
        self._instance, self._runner = instance, runner
        self._seed = instance.project.settings.seed
        self._graph = graph_of(instance.network)
        self._free = np.flatnonzero(np.diff(instance.modes.arrays.first_mode) > 1).astype(np.int32)
        self._decisions = len(instance.modes.decisions)
        self._archive = empty_archive(capacity, self._decisions)
        self._calls = 0

    @property
    def plans(self) -> Picks:
        """The archived plans' states."""
        return self._instance.modes.states_of(archived(self._archive)[1])

    def add(self, plans: Picks) -> None:
        """Let the search go on from these plans too."""
        table = self._instance.modes
        times = (table.time_added(self._instance.register, states) for states in plans)
        picks = np.array([table.longest_within(time) for time in times])
        offer_all(self._archive, self._instance.score(table.states_of(picks)), picks)

    def polish(self, relaxed: Sequence[Relaxed], moves: int) -> None:
        """Anneal each of the LP's rounded plans at its own deadline."""
        width = min(_WINDOW, self._instance.nodes)
        run = Run(_SWEEPS, width, moves, _HEAT * self._instance.units[1])
        pieces = [
            Starts(
                np.array([answer.makespan for answer in answers]),
                np.array([answer.durations for answer in answers]),
                np.array([answer.picks for answer in answers]),
            )
            for piece in range(2 * _PIECES)
            if (answers := relaxed[piece :: 2 * _PIECES])
        ]
        self._search(pieces, run, (0.0, 0.5))

    def recombine(self, runs: int) -> None:
        """Blend neighbouring plans and try a move on each, at deadlines all along the front."""
        count = self._instance.nodes
        rng = np.random.default_rng([self._seed, _STREAM])
        no_durations, no_picks = np.zeros((0, count)), np.zeros((0, self._decisions), np.int16)
        for round_ in range(_ROUNDS):
            deadlines = self._deadlines(runs // _ROUNDS, rng)
            pieces = [
                Starts(rng.permutation(piece), no_durations, no_picks)
                for piece in np.array_split(deadlines, _PIECES)
            ]
            share = (0.5 + round_ / _ROUNDS / 2, 0.5 + (round_ + 1) / _ROUNDS / 2)
            self._search(
                pieces, Run(1, count if count <= _LARGEST_WHOLE else _WINDOW, 1, 0.0), share
            )

    def _deadlines(self, count: int, rng: np.random.Generator) -> Floats:
        """Half evenly along the front and a little past it; half at its plans or just before."""
        (makespans, _), _ = archived(self._archive)
        fastest, slowest = makespans[0], makespans[-1]
        even = rng.uniform(fastest, slowest + 0.02 * (slowest - fastest or slowest), count // 2)
        at_plans = rng.choice(makespans, count // 2) * (1 - 1e-8 * rng.integers(2, size=count // 2))
        return np.sort(np.concatenate([even, at_plans]).clip(min=fastest))

    def _search(self, pieces: list[Starts], run: Run, share: tuple[float, float]) -> None:
        instance, runner = self._instance, self._runner
        work = run.sweeps * run.moves * instance.nodes
        at_once = max(1, _NODES_IN_ONE_CALL // work)
        before = copy_archive(self._archive)

        def search_piece(numbered: tuple[int, Starts]) -> Archive:
            number, starts = numbered
            search = Search(
                self._graph,
                instance.modes.arrays,
                instance.rates,
                self._free,
                trial=empty_draft(instance.modes.arrays),
                kept=empty_draft(instance.modes.arrays),
                archive=copy_archive(before),
                random=random_stream(self._seed, _STREAM, number),
            )
            for first in range(0, len(starts.deadlines), at_once):
                if not runner.must_stop():
                    explore(search, Starts._make(a[first : first + at_once] for a in starts), run)
            return search.archive

        found = runner.map(search_piece, enumerate(pieces, self._calls))
        self._calls += len(pieces)
        for done, archive in enumerate(found, 1):
            offer_all(self._archive, *archived(archive))
            runner.advance(share[0] + (share[1] - share[0]) * done / len(pieces))
