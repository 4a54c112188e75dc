"""The names and words that came with format 3, and levels by their exact text."""

# ruff: noqa: E501

import pytest

from riskxl.model.risk import State
from riskxl.workbook import layout, other_names
from riskxl.workbook.read import parse_project
from riskxl.workbook.tables.headers.header_row import vocabulary_of
from tests.support.grids import assert_one, errors_of, warnings_of
from tests.support.registers import SCALES, SHEET, book, states

# A sheet's name; its headers; and its words for open, closed, a threat and an opportunity.
LANGUAGES = [
    "Risikoregister; Nr | Risiko | Vorgang | Eintrittswahrscheinlichkeit | Verzug (Tage) | Schaden | Maßnahme | Maßnahmenkosten | Wahrscheinlichkeit nach Maßnahme | Status | Typ; offen geschlossen Risiko Chance",
    "Registre des risques; N° | Risque | Tâche | Probabilité | Retard (jours) | Perte | Mesure | Coût de la mesure | Probabilité résiduelle | Statut | Type; Ouvert Fermé Menace Opportunité",
    "Registro de riesgos; Código | Riesgo | Actividad | Probabilidad | Retraso (días) | Impacto económico | Medida | Coste | Probabilidad residual | Estado | Tipo; Abierto Cerrado Amenaza Oportunidad",
    "Registro de riscos; ID | Risco | Atividade | Probabilidade | Atraso (dias) | Perda | Mitigação | Custo da mitigação | Probabilidade residual | Situação | Tipo; Aberto Encerrado Ameaça Oportunidade",
    "Registro dei rischi; Codice | Rischio | Attività | Probabilità | Ritardo (giorni) | Perdita | Misura | Costo della misura | Probabilità residua | Stato | Tipo; Aperto Chiuso Minaccia Opportunità",
    "Risicoregister; Nr | Risico | Activiteit | Kans | Vertraging (dagen) | Schade | Beheersmaatregel | Kosten maatregel | Restkans | Status | Soort; Open Gesloten Bedreiging Kans",
    "Riskregister; Nr | Risk | Aktivitet | Sannolikhet | Försening (dagar) | Förlust | Åtgärd | Åtgärdskostnad | Sannolikhet efter åtgärd | Status | Typ; Öppen Stängd Hot Möjlighet",
    "Rejestr ryzyka; Lp | Ryzyko | Zadanie | Prawdopodobieństwo | Opóźnienie (dni) | Strata | Działanie | Koszt działania | Prawdopodobieństwo rezydualne | Stan | Rodzaj; Otwarte Zamknięte Zagrożenie Szansa",
    "Реестр рисков; № | Риск | Задача | Вероятность | Задержка (дней) | Ущерб | Мероприятие | Стоимость мероприятия | Остаточная вероятность | Статус | Тип; Открыт Закрыт Угроза Возможность",
]  # fmt: skip


@pytest.mark.parametrize("language", LANGUAGES, ids=range(len(LANGUAGES)))
def test_a_register_is_read_in_nine_languages_without_a_warning(language):
    sheet, headers, words = language.split("; ")
    open_, closed, threat, opportunity = words.split()
    grids = book(
        f"""{headers}
        R1 | Rock | B | 0.5 | 10 | 900 | Survey | 200 | 0.2 | {open_}  | {threat}
        R2 | Ice  | B | 0.5 | 10 | 900 |        |     |     | {closed} | {threat}
        R3 | Sun  | C | 0.5 | 3  |     |        |     |     | {open_}  | {opportunity}""",
        Format=3,
    )
    grids[sheet] = grids.pop(SHEET)
    project = parse_project(grids)
    assert [risk.states for risk in project.risks] == [
        (
            State(0.5, delay=10, loss=900),
            State(0.2, cost=200, delay=10, loss=900, measure="Survey"),
        ),
        (State(0.5, delay=-3),),
    ]
    assert ([risk.id for risk in project.risks], project.warnings) == (["R1", "R3"], ())


@pytest.mark.parametrize("sheet", [layout.RISK_STATES, layout.SCALES], ids=lambda each: each.name)
def test_each_added_name_stands_for_its_column(sheet):
    for column, names in other_names.COLUMNS_3[sheet.name].items():
        for name in names.split(", "):
            assert column in [m.item.name for m in vocabulary_of(sheet).matches(name)], name


@pytest.mark.parametrize(
    ("header", "column", "scored"),
    [
        ("New Severity", "Residual impact", False),
        ("Probability (new)", "Residual probability", False),
        ("Sched delay", "Delay", False),
        ("Sched (weeks)", "Delay", False),
        ("Likelihood_1_5", "Probability", True),
        ("Impact (out of 5)", "Impact", True),
        ("Impact on a scale of 1-5", "Impact", True),
        ("Likelihood class", "Probability", True),
        ("Impact (money)", "Loss", False),
        ("Impact - Financial", "Loss", False),
        ("Impact_Dollar", "Loss", False),
        ("Cost impact amount", "Loss", False),
        ("Mitigation cost amount", "Cost", False),
        ("Coste máximo", "Loss max", False),
    ],
)
def test_a_suffix_names_a_stage_a_scale_or_money(header, column, scored):
    (match,) = vocabulary_of(layout.RISK_STATES).matches(header)
    assert (match.item.name, match.scored) == (column, scored)


@pytest.mark.parametrize("headers", ["Response strategy | Note", "Strategy | Mitigation"])
def test_exploit_and_enhance_mark_opportunities_where_there_is_no_type(headers):
    cells = ("Mitigate", "Exploit", "enhance", "Enhance the fencing")
    rows = (f"C | Risk {n} | 0.5 | 4 | {cell} | Do it | Threat" for n, cell in enumerate(cells))
    register = "\n".join([f"Activity | Risk | Probability | Delay | {headers} | KIND", *rows])
    assert [risk[0].delay for risk in states(register)] == [4, -4, -4, 4]
    assert [risk[0].delay for risk in states(register.replace("KIND", "Type"))] == [4] * 4


@pytest.mark.parametrize(
    "levels",
    [
        ("H+", "H", "H-"),
        ("🔴", "🟡", "🟢"),
        ("++", "+", "--"),
        ("▲ High", "High", "▼ High"),
        ("P3", "P2", "P1"),
    ],
)
def test_a_level_is_its_exact_text(levels):
    scales = "\n".join(
        ["Level | Probability | Delay", *(f"{x} | 0.{n} | {n}" for n, x in enumerate(levels, 1))]
    )
    rows = (f"B | Risk {n} | {level} | {level}" for n, level in enumerate(levels))
    found = states("\n".join(["Activity | Risk | Likelihood | Impact", *rows]), scales, Format=3)
    assert found == [[State(n / 10, delay=n)] for n in (1, 2, 3)]


@pytest.mark.parametrize(
    ("cell", "scales"), [("H+", SCALES), ("H", "Level | Probability\nH+ | 0.6"), ("🔴", SCALES)]
)
def test_a_level_that_only_resembles_one_is_refused_and_in_format_2_is_told(cell, scales):
    register = f"Activity | Risk | Likelihood | Delay\nB | Rock | {cell} | 9"
    assert_one(errors_of(book(register, scales, Format=3)), f"{SHEET}!C2", "List it there")
    assert any("List it there" in each for each in warnings_of(book(register, scales, Format=2)))
