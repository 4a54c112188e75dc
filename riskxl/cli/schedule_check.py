"""The schedule check in the terminal."""

from riskxl.cli.terminal import say
from riskxl.model.project import Project
from riskxl.model.wording import first_few
from riskxl.scheduling.check import Check, check_schedule


def print_schedule_check(project: Project, only_failed: bool) -> None:
    """A line for each check that found something, or only for those over their limit."""
    checks = [c for c in check_schedule(project) if (c.failed if only_failed else c.findings)]
    if checks:
        say("Schedule check (DCMA), on the unfinished work. It changes no result:")
    elif not only_failed:
        say("The schedule check (DCMA) found nothing.")
    for check in checks:
        ids = list(dict.fromkeys(finding.activity for finding in check.findings))
        count = f"{len(check.findings):,} of {check.total:,}"
        where = f"{'activity' if len(ids) == 1 else 'activities'} {first_few(ids)}"
        say(f"  {check.name}: {count}{_limit(check)}; {check.verdict}. See {where}")


def _limit(check: Check) -> str:
    if not check.limit:
        return "; none allowed"
    if check.share is None:
        return ""
    return f" ({check.share:.1%}); limit {check.limit:.0%}"
