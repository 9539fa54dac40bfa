"""Why a duty is open or a `must` rule is bent, and what would clear it."""

from planner.domain import Reason
from planner.model import Board, Problem, Situation, breach_of
from planner.reasons.conflicts import Condition, Finding, Trials
from planner.reasons.text import Telling
from planner.rules import Owned, Term
from planner.search.deadline import Deadline

SHORTEST_TURN_SECONDS = 1.5
LIGHT_WORK = 0.1  # of CP-SAT's deterministic time, for each solve of a first turn


def reasons(situation: Situation, *, seconds: float) -> tuple[Reason, ...]:
    """One for each open duty and each bent `must` of the situation's roster, open duties first.

    Each asks whether the breach can be cleared without making any other `never`, cover or `must` rule worse.
    An open duty outranks the `must` rules, so they are never its cause.
    Duties that are open where cover is a `prefer` are costs, and get none.
    """
    deadline, problem = Deadline.after(seconds), Problem(situation)
    board = Board(problem.held)
    firm = (owned for owned in problem.all_terms() if owned[0].rule.level in ("cover", "must"))
    targets = sorted(((term, owner) for term, owner, _ in board.charged(firm)), key=lambda t: (t[0].tier, t[0].first))
    findings = _findings(problem, board, targets, deadline)
    collisions = [finding.collision for finding in findings if finding and finding.collision and not finding.local]
    tellings = (Telling(problem, board, target, breach_of(problem, board, *target)) for target in targets)
    return tuple(
        telling.settled(finding) if finding else telling.unsettled(_nearby(telling.term, collisions))
        for telling, finding in zip(tellings, findings, strict=True)
    )


def _nearby(term: Term, collisions: list[list[Condition]]) -> list[Condition]:
    """The first collision over the cover of a duty that the term is about."""
    return next((some for some in collisions if any(c.sort == "cover" and c.term.cells & term.cells for c in some)), [])


def _findings(problem: Problem, board: Board, targets: list[Owned], deadline: Deadline) -> list[Finding | None]:
    """In rounds of growing effort, so that one hard question does not starve the easy ones."""
    findings: list[Finding | None] = [None] * len(targets)
    rounds = (
        (Trials.find_at_hand, SHORTEST_TURN_SECONDS, LIGHT_WORK),
        (Trials.find_nearby, SHORTEST_TURN_SECONDS, LIGHT_WORK),
        (Trials.find_anywhere, deadline.seconds / 3, max(LIGHT_WORK, deadline.seconds / 10)),
    )
    for find, shortest_turn, work in rounds:
        waiting = [n for n, finding in enumerate(findings) if finding is None or finding.local]
        for done, n in enumerate(waiting):
            if deadline.passed:
                break
            turn = deadline.within(max(shortest_turn, 2 * deadline.seconds / (len(waiting) - done)))
            earlier, found = findings[n], find(Trials(problem, board, targets[n], turn, work))
            if found and earlier and not found.remedy:
                found = found._replace(remedy=earlier.remedy)
            findings[n] = found or earlier
    return findings
