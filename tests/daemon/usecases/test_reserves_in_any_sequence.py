"""Random events with the clock moving keep the record true beside a reserve. ROSTERD_SEEDS asks for a longer run."""

import os
import random
from collections import Counter
from datetime import datetime

import pytest

from daemon.usecases import events
from planner.domain import Period, Refusal
from planner.model import score
from replanner.record import situation_of
from tests.daemon.usecases.test_workplaces_in_any_sequence import HOUR, worked
from tests.ward import day

PEOPLE, STEPS = "ABCDEF", 14
RULES = {"rest": {"kind": "rest", "hours": 11, "after": "on-site", "before": "on-site"}}


def drawn(chance, ward, now, told):
    person, on = chance.choice(PEOPLE), max(1, now.day + chance.choice([-1, 0, 0, 0, 0, 1]))
    duty, at = chance.choice(["day", "night", "backup"]), f"{day(on)}T{chance.choice([8, 10, 14, 22]):02}:00"
    holder, earlier = ward.holder(on, duty) or person, chance.choice(told) if told else "none"
    return chance.choice(
        [
            ("illness", holder, {"first": on, "last": on + chance.randrange(3)}),
            ("illness", holder, {"first": on, "last": on}),
            ("absence", holder, {"first": at, "last": on + 1}),
            ("amend", "", {"event": earlier, chance.choice(["first", "last"]): chance.choice([on, at])}),
            ("swap", holder, {"on": on, "duty": duty, "partner": person}),
            ("assign", chance.choice([person, ward.holder(on, "backup") or person]), {"on": on, "duty": duty}),
            (chance.choice(["decline", "confirm"]), holder, {"on": on, "duty": duty}),
            ("cancel", "", {"event": earlier}),
            ("cancel", "", {"event": told[-1] if told else "none"}),
        ]
    )


def twice(hours):
    """Hours in which someone is on reserve and on duty."""
    return {key[:2] for key in hours if key[2] == "backup" and (hours[*key[:2], "day"] or hours[*key[:2], "night"])}


@pytest.mark.parametrize("seed", range(int(os.environ.get("ROSTERD_SEEDS", 6))))
def test_the_record_stays_true(new_ward, seed):
    chance, now, told = random.Random(seed), datetime(2027, 3, 1, 6), []
    backup = {"time": "07:00-07:00", "call": "home", "backs_up": "on-site", "refill": seed % 2 == 0, "payback": True}
    duties = {"day": {"time": "08:00-20:00"}, "night": {"time": "20:00-08:00"}, "backup": backup}
    ward = new_ward(PEOPLE, duties=duties, rules=RULES, service={"repairs": "propose" if seed % 3 == 2 else "apply"})
    ward.publish("B" * 7 + "E" * 7, day="A" * 7 + "D" * 7, backup="C" * 7 + "F" * 7)
    for step in range(STEPS):
        now += HOUR * chance.choice([0, 0, 0, 1, 2, 4, 9, 24]) * (now.day < 9)
        events.extend_absences(ward.at(now.isoformat()).workspace)
        kind, person, fields = drawn(chance, ward, now, told)
        if (waiting := ward.snapshot().waiting_proposals()) and chance.random() < 0.6:
            kind, person, fields = "approve", "", {"proposal": str(waiting[0].number)}
        before, balances = worked(ward), ward.balances()
        print(f"ward.at({now.isoformat()!r}).tell({kind!r}, {person!r}, id='e{step}', **{fields})")
        try:
            receipt = ward.tell(kind, person, id=f"e{step}", **fields)
        except Refusal:
            assert worked(ward) == before
            continue
        after = worked(ward)
        changed = (before - after) + (after - before)
        assert (kind == "assign" and receipt.breaches) or not twice(after) - twice(before)
        assert {one: n for one, n in ward.hours().items() if n} == Counter(key[1] for key in after.elements())
        assert receipt.past >= any(hour < now for hour, _, _ in changed)
        broken = score(situation_of(ward.snapshot(), [Period(day(1), day(14))])).broken
        assert not [one.text for one in broken if one.level == "never" and one.place.first > now.date()]
        if receipt.status == "applied" and kind in ("illness", "absence", "swap", "assign") and chance.random() < 0.3:
            print(f"ward.tell('cancel', event='e{step}')")
            ward.tell("cancel", event=f"e{step}")
            assert (worked(ward), ward.balances()) == (before, balances)
        elif receipt.status == "applied":
            told.append(f"e{step}")
