"""What earlier releases offered under `planner`, and where it is now."""

from planner._compat.old_names import Moved, install

MOVED: dict[str, Moved] = {
    "planner.board": Moved("planner.model.matrix", Board="AssignmentMatrix"),
    "planner.calendar": Moved("planner.domain.calendar"),
    "planner.capacity": Moved("planner.analysis.capacity"),
    "planner.consistency": Moved("planner.analysis.consistency", CONTRACT="planner.domain.people:CONTRACT"),
    "planner.department": Moved("planner.domain.tables", "planner.model.situation", "planner.domain.department"),
    "planner.duties": Moved("planner.domain.duties"),
    "planner.facts": Moved("planner.domain.facts"),
    "planner.fields": Moved("planner.domain.fields", Figure="Parameter"),
    "planner.hours": Moved("planner.domain.periods", "planner._compat.rosters", "planner.analysis.hours"),
    "planner.ledger": Moved("planner.fairness.ledger"),
    "planner.limits": Moved("planner.domain.limits"),
    "planner.matching": Moved("planner.indexing.matching", Seating="BipartiteMatching"),
    "planner.people": Moved("planner.domain.people"),
    "planner.periods": Moved("planner.domain.periods"),
    "planner.policy": Moved("planner.domain.tables", "planner.domain.policy", "planner.model.situation"),
    "planner.problem": Moved("planner.model.problem"),
    "planner.reasons_proofs": Moved(
        "planner.reasons.proofs",
        collide="planner._compat.reasons:collide",
        collide_in_fractions="planner._compat.reasons:collide_in_fractions",
        smallest="minimal_subset",
    ),
    "planner.reasons_text": Moved("planner.reasons.text", Telling="planner._compat.reasons:Telling"),
    "planner.reasons_trials": Moved("planner.reasons.conflicts", Trials="planner._compat.reasons:Trials"),
    "planner.refusal": Moved("planner.domain.refusal"),
    "planner.results": Moved("planner.domain.results"),
    "planner.roster": Moved("planner.domain.roster"),
    "planner.rules.base": Moved(
        "planner.rules.personal", Figures="Parameters", read_figure="planner._compat.keywords:read_figure"
    ),
    "planner.scoring": Moved(
        "planner.model.scoring",
        added_on_board="added_on_matrix",
        breach_of="planner._compat.keywords:breach_of",
        open_seats="planner._compat.keywords:open_seats",
        score_board="planner._compat.keywords:score_board",
    ),
    "planner.search.compiled": Moved("planner.search.local.compiled", Walker="planner._compat.solving:Walker"),
    "planner.search.decomposition": Moved("planner.search.decomposition", search="planner._compat.solving:search"),
    "planner.search.energy": Moved("planner.search.local.energy"),
    "planner.search.exact": Moved("planner.search.cpsat.solver"),
    "planner.search.incumbent": Moved("planner.search.solution_pool", Incumbent="planner._compat.search:Incumbent"),
    "planner.search.meter": Moved("planner.search.budget", Meter="planner._compat.search:Meter"),
    "planner.search.packing": Moved("planner.search.local.packing", "planner.indexing.arrays"),
    "planner.search.portfolio": Moved(
        "planner.search.portfolio", Portfolio="planner._compat.solving:Portfolio", Way="Operator"
    ),
    "planner.search.program": Moved("planner.search.cpsat.program", Program="planner._compat.search:Program"),
    "planner.search.subproblems": Moved(
        "planner.search.cpsat.subproblems", Free="Cells", Subproblems="planner._compat.solving:Subproblems"
    ),
    "planner.search.task": Moved("planner.search.task", Task="planner._compat.search:Task"),
    "planner.search.walks": Moved(
        "planner.search.local.operators",
        FIRST_STIFFNESS="FIRST_PENALTY",
        FEWEST_ROUNDS="planner._compat.solving:FEWEST_ROUNDS",
        Walks="planner._compat.solving:Walks",
    ),
    "planner.shares": Moved("planner.fairness.shares"),
    "planner.shortages": Moved("planner.analysis.shortages"),
    "planner.situation": Moved("planner.domain.tables", "planner.model.situation"),
    "planner.staff": Moved("planner.indexing.staff"),
    "planner.staffing": Moved("planner.analysis.staffing", Squeeze="Bottleneck"),
    "planner.terms": Moved("planner.indexing.bitsets", "planner.rules.base"),
    "planner.timetable": Moved("planner.indexing.shifts", Timetable="ShiftIndex"),
    "planner.wording": Moved("planner.wording", figure="say_number"),
}

install(MOVED)
