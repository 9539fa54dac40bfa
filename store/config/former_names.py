"""The old names that settings and tables may still use: those under `formerly`, and those of earlier renamings.

A name that is in use means its present bearer.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from planner.domain.edits import Names, Renaming, former_names
from planner.model import Department
from planner.model.renaming import reworded
from replanner.editing.renames import duty_claims, people_claims
from store.reading import ReadingSettings


def with_former_duties(department: Department, renamings: Sequence[Renaming]) -> Department:
    former = _bearers(duty_claims(department), former_names(renamings).duties)
    return replace(department, former_duties=former) if former else department


def with_former_ids(department: Department, renamings: Sequence[Renaming]) -> Department:
    """Its rules and counters are put into today's names."""
    former = _bearers(people_claims(department.people), former_names(renamings).people)
    people = tuple(replace(p, formerly=tuple(old for old in former if former[old] == p.id)) for p in department.people)
    tags = {tag for duty in department.duties for tag in duty.tags}
    duties = {old: new for old, new in department.former_duties.items() if old not in tags}
    return replace(department, people=people, policy=reworded(department.policy, Names(former, duties)))


def in_codes(reading: ReadingSettings, department: Department) -> ReadingSettings:
    codes = {code: tuple(department.former_duties.get(w, w) for w in words) for code, words in reading.codes.items()}
    return reading if codes == reading.codes else reading.model_copy(update={"codes": codes})


def _bearers(claims: Mapping[str, Sequence[str]], known: Mapping[str, str]) -> dict[str, str]:
    """`claims` has every name in use, with what it says it was called. One that two of them claim means neither."""
    times = Counter(old for olds in claims.values() for old in set(olds))
    claimed = {old: new for new, olds in claims.items() for old in olds if times[old] == 1 and old not in claims}
    former = claimed | {old: claimed.get(new, new) for old, new in known.items() if claimed.get(new, new) in claims}
    return {old: new for old, new in sorted(former.items()) if old not in claims}
