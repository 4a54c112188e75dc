"""The Uncertainty sheet: rules that give whole groups of activities their three-point durations."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from riskxl.model.activity import Activity
from riskxl.model.ranges import Distribution
from riskxl.workbook.layout import ESTIMATES
from riskxl.workbook.risks.targets import TargetReader
from riskxl.workbook.sheets.activities import Activities
from riskxl.workbook.sheets.ranges import read_shape
from riskxl.workbook.sheets.shares import gives_shares, read_shares
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Table


class _Rule(NamedTuple):
    shares: tuple[float, ...] | None = None
    shape: Distribution | None = None
    group: str = ""


def with_ranges(
    kept: Mapping[str, Activity],
    activities: Activities,
    table: Table,
    targets: TargetReader,
    quantities: Quantities,
    usual: Distribution,
) -> dict[str, Activity]:
    """The `kept` activities, with the ranges that their own percentages or the rules give.

    A range is that of the whole duration, and so has the same shares of what remains.
    """
    rules: dict[str, _Rule] = {}
    for record in table.records:
        if not record.has(*ESTIMATES):
            record.error("Activity", "give its Optimistic and Pessimistic, or 100% for no range")
        shares = read_shares(record, quantities.notation)
        rule = _Rule(shares, read_shape(record), record.label("Correlation group"))
        if not targets.selects_nothing(record) and (target := targets.read(record, required=True)):
            rules |= dict.fromkeys(target.activities or kept, rule)

    def ranged(activity: Activity) -> Activity:
        record, rule = activities.records[activity.id], rules.get(activity.id, _Rule())
        shares, shape, group = rule
        if gives_shares(record):
            shares, shape = read_shares(record, quantities.notation), None
        elif activity.has_estimate:
            shares = None
        if group and not activity.correlation_group:
            activity = replace(activity, correlation_group=group)
        if not (shares and activity.duration):
            return activity
        low, likely, high = (share * activity.duration for share in shares)
        return replace(
            activity,
            optimistic=low,
            most_likely=None if shares[1] == 1 else likely,
            pessimistic=high,
            distribution=activity.distribution if record.has("Distribution") else shape or usual,
        )

    return {id_: ranged(activity) for id_, activity in kept.items()}
