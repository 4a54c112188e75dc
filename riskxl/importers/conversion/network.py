"""From tasks in an outline to activities and the links between them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from itertools import pairwise, product

from riskxl.importers.source.notes import Topic
from riskxl.importers.source.schedule import Constraint, Relation, Source, Task
from riskxl.importers.source.worktime import WorkTimeline
from riskxl.model import limits
from riskxl.model.errors import require
from riskxl.model.order import find_cycles

_MOST_CYCLES = 50


class ActivityLinks:
    """A source's links as `relations` between activities only, without a cycle."""

    def __init__(
        self, source: Source, under: dict[Task, list[Task]], timeline: WorkTimeline
    ) -> None:
        self._notes = source.notes
        self._under = under
        self._into: dict[Task, list[Relation]] = defaultdict(list)
        self._out_of: dict[Task, list[Relation]] = defaultdict(list)
        for relation in source.relations:
            self._into[relation.task].append(relation)
            self._out_of[relation.predecessor].append(relation)
        relations: dict[Relation, None] = {}
        for relation in (*source.relations, *self._links_through_inactive(source, timeline)):
            for passed in self._between_activities(relation):
                relations[passed] = None
                require(
                    len(relations) <= limits.MOST_LINKS,
                    f"The schedule comes to more than {limits.MOST_LINKS:,} links, which is more "
                    "than riskxl takes. Link milestones in place of summary rows.",
                )
        kept = list(relations) if source.retains_logic else self._in_sequence(list(relations))
        self.relations = self._without_cycles(kept)

    def _in_sequence(self, relations: list[Relation]) -> list[Relation]:
        """Without the links that would pass a delay on through finished work."""
        awaited, kept = {relation.predecessor for relation in relations}, []
        for relation in relations:
            before = relation.predecessor
            is_past = before.finished if relation.type[0] == "F" else before.begun
            if relation.task.finished and relation.task in awaited and not is_past:
                self._drop(relation, Topic.OUT_OF_SEQUENCE)
            else:
                kept.append(relation)
        return kept

    def _links_through_inactive(self, source: Source, timeline: WorkTimeline) -> Iterator[Relation]:
        """Some versions of MS Project schedule through an inactive task. The dates tell which."""
        for relation in source.relations:
            task, start = relation.task, relation.task.start
            if not (start and self._under[task] and _follows_inactive(relation)):
                continue
            for before in self._active_before(relation.predecessor):
                if before.finish and timeline.time_at(before.finish) == timeline.time_at(start):
                    self._notes.add(Topic.THROUGH_INACTIVE, str(Relation(task, before)))
                    yield Relation(task, before)

    def _active_before(self, inactive: Task) -> Iterator[Task]:
        chain, seen = [inactive], {inactive}
        for task in chain:
            for relation in self._into[task]:
                if relation.type == "FS" and relation.predecessor not in seen:
                    seen.add(relation.predecessor)
                    if _follows_inactive(relation):
                        chain.append(relation.predecessor)
                    elif self._under[relation.predecessor]:
                        yield relation.predecessor

    def _between_activities(self, relation: Relation) -> Iterator[Relation]:
        task, predecessor = relation.task, relation.predecessor
        if not (self._under[task] and self._under[predecessor]):
            external = Topic.EXTERNAL in (task.left_out, predecessor.left_out)
            self._drop(relation, Topic.EXTERNAL_LINK if external else Topic.LOST_LINK)
            return
        if task in predecessor.with_summaries() or predecessor in task.with_summaries():
            self._drop(relation, Topic.CYCLE)
            return
        # A summary starts with the first of its activities and finishes with the last. A link
        # can wait for all of them, or hold all of them back, but it cannot say "whichever".
        from_start, to_finish = relation.type[0] == "S", relation.type[1] == "F"
        befores = self._first_under(predecessor) if from_start else self._last_under(predecessor)
        afters = self._last_under(task) if to_finish else self._first_under(task)
        inexact = (from_start and len(befores) > 1) or (to_finish and len(afters) > 1)
        if inexact:
            self._notes.add(Topic.SUMMARY_LINK, str(relation))
        if from_start:
            befores = [_earliest(befores)]
        if to_finish:
            afters = [_latest(afters)]
        for after, before in product(afters, befores):
            yield replace(relation, task=after, predecessor=before, inexact=inexact)

    def constrained_by(self, constraint: Constraint, task: Task) -> list[Task]:
        """The activities on which a task's constraint falls: itself, or some of those under it."""
        if self._under[task] in ([], [task]):
            return self._under[task]
        if constraint.end == "finish":
            last = self._last_under(task)
            return last if constraint.rule == "no later than" else [_latest(last)]
        if constraint.rule != "no earlier than":
            return [_earliest(self._first_under(task))]
        day = constraint.moment.date()
        return [t for t in self._first_under(task) if not t.start or t.start.date() >= day]

    def _first_under(self, summary: Task) -> list[Task]:
        """The activities under a task, but for those that must start after another of them."""
        inside = set(self._under[summary])
        return [
            task
            for task in self._under[summary]
            if not any(r.predecessor in inside and _orders(r, "FS", "SS") for r in self._into[task])
        ] or self._under[summary]

    def _last_under(self, summary: Task) -> list[Task]:
        """The activities under a task, but for those that must finish before another of them."""
        inside = set(self._under[summary])
        return [
            task
            for task in self._under[summary]
            if not any(r.task in inside and _orders(r, "FS", "FF") for r in self._out_of[task])
        ] or self._under[summary]

    def _drop(self, relation: Relation, topic: Topic) -> None:
        relation.task.lose_link(relation.predecessor.id, topic, self._notes)

    def _without_cycles(self, relations: list[Relation]) -> list[Relation]:
        """Each cycle loses the link that reaches furthest back up the list of tasks."""
        place = {task: index for index, task in enumerate(self._under)}
        arcs = [(place[r.predecessor], place[r.task]) for r in relations]
        broken: set[tuple[int, int]] = set()
        while cycles := find_cycles(len(place), set(arcs) - broken, most=1):
            require(
                len(broken) < _MOST_CYCLES,
                f"The links go round in more than {_MOST_CYCLES} cycles. Mend them in the source.",
            )
            broken.add(max(pairwise(cycles[0]), key=lambda arc: arc[0] - arc[1]))
        for relation, arc in zip(relations, arcs, strict=True):
            if arc in broken:
                self._drop(relation, Topic.CYCLE)
        return [r for r, arc in zip(relations, arcs, strict=True) if arc not in broken]


def _earliest(tasks: list[Task]) -> Task:
    return min(tasks, key=lambda task: task.start or datetime.max)


def _latest(tasks: list[Task]) -> Task:
    return max(reversed(tasks), key=lambda task: task.finish or datetime.min)


def _follows_inactive(relation: Relation) -> bool:
    return relation.type == "FS" and relation.predecessor.left_out is Topic.INACTIVE


def _orders(relation: Relation, *types: str) -> bool:
    """Whether a link of one of these types keeps its two tasks in order whatever they last."""
    ends = relation.task, relation.predecessor
    return (
        relation.type in types
        and relation.hours >= 0
        and relation.task != relation.predecessor
        and not any(map(_may_ignore_links, ends))
    )


def _may_ignore_links(task: Task) -> bool:
    return bool(
        task.begun
        or task.keeps_dates
        or Topic.AS_LATE in task.marks
        or any(constraint.rule != "no earlier than" for constraint in task.constraints)
    )
