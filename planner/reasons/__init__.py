"""Explains why a duty is open or a `must` rule is bent, and what would clear it."""

from planner.domain import Reason
from planner.model import AssignmentMatrix, Problem, Situation, breach_of
from planner.reasons.conflicts import Condition, ConflictSearch, Finding
from planner.reasons.text import ReasonWriter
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
    matrix = AssignmentMatrix(problem.held)
    firm = (owned for owned in problem.all_terms() if owned[0].rule.level in ("cover", "must"))
    targets = sorted(((term, owner) for term, owner, _ in matrix.charged(firm)), key=lambda t: (t[0].tier, t[0].first))
    findings = _findings(problem, matrix, targets, deadline)
    conflicts = [finding.collision for finding in findings if finding and finding.collision and not finding.local]
    writers = (ReasonWriter(problem, matrix, target, breach_of(problem, matrix, *target)) for target in targets)
    return tuple(
        writer.settled(finding) if finding else writer.unsettled(_nearby(writer.term, conflicts))
        for writer, finding in zip(writers, findings, strict=True)
    )


def _nearby(term: Term, conflicts: list[list[Condition]]) -> list[Condition]:
    """The first conflict over the cover of a duty that the term is about."""
    return next((some for some in conflicts if any(c.sort == "cover" and c.term.cells & term.cells for c in some)), [])


def _findings(
    problem: Problem, matrix: AssignmentMatrix, targets: list[Owned], deadline: Deadline
) -> list[Finding | None]:
    """In rounds of growing effort, so that one hard question does not starve the easy ones."""
    findings: list[Finding | None] = [None] * len(targets)
    rounds = (
        (ConflictSearch.find_at_hand, SHORTEST_TURN_SECONDS, LIGHT_WORK),
        (ConflictSearch.find_nearby, SHORTEST_TURN_SECONDS, LIGHT_WORK),
        (ConflictSearch.find_anywhere, deadline.seconds / 3, max(LIGHT_WORK, deadline.seconds / 10)),
    )
    for find, shortest_turn, work in rounds:
        waiting = [n for n, finding in enumerate(findings) if finding is None or finding.local]
        for done, n in enumerate(waiting):
            if deadline.passed:
                break
            turn = deadline.within(max(shortest_turn, 2 * deadline.seconds / (len(waiting) - done)))
            earlier, found = findings[n], find(ConflictSearch(problem, matrix, targets[n], turn, work))
            if found and earlier and not found.remedy:
                found = found._replace(remedy=earlier.remedy)
            findings[n] = found or earlier
    return findings
