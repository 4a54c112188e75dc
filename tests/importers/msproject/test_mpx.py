import pytest

from riskxl.importers.msproject.mpx import english_mpx
from riskxl.importers.source.notes import Notes, Topic
from riskxl.model.errors import FileError
from riskxl.scheduling.plans import evaluate
from tests.support.schedules import activity, differences, durations, links, needs_mpxj

GERMAN = """MPX;Microsoft Project für Windows;4,0;ANSI
10;€;3;2;.;,
11;2;0;1;8,00;40,00;0,00 €/h;0,00 €/h;1;1
12;1;1;480;.;:;;;4
20;Standard;0;1;1;1;1;1;0
26;02.03.27;02.03.27;0
30;Halle;;;Standard;Mo 01.03.27 08:00;Mi 17.03.27 17:00;0;NV
41;40;1;42;45
50;1;Kran;1.000,50 €/t;Anteilig
60;Nr.;Name;Dauer;Vorgänger;Anfang;Ende;Einschränkungsart;Einschränkungstermin;Meilenstein
61;90;1;40;70;50;51;91;68;81
70;1;"Süd; 5t ""Ja"" EA";2,5t;;Mo 01.03.27 08:00;Do 04.03.27 12:00;So früh wie möglich;NV;Nein
75;1;1;20h
70;2;Nein;1w;1EA+0,5t;Fr 05.03.27 08:00;Do 11.03.27 17:00;So früh wie möglich;NV;Nein
70;3;Dach;24h;"1;2AA";Mo 15.03.27 08:00;Mi 17.03.27 17:00;Anfang nicht früher als;15.03.27;Nein
"""


def mpx(*fields, order=1, page="ANSI", heading="Duration"):
    """One task, with its name, duration, predecessors and start."""
    lines = [f"MPX;Project;4,0;{page}", f"12;{order};1;480;.;:;;;9", f"60;{heading}"]
    return "\r\n".join([*lines, "61;1;40;70;50", ";".join(["70", *fields]), ""])


def translated(content, encoding=None, notes=None):
    """The fields of the last line, as MPXJ gets them."""
    data = content if isinstance(content, bytes) else content.encode()
    english = english_mpx(data, "plan.mpx", encoding, Notes() if notes is None else notes)
    return english.decode().splitlines()[-1].split(";")[1:]


@needs_mpxj
def test_a_german_file_keeps_its_dates_costs_and_names(load):
    schedule = load(GERMAN.encode("cp1252"))
    assert durations(schedule) == {"1": 2.5, "2": 5, "3": 3}
    assert links(schedule) == {("1", "2", "FS", 0.5), ("1", "3", "FS", 0), ("2", "3", "SS", 0)}
    assert [each.name for each in schedule.project.activities][:2] == ['Süd; 5t "Ja" EA', "Nein"]
    assert activity(schedule, "3").start_no_earlier_than == 9
    assert schedule.project.currency == "€"
    assert evaluate(schedule.project, []).cost == pytest.approx(2.5 * 1000.5)
    assert schedule.check.count(True) == 3
    assert not differences(schedule)
    assert not schedule.warnings


@needs_mpxj
def test_the_encoding_flag_counts_and_any_script_gets_through(load):
    schedule = load(mpx("Łódź ściana", "2d").encode("cp1250"), "cp1250")
    assert schedule.project.activities[0].name == "Łódź ściana"


@pytest.mark.parametrize(
    ("heading", "duration", "link", "english"),
    [
        ("Duration", "2 days", "1SS-50%", ["2 d", "1SS-50%"]),
        ("Dauer", "1.200,5h", "1", ["1200,5h", "1"]),
        ("Dauer", "2t", "1AA+3ft", ["2d", "1SS+3ed"]),
        ("Dauer", "2 Tage", "1EA-50y", ["2 d", "1FS-50%"]),
        ("Varaktighet", "2t", "1AA+1d", ["2h", "1FF+1d"]),
        ("Durée", "2s", "1DF+1je", ["2w", "1SF+1ed"]),
        ("Duración", "2ms", "1CC+1s", ["2mon", "1SS+1w"]),
        ("Duração", "2mes", "1TT+25%", ["2mon", "1FF+25%"]),
        ("Durata", "2m", "1FS+30r", ["2mon", "1FS+30m"]),
        ("Длительность", "2день", "1НК+1каждый час", ["2d", "1SF+1eh"]),
        ("工期", "2d", "1FF", ["2d", "1FF"]),
    ],
)
def test_units_and_links_are_read_in_the_files_language(heading, duration, link, english):
    assert translated(mpx("2t", duration, link, heading=heading)) == ["2t", *english]


@pytest.mark.parametrize(
    ("order", "written", "read"),
    [
        (1, "Di 07.04.98", "07/04/1998"),
        (0, "4/7/27 1:30 pm", "04/07/2027 1:30 pm"),
        (2, "on 27-04-07", "2027/04/07"),
        (2, "2027年4月7日", "2027/04/07"),
        (1, "7. März 2027 08:00", "07/03/2027 08:00"),
        (1, "mar. 6 juil. '27", "06/07/2027"),
        (1, "7 ott 27", "07/10/2027"),
        (1, "NV", ""),
    ],
)
def test_a_date_is_read_in_any_form(order, written, read):
    assert translated(mpx("Dig", "1d", "", written, order=order))[-1] == read


def test_spaces_at_the_ends_of_lines_do_not_count():
    assert translated(GERMAN.replace("\n", "  \r\n") + "75;1;1;8h;;;;;;;;;7  ")[-1] == "7"


def test_a_date_without_a_year_is_listed():
    assert translated(mpx("Dig", "1d", "", "7 Apr"), notes=(notes := Notes()))[-1] == ""
    assert notes == {Topic.BAD_DATE: ['"7 Apr" on line 5']}


@pytest.mark.parametrize(
    ("page", "encoding", "name", "guessed"),
    [
        ("ANSI", "cp1252", "Béton", True),
        ("ANSI", "cp1251", "Разработка котлована", True),
        ("ANSI", "utf-8-sig", "Łuk 基础", False),
        ("ANSI", "utf-16", "Łuk 基础", False),
        ("850", "cp850", "Béton", False),
        ("MAC", "mac-roman", "Béton", False),
        ("RU", "cp1251", "Свая", False),
        ("ZH", "gb2312", "基础工程", False),
    ],
)
def test_the_first_line_names_the_encoding_or_it_is_a_guess(page, encoding, name, guessed):
    notes = Notes()
    assert translated(mpx(name, page=page).encode(encoding), notes=notes) == [name]
    assert (Topic.ENCODING in notes) == guessed


@pytest.mark.parametrize(("fields", "word"), [(["2qq"], "qq"), (["2d", "1EB"], "EB")])
def test_an_unknown_word_is_named_with_its_line(fields, word):
    with pytest.raises(FileError, match=f'plan.mpx, line 5: "{word}" .* MS Project XML'):
        translated(mpx("Dig", *fields))
