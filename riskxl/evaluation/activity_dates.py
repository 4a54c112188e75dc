"""Every activity's P50 and P80 start and finish, without holding all runs in memory."""

import math

import numpy as np

from riskxl.evaluation.evaluator import Evaluator, Map, groups
from riskxl.evaluation.sampling.draws import BATCH, Draws
from riskxl.evaluation.sampling.estimates import RunningPercentile
from riskxl.evaluation.tracing import ends_of
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.network import Floats
from riskxl.scheduling.passes import FINISH, START
from riskxl.scheduling.schedule import planned_schedule

# Drawing and ordering them takes about as long as this many forward passes.
PASSES_FOR_DATES = 8
# They may take this multiple of the work on effects: enough for all runs of 5,000 activities.
DATES_TO_EFFECTS = 1.6

_SHARES = (0.5, 0.8)
# The nodes that one thread orders at a time.
_BLOCK = 128


def activity_dates(evaluator: Evaluator, states: Picks, draws: Draws, map_: Map = map) -> Floats:
    """An array of times, by P50 and P80, start and finish, and activity. Actual dates stay."""
    whole, planned = evaluator.uncontracted, planned_schedule(evaluator.project)
    places = whole.flat.activity
    nodes = np.flatnonzero(~planned.finished[places]).astype(np.int32) + 1
    dates = np.tile([planned.early_start, planned.early_finish], (len(_SHARES), 1, 1))
    width = RunningPercentile.width(draws.count)
    batches = math.ceil(2 * width / BATCH)
    for group in groups(len(nodes), 16 * (BATCH * batches + len(_SHARES) * width)):
        own = nodes[group]
        blocks = {
            first: [RunningPercentile(share, draws.count) for share in _SHARES]
            for first in range(0, len(own), _BLOCK)
        }
        for batch in range(0, len(draws.seeds), batches):
            some = Draws(draws.seeds[batch : batch + batches])
            _add(blocks, ends_of(whole, states, own, (START, FINISH), some, map_), map_)
        found = [[each.values for each in block] for block in blocks.values()]
        dates[..., places[own - 1]] = np.concatenate(found, axis=-1)
    dates[:, START, planned.started] = planned.early_start[planned.started]
    return dates


def _add(blocks: dict[int, list[RunningPercentile]], times: Floats, map_: Map) -> None:
    def add(first: int) -> None:
        for each in blocks[first]:
            each.add(times[:, first : first + _BLOCK])

    list(map_(add, blocks))
