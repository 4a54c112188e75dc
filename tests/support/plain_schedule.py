"""The model's rules written straight from the manual, with no network and no arrays."""

from typing import NamedTuple


class Times(NamedTuple):
    """By activity ID. `resume` is when the remaining work starts."""

    start: dict
    resume: dict
    finish: dict
    makespan: float


def shares_of_delay(project, risk):
    """By ID, each activity that the risk hits and its share of the delay."""
    left = {i: w.remaining for i, w in project.work.items() if not w.finished}
    if risk.project_wide:
        return dict.fromkeys(left, 0)
    left = {id_: left[id_] for id_ in risk.activities if id_ in left}
    total = sum(left.values())
    if risk.spread == "each":
        return dict.fromkeys(left, 1)
    return {id_: time / total if total else 1 / len(left) for id_, time in left.items()}


def expected_durations(project, states):
    """Equation (5) for each activity's remaining work, in the project's own order."""
    means = {id_: work.estimate.mean for id_, work in project.work.items()}
    durations = dict(means)
    for risk, index in zip(project.risks, states, strict=True):
        state = risk.states[index]
        for id_, share in shares_of_delay(project, risk).items():
            added = state.mean_impact * means[id_] + share * state.mean_delay
            durations[id_] += state.probability * added
    return list(durations.values())


def plain_times(project, durations, project_delay=0, counting_undated_progress=True, held=None):
    """The forward pass, given each activity's remaining duration, and any finishes to hold."""
    status = project.status_date if counting_undated_progress else None
    work = {activity.id: activity.work(status) for activity in project.activities}
    if counting_undated_progress:
        whole = [activity.work(None).remaining for activity in project.activities]
        linked = plain_times(project, whole, 0, False).start
    start, resume, finish = {}, {}, {}
    # When finished work would be reached by the remaining work before it, under retained logic.
    reached, retains = {}, project.out_of_sequence == "retain"

    def passed_on(link):
        before = work[link.predecessor]
        if not (before.finished or (before.started and not link.from_finish)):
            return [(finish if link.from_finish else start)[link.predecessor] + link.lag]
        past = (finish if link.from_finish else start)[link.predecessor]
        left = max(link.lag - max(0, (status or 0) - past), min(link.lag, 0))
        if before.finished:
            return [reached[link.predecessor] + left] if link.predecessor in reached else []
        return [resume[link.predecessor] + left] if retains and status is not None else []

    def by_links(links):
        return [(finish if k.from_finish else start)[k.predecessor] + k.lag for k in links]

    def waits(link):
        return retains and (link.predecessor in reached or not work[link.predecessor].finished)

    for index in project.order:
        activity, duration = project.activities[index], durations[index]
        id_, mine = activity.id, work[activity.id]
        earliest = [0, (activity.finish_no_earlier_than or 0) - duration]
        if held and id_ in held:
            earliest.append(held[id_] - duration)
        if not mine.started:
            earliest += [status or 0, activity.start_no_earlier_than or 0]
        else:
            if activity.has_actual_dates:
                start[id_], done = _actual_times(activity, mine.done, project.status_date)
            else:
                start[id_], done = linked[id_], linked[id_] + mine.done
            if mine.finished:
                resume[id_] = finish[id_] = done
                links = [link for link in project.links_into[index] if waits(link)]
                if times := [time for link in links for time in passed_on(link)]:
                    reached[id_] = max(status or 0, *times, *by_links(links))
                continue
            earliest += [done] if status is None else [status, start[id_]]
        for link in project.links_into[index]:
            ready = max(by_links([link]) + passed_on(link))
            if link.to_finish:
                earliest.append(ready - duration)
            elif waits(link) or not mine.started:
                earliest.append(ready)
        resume[id_], finish[id_] = max(earliest), max(earliest) + duration
        start.setdefault(id_, resume[id_])
    makespan = max(finish.values()) + project_delay
    for id_ in _closing_milestones(project) if project_delay else ():
        start[id_] += 0 if work[id_].started else project_delay
        resume[id_] += project_delay
        finish[id_] += project_delay
    return Times(start, resume, finish, makespan)


def _closing_milestones(project):
    planned = plain_times(project, [work.remaining for work in project.work.values()])
    left = (a.id for a in project.activities if not (a.duration or project.work[a.id].finished))
    return [id_ for id_ in left if planned.finish[id_] >= planned.makespan - 1e-9]


def _actual_times(activity, done, status):
    start, finish = activity.actual_start, activity.actual_finish
    if finish is not None:
        return (max(0, finish - done) if start is None else start), finish
    return start, (start + done if status is None else min(start + done, max(start, status)))


def project_delay(project, states):
    """The expected delay to the whole project."""
    wide = (
        r.states[index] for r, index in zip(project.risks, states, strict=True) if r.project_wide
    )
    return sum(state.probability * state.mean_delay for state in wide)


def plain_point(project, states):
    """A plan's expected makespan and cost."""
    chosen = [risk.states[index] for risk, index in zip(project.risks, states, strict=True)]
    durations = expected_durations(project, states)
    makespan = plain_times(project, durations, project_delay(project, states)).makespan
    purchases = {state.measure_id or index: state.cost for index, state in enumerate(chosen)}
    cost = sum(purchases.values()) + sum(state.probability * state.mean_loss for state in chosen)
    for work, duration, rate in zip(
        project.work.values(), durations, project.labor_rates, strict=True
    ):
        cost += work.fixed_cost.mean + rate * (work.done + duration)
    late = 0 if project.due_date is None else max(0, makespan - project.due_date)
    return makespan, cost + project.overhead_cost * makespan + project.tardiness_penalty * late
