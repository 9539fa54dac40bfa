"""Why a duty is open or a `must` rule is bent, and what would clear it."""

from planner.board import Board
from planner.problem import Problem
from planner.reasons_text import Telling
from planner.reasons_trials import Finding, Trials
from planner.results import Reason
from planner.scoring import breach_of
from planner.search.deadline import Deadline
from planner.situation import Situation


def reasons(situation: Situation, *, seconds: float) -> tuple[Reason, ...]:
    """One for each open duty and each bent `must` of the situation's roster, open duties first.

    Each asks whether the breach can be cleared without making any other `never`, cover or `must` rule worse.
    Duties that are open where cover is a `prefer` are costs, and get none.
    """
    deadline, problem = Deadline.after(seconds), Problem(situation)
    board = Board(problem.held)
    firm = (owned for owned in problem.all_terms() if owned[0].rule.level in ("cover", "must"))
    targets = sorted(((term, owner) for term, owner, _ in board.charged(firm)), key=lambda t: (t[0].tier, t[0].first))
    findings: list[Finding | None] = [None] * len(targets)
    # Everyone gets a short turn first, so that one hard question does not starve the easy ones.
    for first_round in (True, False):
        waiting = [n for n, finding in enumerate(findings) if finding is None]
        for done, n in enumerate(waiting):
            if deadline.passed:
                break
            share = 3 / (len(waiting) - done) if first_round else max(1 / 3, 1 / (len(waiting) - done))
            findings[n] = Trials(problem, board, targets[n]).find(deadline.part(min(1, share)))
    return tuple(
        Telling(problem, board, target, breach_of(problem, board, *target)).reason(finding)
        for target, finding in zip(targets, findings, strict=True)
    )
