"""Formulas such as planners write, computed by riskxl and by LibreOffice.

Left out are those where LibreOffice goes its own way: it takes TRUE for 1, lets a wildcard match
numbers, and reads text by its locale.
"""

import io
from datetime import date, time

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.formula import ArrayFormula

from riskxl.spreadsheet.cells.grid import NOT_CALCULATED
from riskxl.spreadsheet.read.files import grids_in
from riskxl.spreadsheet.read.formulas import engine
from riskxl.spreadsheet.read.formulas.faults import FAULTS
from tests.support import office

# The columns of the sheet D, whose row 7 is hidden.
DATA = {
    "A": [10, 20, 30, 40, 50],
    "B": [0.1, 0.2, 0.3, 0.5, 0.8],
    "C": ["Dig", "Pour", "dig deep", "Fit*", "Roof"],
    "D": [date(2026, 3, day) for day in (2, 3, 4, 14, 20)],
    "E": [5, None, "7", "x"],
    "F": ["=0.1+0.2", ">30%", time(8), time(17), "=NA()"],
    "G": range(1, 9),
}


def listed(text):
    return [formula for line in text.strip().splitlines() for formula in line.split(" | ")]


RIGHT = listed("""
CEILING(52*1.1,1) | CEILING(4.35*100,1) | CEILING(4.2,0.5) | CEILING(-2.5,1) | FLOOR(50*1.1,1)
_xlfn.CEILING.MATH(7,5) | FLOOR(-2.5,1) | INT(50*1.1) | INT(-2.5) | EVEN(-1.5) | QUOTIENT(-7,2)
ROUND(1.005,2) | ROUND(-2.5,0) | ROUND(1250,-2) | ROUNDUP(50*1.1,0) | ROUNDUP(2.1/0.3,0)
ROUNDDOWN(4.35*100,0) | TRUNC(0.3/0.1) | MROUND(7.5,5) | MOD(-7,3) | MOD(5.5,2) | MOD(6,1.5)
IF(50*1.1>=55,1,2) | IF(D!F1<0.4,1,2) | IF("a"="A",1,2) | IF("10"<"9",1,2) | IF("é"="e",1,2)
IF(D!Z1=0,0,CEILING(7,D!Z1)) | IF(D!A1>5,1,INT(4.35*100)) | IFERROR(VLOOKUP(1/0,D!A1:B5,2,0),3)
COUNTIF(D!B1:B5,">0.3") | COUNTIF(D!B1:B5,">"&30%) | COUNTIF(D!B1:B5,">"&1/3)
COUNTIF(D!D1:D5,">2026-03-03") | COUNTIF(D!D1:D5,">="&D!D2) | COUNTIF(D!C1:C5,"d*")
COUNTIF(D!C1:C5,"???") | COUNTIF(D!C1:C5,"*~*") | COUNTIF(D!C1:C9,"<>Dig") | COUNTIF(D!E1:E4,"")
COUNTIF(D!C1:C5,"1.2.3") | SUMIF(D!C:C,"d*",D!A:A) | SUMIFS(D!A1:A5,D!B1:B5,"<0.5",D!A1:A5,">10")
COUNTIFS(D!A1:A9,"<25") | AVERAGEIF(D!A1:A5,">20") | _xlfn.MAXIFS(D!A1:A5,D!B1:B5,"<0.3")
VLOOKUP("dig",D!C1:E5,3,FALSE) | VLOOKUP(25,D!A1:B5,2) | IFERROR(VLOOKUP(5,D!A1:B5,2),9)
IFERROR(VLOOKUP(25,D!A1:B5,2,),9) | HLOOKUP(2.5,{1,2,3;4,5,6},2) | MATCH("*ou*",D!C1:C5,0)
MATCH(25,{50,30,10},-1) | MATCH(1E+99,D!A:A) | MATCH(TRUE,INDEX(D!A1:A5>25,0),0)
LOOKUP(25,D!A1:A5,D!C1:C5) | LOOKUP(25,D!A1:C5) | LOOKUP(2,1/(D!A1:A5<35),D!A1:A5)
SUM(INDEX(D!A1:B5,0,1)) | CHOOSE(2.9,1,2,3) | SUM(OFFSET(D!A1,1,0,2)) | ROW(D!A4)
D!E3*2 | VALUE("30%") | VALUE(LEFT("12 d",2)) | IFERROR(VALUE("5 d"),0) | "2026-03-02"+1
SUM(D!E1:E4) | AVERAGE(D!Z1,4) | MIN(D!Z1,4) | COUNTBLANK(D!A1:A9) | D!Z1&"x" | IF(D!Z1="",1,2)
-2^2 | 2^3^2 | 0-2^2 | 2^50% | 8/4/2 | 1&2+3 | 100*(1+10%) | SUBTOTAL(109,D!A1:A5)
DATE(2026,14,0) | EDATE(D!D1,-13) | EOMONTH(D!D1,0) | WEEKDAY(D!D1,2)
DATEDIF(D!D1,DATE(2028,5,1),"m") | YEARFRAC(D!D1,DATE(2028,5,31),1) | HOUR(D!F4)
NETWORKDAYS(D!D5,D!D1) | NETWORKDAYS(D!D1,D!D5,D!D2:D9) | NETWORKDAYS.INTL(D!D1,D!D5,"0000111")
WORKDAY(D!D1,-3) | WORKDAY(D!D1,5,D!D2:D3) | WORKDAY.INTL(D!D1,10,11)
"A"&TEXT(5,"000") | 2.5*3&"d" | MID("Größe",3,2) | SEARCH("E","Größe") | TRIM("  a   b ")
UPPER("dig") | _xlfn.TEXTJOIN(",",TRUE,D!E1:E4) | PERCENTILE(D!A1:A5,0.8) | NPV(0.1,D!A1:A5)
SUMPRODUCT(D!A1:A5,D!B1:B5) | SUMPRODUCT((D!C1:C5="dig")*D!A1:A5) | SUMPRODUCT(D!A1:A2,D!C1:C2)
{SUM(D!A1:A5*D!B1:B5)} | {MAX(IF(D!C1:C5="Pour",D!A1:A5))} | {SUM(IFERROR(1/D!E1:E2,0))}
""")

WRONG = listed("""
CEILING(50*1.1,1) | CEILING(1.11,0.01) | CEILING((D!F4-D!F3)*24,1) | _xlfn.CEILING.MATH(50*1.1)
FLOOR(0.3,0.1) | INT(4.35*100) | INT(LOG(1000)) | EVEN(100*1.1) | QUOTIENT(0.3,0.1) | MOD(1,0.1)
CHOOSE(0.3/0.1,1,2,3) | INDEX(D!A1:A5,0.3/0.1) | DAY(DATE(2026,1,0.3/0.1)) | SIGN(0.1+0.2-0.3)
IF(0.1+0.2=0.3,10,20) | IF(0.1*3<>0.3,1,2) | IF(D!F1>0.3,1,2) | IF(50*1.1<=55,1,2)
IF(1-0.9<0.1,1,2) | IF(4.35*100>=435,1,2) | SUMPRODUCT(--(D!B1:B5*3>0.3)) | "A"&50*1.1 | LEN(1/3)
IF(D!A1>5,INT(4.35*100),1) | IF(D!A1<5,1,INT(4.35*100)) | IFERROR(1+CEILING(50*1.1,1),0)
CEILING(-2.5,-1) | CEILING(5,0) | _xlfn.CEILING.MATH(2.5,0) | _xlfn.FLOOR.MATH(-2.5,1,1)
COUNTIF(D!B1:B5,">30%") | COUNTIF(D!B1:B5,D!F2) | SUMIFS(D!A1:A5,D!B1:B5,"<"&50&"%")
COUNTIFS(D!A1:A5,">10",D!B1:B5,"30%") | COUNTIF(D!A1:A5,"<1,000") | COUNTIF(D!B1:B5,0.1+0.2)
SUM(SUMIF(D!C1:C5,{"Dig","Pour"},D!A1:A5)) | SUMPRODUCT(1/COUNTIF(D!C1:C5,D!C1:C5))
COUNTIFS(D!A1:A5,">5",D!B1:B4,">0") | SUMIFS(D!A1:A5,D!B1:B4,">0") | SUMIF(D!A1:A5,">40",D!F1:F5)
SUMIFS(D!F1:F5,D!A1:A5,">40") | SUMPRODUCT(ROUNDUP(D!A1:A5/7,0)) | SUMPRODUCT(LEN(D!C1:C5))
SUMPRODUCT(--(MONTH(D!D1:D5)=3)) | SUMPRODUCT(--ISNUMBER(D!E1:E4)) | SUMPRODUCT(ROW(D!A1:A3))
SUMPRODUCT(LARGE(D!A1:A5,{1,2})) | SUMPRODUCT(NETWORKDAYS(+D!D1:D2,D!D5)) | SUM(D!A1:A5*D!B1:B5)
{SUM(VLOOKUP(20,D!A1:B5,{1,2},0))} | SUMPRODUCT(D!A1:A4,D!E1:E4) | SUBTOTAL(109,D!G1:G8)
IFERROR("1,000"+1,0) | IFERROR(VALUE("$1,200"),0) | VALUE(D!Z1) | YEAR("2026-03-02")
NETWORKDAYS(D!D1,D!D5,D!D2) | WORKDAY.INTL(D!D1,5,1,D!D2)
MATCH("zzz",D!C:C) | VLOOKUP("Pour",D!C1:D5,1) | MATCH(1E+99,D!E1:E4) | LOOKUP(1E+99,D!E1:E4)
IF("é"="É",1,2) | IF("A_1"<"A1",1,2) | UPPER("é") | LOWER("É") | SEARCH("é","aÉ")
TRIM("a"&CHAR(10)&"b") | TEXT(0.5,"# ?/?") | CONVERT(2,"day","hr") | IF(_xlfn.ISFORMULA(D!F1),1,2)
VLOOKUP(1E+99,D!E1:E4,1) | IF("TRUE",1,2) | NETWORKDAYS.INTL(D!D1,D!D5,,D!D2:D3)
""")


def book(formulas):
    workbook = openpyxl.Workbook()
    sheet, data = workbook.active, workbook.create_sheet("D")
    for column, cells in DATA.items():
        for row, cell in enumerate(cells, 1):
            data[f"{column}{row}"] = cell
    data.row_dimensions[7].hidden = True
    for row, text in enumerate(formulas, 1):
        is_array = text.startswith("{")
        sheet[f"A{row}"] = ArrayFormula(f"A{row}", f"={text[1:-1]}") if is_array else f"={text}"
    workbook.save(saved := io.BytesIO())
    return saved.getvalue()


def ours(formulas):
    grid = grids_in(book(formulas), "plan.xlsx", lambda name: name != "D")["Sheet"]
    return dict(zip(formulas, (row[0] for row in grid), strict=True))


@pytest.fixture(scope="module")
def theirs(tmp_path_factory):
    path = tmp_path_factory.mktemp("formulas") / "plan.xlsx"
    path.write_bytes(book(RIGHT + WRONG))
    cells = (cell.value for cell in office.recalculate(path)["Sheet"]["A"])
    values = (to_excel(cell) if isinstance(cell, date) else cell for cell in cells)
    return dict(zip(RIGHT + WRONG, values, strict=True))


def test_formulas_that_meet_no_fault_give_what_libreoffice_gives(theirs):
    for formula, value in ours(RIGHT).items():
        is_text = isinstance(value, str)
        assert theirs[formula] == (value if is_text else pytest.approx(value, rel=1e-12)), formula


def test_formulas_that_meet_a_fault_are_refused():
    assert ours(WRONG) == dict.fromkeys(WRONG, NOT_CALCULATED)


def test_left_to_itself_the_engine_gets_each_refused_formula_wrong(theirs, monkeypatch):
    monkeypatch.setattr(engine, "guarded", lambda formula, *_: formula)
    assert [f for f, value in ours(WRONG).items() if value in (theirs[f], NOT_CALCULATED)] == []


def test_each_fault_is_met_by_a_formula_here(monkeypatch):
    met, meets_fault = set(), engine.meets_fault

    def noting(number, *values):
        if found := meets_fault(number, *values):
            met.add(number)
        return found

    monkeypatch.setattr(engine, "meets_fault", noting)
    ours([*WRONG, 'DATEVALUE("3/2/2026")'])
    assert [fault for number, fault in enumerate(FAULTS) if number not in met] == []


def test_what_rests_on_a_refused_formula_is_refused():
    found = ours(["CEILING(50*1.1,1)", "IFERROR(A1,0)", "COUNT(A2:A2)", "CEILING(52*1.1,1)"])
    assert list(found.values()) == [NOT_CALCULATED] * 3 + [58]


def test_a_fault_is_found_among_the_names_of_let():
    let = "_xlfn.LET(_xlpm.days,{}*1.1,_xlpm.whole,CEILING(_xlpm.days,1),_xlpm.whole+1)"
    assert list(ours([let.format(50), let.format(52)]).values()) == [NOT_CALCULATED, 59]
