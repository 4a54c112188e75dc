"""Other names that planners give to sheets, columns and settings, the likeliest first.

A + marks a name that format 2 added to a column of format 1. An older workbook may have a column
of that name for a purpose of its own. The tables that end in _3 came with format 3.
"""

SHEETS = {
    "Settings": "Parameters, Options, Configuration, Config, Setup",
    "Activities": "Tasks, Activity list, Task list, Task table",
    "Predecessors": "Links, Dependencies, Precedences, Relationships, Relations, Logic",
    "Resources": "Rates, Resource rates, Resource list, Crews",
    "Labor": "Labour, Assignments, Resource assignments, Staffing, Manpower",
    "Risk States": "Risks, Risk register, States, Risks and measures",
    "Scales": "Risk scales, Scoring, Risk scoring, Rating scales, Risk criteria, Risk matrix",
    "Holidays": "Public holidays, Bank holidays, Non-working days, Days off",
    "Update History": "History",
    "Uncertainty": "Duration uncertainty",
}

# Patterns for a word in a sheet's name that tells what it holds.
SHEET_WORDS = {
    "Scales": "scale|scoring|criteria|matrix|legend",
    "Risk States": r"risk|register|threat|\braid\b",
}
SHEET_WORDS_3 = {
    "Scales": "skal[ae]|[ée]chelle|scala|schaal|шкал",
    "Risk States": "risik|risqu|riesgo|risco|risch|risico|ryzyk|риск",
}

_LIKELY = "Most likely duration, Duration most likely, Likely"
_FIGURES = {
    "Probability": (
        "Likelihood, Chance, Prob, Probability of occurrence, Occurrence probability, "
        "Risk probability, P, +Likelihood of occurrence, +Chance of occurrence, +L"
    ),
    "Impact": (
        "Schedule impact, Time impact, Duration impact, Impact on duration, Risk impact, "
        "+Impact on schedule, +Impact on time, +Impact schedule, +Impact time, "
        "+Schedule consequence, +Consequence schedule, +Consequence time, +Sched impact, "
        "+Consequence, +Conseq, +Severity, +Seriousness, +I, +C"
    ),
    "Delay": (
        "Time delay, Schedule delay, Extra time, +Delay impact, +Impact delay, +Days delay, "
        "+Days of delay, +Time lost, +Schedule slip, +Risk duration, +Programme impact, +Schedule, "
        "+Time, +Schedule exposure, +Time exposure, +Programme delay, +Schedule overrun, "
        "+Time overrun"
    ),
    "Loss": (
        "Cost impact, Financial impact, Financial loss, Damage, +Impact on cost, +Impact cost, "
        "+Cost consequence, +Consequence cost, +Budget impact, +Dollar impact, +Risk cost, "
        "+Cost of risk, +Cost if it occurs, +Cost if realised, +Cost if realized, +Cost exposure, "
        "+Financial exposure, +Monetary impact, +Cost overrun"
    ),
}

COLUMNS = {
    "Settings": {
        "Setting": "Parameter, Option, Key, Name, Item",
    },
    "Activities": {
        "ID": (
            "Activity ID, Task ID, Activity code, Task code, Code, Activity no, Task no, "
            "Activity #, Task #, WBS, Ref, No, Nr, Number, #, Activity, Task"
        ),
        "Name": (
            "Activity name, Task name, Activity, Task, Title, Description, Activity description, "
            "Task description"
        ),
        "Duration": (
            "Base duration, Planned duration, Original duration, Estimated duration, "
            "Normal duration, Nominal duration, Est duration, Activity duration, Task duration, "
            f"Dur, Most likely, {_LIKELY}, Days, Weeks, Months"
        ),
        "Predecessors": (
            "Predecessor ID, Pred, Depends on, Dependency, Preceded by, Immediate predecessor, "
            "Predecessor activity, Preceding activity, Prerequisite"
        ),
        "Fixed cost": "Cost, Direct cost",
        "Optimistic": (
            "Optimistic duration, Duration optimistic, Minimum duration, Min duration, "
            "Duration min, Best case, Minimum, Min"
        ),
        "Pessimistic": (
            "Pessimistic duration, Duration pessimistic, Maximum duration, Max duration, "
            "Duration max, Worst case, Maximum, Max"
        ),
        "WBS": "WBS code, Outline number",
        "Start no earlier than": "SNET, Start on or after, Not before",
        "Finish no earlier than": "FNET, Finish on or after",
        "Deadline": "Finish no later than, FNLT, Finish on or before",
        "Actual start": "Actual start date",
        "Actual finish": "Actual finish date, Actual end, Actual end date",
        "Remaining": "Remaining duration, Rem dur",
        "% complete": "Percent complete, Pct complete, Duration % complete, Activity % complete",
        "Most likely": _LIKELY,
        "Distribution": "Duration distribution, Distribution type",
        "Fixed cost min": "Min fixed cost, Cost min, Min cost, Minimum cost",
        "Fixed cost max": "Max fixed cost, Cost max, Max cost, Maximum cost",
        "Fixed cost distribution": "Cost distribution",
    },
    "Predecessors": {
        "Activity": (
            "Successor, Successor ID, Activity ID, Task ID, Task, Activity code, "
            "Affected activity, To, ID"
        ),
        "Predecessor": (
            "Predecessor ID, Pred, Depends on, Dependency, Preceded by, Immediate predecessor, From"
        ),
        "Type": "Link type, Relationship type, Dependency type, Relationship, Relation",
        "Lag": "Lag time, Lag/lead, Lead/lag, Offset, Delay",
    },
    "Resources": {
        "Resource": "Resource name, Resource type, Resource ID, Crew, Trade, Role, Name",
        "Unit cost": (
            "Cost per unit, Unit rate, Unit price, Standard rate, Std rate, Rate, Cost, Price"
        ),
    },
    "Labor": {
        "Activity": "Activity ID, Task ID, Task, Activity code, Affected activity, ID",
        "Resource": "Resource name, Resource type, Resource ID, Crew, Trade, Role",
        "Units": "Quantity, Qty, Headcount, Workers, People, Crew size, FTE, Count, Number",
    },
    "Risk States": {
        "Activity": (
            "Activity ID, Task ID, Task, Activity code, Affected activity, Activities affected, "
            "+Impacted activity, +Activities impacted, +Affected task, +Impacted task, "
            "+Linked activity, +Related activity, +Affected activity ID, +Affected task ID, "
            "+Activity name, +Task name, +Schedule activity"
        ),
        "Risk": (
            "Risk name, Risk title, Risk event, Risk description, Threat, Event, +Title, +Name, "
            "+Risk statement, +Description of risk, +Description of the risk, +Risk summary, "
            "+Risk item, +Risk factor, +Risk driver, +Identified risk, +Title/description, "
            "+Description, +Event description, +Short description, +Risk details, +Hazard, "
            "+Summary, +Risk/opportunity, +Risk/opportunity event, Risk ID"
        ),
        "State": "Risk state, State no, State number, State #, Option",
        "Measure": (
            "Measure name, Mitigation, Mitigation measure, Mitigation action, Mitigation plan, "
            "Mitigating action, Risk mitigation, Response action, Response plan, "
            "Response description, Treatment plan, Treatment action, Mitigation strategy, "
            "Recommended controls, Preventive action, Mitigant, Mitigation title, "
            "Mitigation description, Further action, "
            "Countermeasure, Control measure, Action plan, Response, "
            "Risk response, Action, Treatment, Risk treatment, Response strategy, "
            "Risk response strategy"
        ),
        "Cost": (
            "Measure cost, Cost of measure, Mitigation cost, Cost of mitigation, Response cost, "
            "Treatment cost, State cost, Price, +Risk response cost, +Cost of response, "
            "+Cost to mitigate, +Action cost, +Control cost, +Mitigation budget, +Mit cost, "
            "+Mitigation total cost, +Plan cost"
        ),
        **_FIGURES,
        "Risk ID": (
            "Risk no, Risk number, Risk #, Risk ref, Risk reference, Risk code, ID, ID #, ID no, "
            "Ref, Ref no, Reference, No, Nr, Number, #, Code"
        ),
        "Owner": "Risk owner, Responsible, Responsible person, Assigned to, Owner role",
        "Category": "Risk category, RBS",
        "Status": "Risk status, Register status, Open/closed",
        "Type": (
            "Threat/opportunity, Threat or opportunity, Opportunity/threat, Threat/opp, T/O, O/T, "
            "R/O, Risk/opportunity, Risk or opportunity, Risk/opp, Risk type"
        ),
        "Distribution": "Distribution type, Shape",
        "Measure ID": "Mitigation ID, Response ID, Action ID, Treatment ID",
        "WBS": "WBS code, WBS ID, WBS element, Affected WBS",
        "Enabled": "Active, Include, Included",
        "Closed": "Date closed, Closed date, Closed on, Closure date, Retired, Date retired",
        "Delay distribution": "Schedule distribution, Time distribution",
        "Loss distribution": "Cost distribution",
    },
    "Scales": {
        **_FIGURES,
        "Level": "Score, Rating, Rank, Scale, Band",
        "Label": "Name, Descriptor, Rating, Score, Description",
        "Loss": f"{_FIGURES['Loss']}, Cost",
    },
    "Holidays": {
        "Date": "Holiday date, From, Start, Start date, First day",
        "Name": "Holiday, Holiday name, Description",
        "Until": "To, End, End date, Last day, Through, Finish",
        "Working": "Working day, Work day",
    },
}

# Mostly German, French, Spanish, Portuguese, Italian, Dutch, Swedish, Polish and Russian.
_FIGURES_3 = {
    "Probability": (
        "Wahrscheinlichkeit, Eintrittswahrscheinlichkeit, Probabilité, Probabilité d'occurrence, "
        "Vraisemblance, Probabilidad, Probabilidad de ocurrencia, Probabilidade, "
        "Probabilidade de ocorrência, Probabilità, Probabilità di accadimento, Kans, "
        "Kans van optreden, Waarschijnlijkheid, Sannolikhet, Prawdopodobieństwo, "
        "Prawdopodobieństwo wystąpienia, Вероятность, Вероятность возникновения"
    ),
    "Impact": (
        "Terminauswirkung, Auswirkung Termin, Impact délai, Impact planning, Impacto en plazo, "
        "Impacto en el cronograma, Impacto no prazo, Impacto no cronograma, Impatto sui tempi, "
        "Gevolg tijd, Tidspåverkan, Wpływ na harmonogram, Влияние на сроки, Auswirkung, "
        "Schadensausmaß, Tragweite, Gravité, Impacto, Impacto en el proyecto, Severidad, Gravedad, "
        "Consecuencia, Severidade, Gravidade, Impatto, Gravità, Gevolg, Ernst, Konsekvens, "
        "Påverkan, Wpływ, Skutek, Влияние, Воздействие, Последствия"
    ),
    "Delay": (
        "Sched, Sched delay, Sched slip, Verzögerung, Verzug, Terminverzug, Retard, Retraso, "
        "Demora, Atraso, Ritardo, Vertraging, Försening, Opóźnienie, Задержка"
    ),
    "Loss": (
        "Schaden, Schadenshöhe, Kostenauswirkung, Impact financier, Impact coût, Perte, "
        "Impacto económico, Impacto en coste, Impacto en costo, Pérdida, Impacto financeiro, "
        "Impacto no custo, Perda, Impatto economico, Impatto sui costi, Perdita, Schade, "
        "Gevolg geld, Kostnadspåverkan, Förlust, Wpływ na koszty, Strata, Ущерб, Потери"
    ),
}
# Alone, each of these may head a measure's price or a risk's loss.
COSTS = "Cost, Kosten, Coût, Coste, Costo, Custo, Kostnad, Koszt, Стоимость, Затраты"
COLUMNS_3 = {
    "Activities": {
        "Calendar": "Calendar name, Task calendar, Activity calendar",
        "Penalty": "Liquidated damages, Delay damages, Damages, Late penalty, Penalty rate, LDs",
    },
    "Uncertainty": {
        "Activity": "Activity ID, Task, Task ID, Applies to, Selection",
        "Optimistic": "Min, Minimum, Best case, Low",
        "Most likely": "Likely, ML",
        "Pessimistic": "Max, Maximum, Worst case, High",
    },
    "Calendars": {
        "Calendar": "Calendar name",
        "Working days": "Work days, Working week, Work week",
        "Hours per day": "Hours/day, Hours a day, Working hours, Hours",
    },
    "Holidays": {"Every year": "Yearly, Annual, Each year, Recurring"},
    "Weather": {
        "Days lost": "Lost days, Weather days, Most likely",
        "Days lost min": "Min days lost, Min",
        "Days lost max": "Max days lost, Max",
    },
    "Risk States": {
        "Activity": (
            "Vorgang, Aktivität, Activité, Tâche, Actividad, Tarea, Atividade, Tarefa, Attività, "
            "Activiteit, Taak, Aktivitet, Zadanie, Задача, Работа"
        ),
        "Risk": (
            "Risiko, Risikobeschreibung, Risque, Description du risque, Riesgo, Nombre del riesgo, "
            "Descripción del riesgo, Risco, Descrição do risco, Rischio, Descrizione del rischio, "
            "Risico, Risico-omschrijving, Riskbeskrivning, Ryzyko, Opis ryzyka, Риск, "
            "Наименование риска, Описание риска, Bezeichnung, Beschreibung, Libellé, Nom, Nombre, "
            "Descripción, Nome, Descrição, Descrizione, Omschrijving, Beskrivning, Opis, Описание"
        ),
        "Risk ID": "Risiko-ID, Risiko-Nr, N°, Nº, Código, Codice, Nummer, Lp, Номер",
        "Measure": (
            "Maßnahme, Gegenmaßnahme, Mesure, Plan d'action, Medida, Mitigación, Mitigação, "
            "Misura, Mitigazione, Maatregel, Beheersmaatregel, Åtgärd, Działanie, Мероприятие, Мера"
        ),
        "Cost": (
            "Maßnahmenkosten, Kosten der Maßnahme, Coût de la mesure, Coste de la medida, "
            "Costo de la medida, Costo de mitigación, Coste de mitigación, Custo da medida, "
            "Custo da mitigação, Costo della misura, Costo della mitigazione, Kosten maatregel, "
            f"Åtgärdskostnad, Koszt działania, Стоимость мероприятия, {COSTS}"
        ),
        "Owner": "Verantwortlich, Responsable, Responsável, Responsabile, Eigenaar, Ansvarig, "
        "Właściciel, Ответственный, Владелец",
        "Category": "Kategorie, Catégorie, Categoría, Categorie, Kategori, Kategoria, Категория",
        "Status": "Statut, État, Estado, Situação, Stato, Stan, Статус, Состояние",
        "Type": "Typ, Tipo, Risiko/Chance, Soort, Rodzaj, Тип",
        "Decision": (
            "Mitigation status, Measure status, Response status, Treatment status, Action status, "
            "Implementation status"
        ),
        "Excludes": "Mutually exclusive with, Incompatible with",
        "Paid": "When paid",
        "Residual probability": "Restwahrscheinlichkeit, Restkans",
        "Residual impact": "Restauswirkung, Restgevolg",
        **_FIGURES_3,
    },
    "Scales": {"Level": "Stufe, Niveau, Nivel, Livello, Nivå, Poziom, Уровень", **_FIGURES_3},
}

# A pattern for the headers of an effect on the schedule, be it a share or a time.
OF_TIME_3 = "sched|time|termin|délai|planning|plazo|prazo|cronogram|tempi|tijd|tids|harmonog|срок"

# What a register's header may add to the name of a figure, as patterns. They are taken out in this
# order: "(1 = low, 5 = high)" speaks of a score, and not of the ends of a range.
_MEASURE = r"[ -]?(mit\b|mitigat|response|treat|control|measure|action)\w*"
QUALIFIERS = {
    "score": (
        r"[(\[][^)\]]*(=|\bl(ow)?\b.*\bh(igh)?\b|\bh(igh)?\b.*\bl(ow)?\b)[^)\]]*[)\]]"
        r"|[01] ?(-|to) ?([3-9]|10)|scores?|rating|level|rank(ing)?|scale|band"
    ),
    "inherent": "inherent|inh|initial|original|^gross|raw|unmitigated|untreated|uncontrolled",
    "current": f"current|(pre|before)({_MEASURE})?|without{_MEASURE}",
    "residual": (
        f"residual|(post|after)({_MEASURE})?|with{_MEASURE}|(if )?mitigated|treated|controlled|^net"
        r"|revised|updated|(res|resid|new|final|remaining|reduced)(?=\W*(likel|prob|impact|conseq|delay))"
    ),
    "target": "target",
    "money": "(?!)",
    "min": "min|minimum|low|lowest|lower( bound)?|optimistic|best( case)?",
    "max": "max|maximum|high|highest|upper( bound)?|pessimistic|worst( case)?",
    "likely": "most[ -](likely|probable)|likely|ml|mode",
    "filler": (
        "if (it |(the )?risk )?occurs|(of (the )?)?risk|(of )?(occurring|happening)|range|potential"
        "|estimated?|est|assessed|overall|quantitative|qualitative|value"
    ),
}
QUALIFIERS_3 = {
    "score": r"(on a )?scale of \d\W+\d+|(out of |/ ?|1 )([3-9]|10)|index|class|grade|points|hml",
    "inherent": "brutto|bruto|brut|inherente|inerente",
    "current": r"(vor|avant|antes de la|antes da|prima della|voor|före|przed|до) \w+",
    "residual": (
        r"new|netto|r[ée]siduel(le)?|residu[ao]|kvarvarande|rezydualn\w+|остаточн\w+"
        r"|(nach|après|después de la|tras la|após a|dopo la|na|efter|po|после) \w+"
    ),
    "min": "m[íi]nim[oa]|minimal|мин",
    "max": "m[áa]xim[oa]|massim[oa]|maximal|макс",
    "money": "money|monetary|financial|currency|dollars?",
    "filler": "amount",
}

# What a register's words may mean, as name keys. Any of `CLOSED` may begin a longer Status.
CLOSED = (
    *("closed", "retired", "rejected", "disabled", "expired", "cancelled", "canceled"),
    *("inactive", "withdrawn", "obsolete", "resolved", "archived", "deleted", "superseded", "void"),
)
MAYBE_CLOSED = (
    *("mitigated", "avoided", "occurred", "realised", "realized", "materialised", "materialized"),
    *("complete", "completed", "done", "duplicate", "c", "transferred", "passed", "merged"),
    "longer",
)
OPEN = ("open", "active", "new", "proposed", "draft", "monitoring", "inprogress", "ongoing")
NOT_CLOSED = ("open", "active", "not", "be", "partly", "partially", "nearly", "reopened")
YES = ("yes", "y", "true", "x")
OPPORTUNITY = ("opportunity", "o", "opp", "opps", "benefit", "positive", "upside", "positiverisk")
THREAT = ("threat", "t", "risk", "r", "negative", "downside", "negativerisk")
WORDS_3 = {
    "closed": "geschlossen abgeschlossen erledigt entfallen fermé fermée clos clôturé annulé "
    "cerrado cerrada cancelado fechado encerrado chiuso chiusa annullato gesloten afgesloten "
    "vervallen stängd avslutad zamknięte zamknięty закрыт закрыто закрытый",
    "open": "live reopened identified offen aktiv neu ouvert actif encours abierto abierta activo "
    "aberto ativo aperto attivo actief lopend öppen pågående otwarte aktywne открыт активен",
    "opportunity": "chance opportunité oportunidad oportunidade opportunità kans möjlighet szansa "
    "возможность",
    "threat": "risiko bedrohung risque menace riesgo amenaza risco ameaça rischio minaccia risico "
    "bedreiging hot ryzyko zagrożenie риск угроза",
}
# Under Decision. Words such as In progress and Accepted could mean either: the user says.
DECISIONS_3 = {
    "bought": "bought purchased implemented inplace done complete completed approved committed",
    "refused": "refused rejected declined ruledout cancelled canceled dropped withdrawn",
    "open": "open undecided proposed planned pending tbd notstarted notimplemented underreview",
}
PAID = {
    "up front": "upfront inadvance",
    "if it occurs": "ifitoccurs ifoccurs iftheriskoccurs ifriskoccurs onoccurrence fallback",
}
# A pattern for the headers of a limit on a resource.
LIMITS = r"(?i)\b(max(imum)?|capacity|availab\w+|limit|peak)\b|maxunits"
# Responses that only an opportunity gets.
STRATEGIES_3 = ("exploit", "enhance")

# What stands for a figure that is not known yet. A question mark has an empty name key.
TO_BE_DECIDED = (
    *("tbd", "tbc", "tba", "tobedecided", "tobedetermined", "tobeconfirmed"),
    *("unknown", "notknown", "notassessed", "pending", ""),
)

# Words that hint at a column of Activities. A header with one is pointed out, but not read.
HINTS = {
    "Duration": "time length days",
    "Predecessors": "after follows precedence preceding depends links requires",
    "Fixed cost": "cost costs price budget",
}

SETTINGS = {
    "Project name": "Project, Project title, Title, Name",
    "Currency": "Currency symbol",
    "Time unit": "Unit of time, Duration unit",
    "Overhead cost": "Overhead, Overhead rate, Indirect cost",
    "Tardiness penalty": (
        "Penalty, Penalty cost, Tardiness cost, Late penalty, Lateness penalty, Delay penalty, "
        "Liquidated damages"
    ),
    "Due date": "Deadline, Due, Contract finish",
    "Start date": "Start, Project start, Project start date",
    "Working days": "Work days, Work week, Working week",
    "Finish by": "Finish by date, Target finish",
    "Budget": "Maximum cost, Total budget",
    "Measure budget": "Measures budget, Mitigation budget, Budget for measures",
    "Status date": "Data date, Progress date",
    "Out of sequence": "Out of sequence progress",
    "Distribution": "Default distribution",
    "Method": "Solver, Algorithm",
    "Time limit": "Timeout",
    "Seed": "Random seed",
    "Simulations": "Number of simulations, Simulation runs",
    "Plans shown": "Plans to show",
    "Population": "Population size",
    "Generations": "Number of generations",
    "Crossover": "Crossover probability, Crossover rate",
    "Mutation": "Mutation probability, Mutation rate",
    "Format": "Format version",
}
