from itertools import pairwise

from riskxl.model.activity import Activity, Link
from riskxl.model.project import Project
from riskxl.workbook.template.render import render_template
from tests.support.commands import command, write_book


def test_check_lists_what_was_found_and_of_several_workbooks_the_failed_ones(tmp_path, capsys):
    ids = [f"A{number}" for number in range(20)]
    links = [Link(b, a, lag=-1 if b in ids[:8] else int(b == "A9")) for a, b in pairwise(ids)]
    book = tmp_path / "leads.xlsx"
    book.write_bytes(render_template(Project([Activity(id_, 5) for id_ in ids], links)))
    leads = (
        "  Leads: 7 of 19; none allowed; over the limit. "
        "See activities A1, A2, A3, A4, A5 and 2 more"
    )
    lags = "  Lags: 1 of 19; too few to judge. See activity A9"
    assert command("check", book) == 0
    assert capsys.readouterr().out.splitlines()[-2:] == [leads, lags]
    assert command("check", book, write_book(tmp_path / "sound.xlsx")) == 0
    assert [line for line in capsys.readouterr().out.splitlines() if "limit" in line] == [leads]
