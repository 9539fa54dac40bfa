"""For every rule kind: a roster that just keeps it, and one that just breaks it."""

from datetime import date
from typing import NamedTuple

from planner.domain import CoverRow, Roster
from planner.model import Situation
from tests.planner.departments import day, held, needing, situation, workplaces


class Boundary(NamedTuple):
    fact: str
    rule: dict
    kept: dict
    broken: dict
    given: dict
    amount: float

    def situation(self, side: dict, **changes) -> Situation:
        return situation({"it": self.rule | changes}, **self.given | side)


def boundary(fact, rule, kept, broken, amount=1, **given) -> Boundary:
    """A side that is a row, not a dict of arguments, is the row of the one person."""
    kept, broken = (side if isinstance(side, dict) else {"A": side} for side in (kept, broken))
    return Boundary(fact, rule, kept, broken, given, amount)


def timed(**times) -> dict:
    return {"duties": {duty: {"time": time, "needs": "any"} for duty, time in times.items()}}


def counters(**named) -> dict:
    return {"fairness": {"counters": named}}


def count(**keys) -> dict:
    return {"kind": "count", "level": "must" if {"least", "target"} & keys.keys() else "never", **keys}


SENIORS = {"A": {"senior": "yes"}, "B": {"senior": "no"}, "C": {"senior": "yes"}}
TEAM = {"A": {"team": "G"}, "B": {"team": "G"}, "C": {"team": "G"}}
FLOAT = {
    "people": TEAM | {"D": {"team": "", "floats": "G"}},
    "tables": {"teams": {"G": {"out": "1"}}},
    "duties": needing(N="any") | {"float:{team}": {"time": "08:00-16:00", "placement": True, "listed_in": "floats"}},
}
IDEAL = {"tables": {"ideal": held(A="DD")}}
FIXED = {"people": {"A": {"fixed": "N:2"}}, "days": 31, "settings": counters(all={"fixed": "fixed"})}
BERLIN_SPRING = {"first": date(2026, 3, 28), "days": 2, "settings": {"timezone": "Europe/Berlin"}}
BERLIN_AUTUMN = BERLIN_SPRING | {"first": date(2026, 10, 24)}
BESIDE = count(duties="D", beside="N", most_beside=[3, 2, 0])
ONE_A_DAY = {"duties": needing(D=1), "days": 6}
WORKPLACES = {"duties": needing(N="any") | workplaces(W=0, X=0)}
COUPLE = {"A": {"couple": "1"}, "B": {"couple": "1"}, "C": {"couple": "2"}}
SATURDAY_NIGHT = {"if": "saturday N", "then": "sunday N"}
CYCLE = {"kind": "cycle", "anchor": day(0), "pattern": ["2 x D", "N", "free"]}
BLOCK = {"kind": "block", "duties": ["D", "N"], "length": 3, "start": "tuesday"}
FRIDAY_AND_SATURDAY = {"settings": {"weekend": ["friday", "saturday"]}}
TAGGED = {
    "duties": {duty: keys | {"tags": "dark"} for duty, keys in needing(L="any", N="any").items()} | needing(D="any")
}

# fmt: off
BOUNDARIES = [
    boundary("every seat is filled", {"kind": "cover"}, {"A": "D", "B": "D"}, {"A": "D", "B": "."},
             duties=needing(D=2), days=1),
    boundary("priced cover charges a surplus", {"kind": "cover", "level": "prefer"},
             {"A": "D", "B": "."}, {"A": "D", "B": "D"},
             days=1, tables={"cover": (CoverRow("D", "all", 1, 1, 100, 3),)}),
    boundary("one of the two is a senior", {"kind": "skill", "people": {"senior": "yes"}, "least": 1},
             "D", {"B": "D"}, people=SENIORS, duties=needing(D={"monday": 1})),
    boundary("at most one is a senior", {"kind": "skill", "level": "never", "people": {"senior": "yes"}, "most": 1},
             {"A": "D", "B": "D"}, {"A": "D", "C": "D"}, people=SENIORS),
    boundary("two rooms each, of five", {"kind": "capacity", "uses": 2, "most": 5},
             {"A": "D", "B": "D", "C": "L"}, {"A": "D", "B": "D", "C": "D"}),
    boundary("duties that overlap share a room", {"kind": "capacity", "most": 1, "shared": True},
             {"A": "D", "B": "L"}, {"A": "N", "B": "L"}),
    boundary("seniors have no Saturday nights",
             {"kind": "spare", "people": {"senior": "yes"}, "duties": "N", "days": "saturday"},
             {"A": "....N.N", "B": ".....N"}, ".....N", people=SENIORS),
    boundary("the night before runs into the day", {"kind": "spare", "days": "wednesday", "overnight": True},
             ".L.N", ".N"),
    boundary("no night on the first two days back",
             {"kind": "after-absence", "duties": "N", "away_days": 3, "first_days": 2},
             "...DDN", "...DN", requests={"A": "444"}),
    boundary("a shorter absence needs no gentle return",
             {"kind": "after-absence", "duties": "N", "away_days": 3, "first_days": 2},
             {"requests": {"A": ".44"}}, {"requests": {"A": "444"}}, A="...N"),
    boundary("one duty a day", {"kind": "one-at-a-time"}, "DN", ["D+N"]),
    boundary("one duty at a time", {"kind": "one-at-a-time", "per": "moment"}, ["D+L"], ["L+N"]),
    boundary("eleven hours is the shortest rest", {"kind": "rest", "hours": 11},
             timed(L="14:00-21:00", D="08:00-16:00"), timed(L="14:00-21:01", D="08:00-16:00"), A="LD"),
    boundary("the night is an hour shorter when the clocks go forward", {"kind": "rest", "hours": 11},
             timed(L="14:00-20:00", D="08:00-16:00"), timed(L="14:00-21:00", D="08:00-16:00"), A="LD", **BERLIN_SPRING),
    boundary("only a long duty earns the rest", {"kind": "rest", "hours": 14, "longer_than_hours": 12},
             timed(D="08:00-20:00"), timed(D="08:00-20:01"), A="DD"),
    boundary("a call follows on from the day, after an hour at most", {"kind": "rest", "hours": 11, "follow_on": "N"},
             timed(D="08:00-16:00", N="17:00-08:00"), timed(D="08:00-16:00", N="17:01-08:00"), A=["D+N"]),
    boundary("but not from the night before", {"kind": "rest", "hours": 11, "follow_on": "D"}, "N", "ND",
             **timed(D="08:00-16:00", N="22:00-08:00")),
    boundary("a duty follows on from a workplace", {"kind": "rest", "hours": 11, "after": "on-site"}, ["W+L"], ["W+N"],
             duties=needing(L="any", N="any") | workplaces(W=0), days=1),
    boundary("the day's work counts towards a long duty",
             {"kind": "rest", "hours": 20, "after": "on-site", "longer_than_hours": 15}, ["W+N", "W+L"], ["W+L", "W+L"],
             duties=needing(L="any", N="any") | workplaces(W=0), days=2),
    boundary("two free days after three days running", {"kind": "rest", "hours": 48, "run_days": 3},
             "DD.DDD.L", "DDD.D", days=8),
    boundary("a break of forty hours a week", {"kind": "break", "hours": 40}, "DDD.DDD", "DDL.DDD"),
    boundary("a break may end with the week", {"kind": "break", "hours": 32}, "DDDDDD.", "DDDDDL."),
    boundary("a duty lasts 13 hours at most", {"kind": "stretch", "hours": 13},
             timed(N="19:00-08:00"), timed(N="18:59-08:00"), A="N"),
    boundary("duties that follow on are one stretch", {"kind": "stretch", "hours": 15}, ["D+N"], ["D+L"]),
    boundary("the repeated hour does not count", {"kind": "stretch", "hours": 24, "allow_clock_change": True},
             timed(N="08:00-08:00"), timed(N="08:00-08:01+1"), A="N", **BERLIN_AUTUMN),
    boundary("a pause of an hour after a workplace does not end a stretch",
             {"kind": "stretch", "hours": 13, "duties": "on-site"},
             {"duties": timed(L="17:01-22:00")["duties"] | workplaces(W=0)},
             {"duties": timed(L="17:00-22:00")["duties"] | workplaces(W=0)}, A=["W+L"], days=1),
    boundary("no two heavy half days running", {"kind": "back-to-back", "duties": ["A", "P"]}, "AA", "PA",
             **timed(A="08:00-12:00", X="10:00-11:00", P="13:00-17:00")),
    boundary("a duty that starts in between does not part them", {"kind": "back-to-back", "duties": ["A", "P"]},
             "AP", ["A+P"], **timed(A="08:00-12:00", X="10:00-11:00", P="13:00-17:00")),
    boundary("no day after a night", {"kind": "pattern", "level": "never", "forbid": [["N", "D|L"]]}, "N.DNN", "NL"),
    boundary("no lone free day", {"kind": "pattern", "forbid": [["any", "free", "any"]]}, "D..D", "D.D"),
    boundary("a pattern ends on a chosen day", {"kind": "pattern", "forbid": [["N", "*", "N"]], "days": "friday"},
             ".N.N", "..N.N"),
    boundary("a pattern sees previous.csv", {"kind": "pattern", "level": "never", "forbid": [["N", "D"]]}, ".D", "D",
             tables={"previous": Roster(held(day(-1), A="N"))}),
    boundary("three days running", {"kind": "run", "level": "never", "most": 3}, "DDN.DDD", "DDNN"),
    boundary("a longer run while two are away", {"kind": "run", "most": 2, "days": "not 2 away"},
             {"requests": {"B": "..4", "C": "..4"}}, {"requests": {"B": "..4"}}, A="DDD", people="ABC"),
    boundary("a run at the edge may go on unseen", {"kind": "run", "least": 2}, "D.DD..D", "D..D"),
    boundary("two free days together", {"kind": "run", "of": "rest", "least": "rest"}, "D..D", "D.D",
             people={"A": {"rest": "2"}}),
    boundary("leave is no idle run", {"kind": "run", "of": "rest", "most": 3},
             {"requests": {"A": ".4444"}}, {}, A="D....DD"),
    boundary("two free days after two nights",
             {"kind": "rest-after-run", "duties": "N", "run_days": 2, "free_days": 2, "free_of": "any"},
             "NN..DND", "NN.D"),
    boundary("three days without nights after nights", {"kind": "rest-after-run", "duties": "N", "free_days": 3},
             "NN.D.NN", "NN..NN"),
    boundary("Saturday night brings Sunday night", {"kind": "block", "links": [SATURDAY_NIGHT]},
             {"A": ".....NN", "B": "......N"}, ".....N."),
    boundary("and the other way round", {"kind": "block", "links": [SATURDAY_NIGHT | {"both_ways": True}]},
             ".....NN", "......N"),
    boundary("a block of three days from Tuesday", BLOCK, "DNNN.D", ".NN"),
    boundary("a block keeps one duty", BLOCK, ".DDD", ".DDN", amount=2),
    boundary("unless any of them will do", BLOCK | {"same_duty": False}, ".DND", ".DNL"),
    boundary("blocks follow each other from a date", BLOCK | {"start": day(-30)}, "DDDNNN", "DDDD"),
    boundary("or leave days between them", BLOCK | {"start": day(4), "every": 4}, "DDDNDDD", "DD.NDDD"),
    boundary("leave cuts a block short", BLOCK, {"requests": {"A": "...4"}}, {}, A=".DD"),
    boundary("a block passes over a day without the duty", BLOCK, ".D.D", ".D",
             duties=needing(D={"not wednesday": "any"}, N="any")),
    boundary("nobody begins a block that their leave would split", BLOCK | {"start": "saturday"},
             {"requests": {"A": "........4"}}, {"requests": {"A": ".......4"}}, A=".....DD"),
    boundary("a cycle repeats", CYCLE, "DDN.DDN", "DDN.DDL"),
    boundary("a day has its duty and no other", CYCLE, "DD", ["D", "D+L"], days=2),
    boundary("its free days are free", CYCLE, "DDN.DDN", "DDNLDDN"),
    boundary("of the duties that it is about", CYCLE | {"duties": ["D", "N"]}, "DDNLDDN", "DDNNDDN"),
    boundary("each enters it at their offset", CYCLE | {"offset": "rest"},
             {"people": {"A": {"rest": "1"}}}, {"people": {"A": {"rest": "2"}}}, A=".DD", days=3, amount=2),
    boundary("or not at all", CYCLE | {"offset": "rest"}, {"people": {"A": {"rest": ""}}},
             {"people": {"A": {"rest": "0"}}}, A="DD", days=3),
    boundary("leave is no breach of it, nor the night before", CYCLE,
             {"requests": {"A": "...44"}}, {"requests": {"A": "....4"}}, A="DD...DN"),
    boundary("it may hold on some days only", CYCLE | {"days": "weekday"}, "DDN.D", "DDN"),
    boundary("a cycle of free days can be never", CYCLE | {"level": "never", "pattern": ["3 x *", "no N"]},
             "NNND", "NNNN"),
    boundary("each missing day of a run counts", {"kind": "run", "least": 4, "short": "per-day"}, ".DDDD", ".D",
             amount=3),
    boundary("two days off a week", count(measure="days-off", per="week", least=2, level="never"), "DDDDD", "DDDDDD"),
    boundary("and no more than three", count(measure="days-off", per="week", most=3, level="must"), "DDDD", "DDD"),
    boundary("a night spoils the day off after it", count(measure="days-off", least=2, overnight="N"),
             "DDDDL", "DDDDN"),
    boundary("one day off at the weekend", count(measure="days-off", days="weekend", least=1), "DDDDDD", ".....DD"),
    boundary("leave need not count as days off", count(measure="days-off", least=2, days_away="left-out"),
             "DDD", "DDDD", requests={"A": "....444"}),
    boundary("the days to come may yet be off", count(measure="days-off", per="week", least=3), "DDDD", "DDDDD",
             days=5),
    boundary("a weekend of Friday and Saturday", count(measure="weekends", most=1), "....DDD.....", ".....D.....D",
             days=12, **FRIDAY_AND_SATURDAY),
    boundary("which may begin on Thursday evening",
             count(measure="weekends", weekend="thursday 21:00-sunday 05:00", most=0), "...D..D", "...L",
             **FRIDAY_AND_SATURDAY),
    boundary("its eve is Thursday", {"kind": "spare", "days": "eve and work"}, "....D.D", "...D",
             **FRIDAY_AND_SATURDAY),
    boundary("1 March 2027 is in week 9", {"kind": "spare", "days": "even-week"}, "DDDDDDD", ".......D", days=8),
    boundary("a limit whose cost is squared", count(most=2, level="must", charge="squared"), "DD", "DDDDD", amount=3),
    boundary("two nights a week", count(duties="N", per="week", most=2), "D....NNNN", "N....NN", days=14),
    boundary("two nights in any seven days", count(duties="N", per="any 7 days", most=2), "NN.....N", ".NN....N",
             days=14),
    boundary("24 hours a week", count(measure="hours", per="week", most=24), "DDD", "DDDD", amount=8),
    boundary("hours are averaged", count(measure="hours", per="any 2 weeks", weekly_average=True, most=16),
             "DDDD", "DDDD...D", amount=8, days=14),
    boundary("a night touches two calendar days", count(measure="calendar-days", most=3), "NN", "N.N"),
    boundary("unless it does not count overnight", count(measure="calendar-days", overnight="D", most=2), "N.N", "NNN"),
    boundary("leave is neutral in an average",
             count(measure="hours", per="any 2 weeks", weekly_average=True, most=16, days_away="left-out"),
             "DD", "DDD", amount=8, days=14, requests={"A": ".......4444444"}),
    boundary("and in a plain limit", count(most=4, days_away="left-out"), "DD", "DDD", requests={"A": "....444"}),
    boundary("one person's leave shrinks nobody else's limit", count(most=4, days_away="left-out"),
             {"A": "DD", "B": "DDDD"}, {"A": "DDD", "B": "DDDD"}, people="AB", requests={"A": "....444"}),
    boundary("the weeks to come may make up for the first",
             count(measure="hours", per="any 3 weeks", weekly_average=True, most=8, unknown_days="free"),
             "DDD", "DDDD", amount=8),
    boundary("an opt-out raises the limit", count(most=1, opt_out=3), "DDD", "DDDD", people={"A": {"opt_out": "yes"}}),
    boundary("to what was agreed", count(most=1, opt_out="any"), "DD", "DDD", people={"A": {"opt_out": "2"}}),
    boundary("but no further than anyone may", count(most=1, opt_out=2), "DD", "DDD", people={"A": {"opt_out": "5"}}),
    boundary("beside one night, three days", BESIDE, "DDDN", "DDDDN"),
    boundary("beside three nights, none", BESIDE, {"A": "NNNNNNN", "B": "DDDDDDD", "C": "DDNN"}, "DNNN"),
    boundary("a half year ends with June", count(per="half-year", most=1), "..DD", ".DD", first=date(2027, 6, 28)),
    boundary("one more, once in a half year", count(per="month", most=0, extra=1, extra_per="half-year"),
             {"first": date(2027, 6, 30)}, {"first": date(2027, 3, 31)}, A="DD"),
    boundary("a daily minimum rests at the weekend", count(days="work", per="day", least=1), "DDDDD", "DDDD.DD"),
    boundary("two duties are one day", count(measure="days", most=1), ["D+N"], "DN"),
    boundary("a weekend counts once", count(measure="weekends", most=1), ".....DD....N", "......D.....D", days=14),
    boundary("Friday night is weekend work",
             count(measure="weekends", weekend="friday 21:00-monday 05:00", most=0), "....D", "....L"),
    boundary("half of five is three", count(most=5, pro_rata="contract"), "DDD", "DDDD",
             people={"A": {"contract": "50"}}),
    boundary("one more, once a quarter", count(per="month", most=1, extra=1),
             "DD".ljust(31, ".") + "D", "DD".ljust(31, ".") + "DD",
             first=date(2027, 1, 1), days=59),
    boundary("all late duties count as one", count(duties="N", as_one="L", most=2), "LLL.N", "LL.NN"),
    boundary("a minimum", count(least=2), "DD", "D"),
    boundary("three days away waive it", count(least=2, unless_away=3),
             {"requests": {"A": "....444"}}, {"requests": {"A": ".....44"}}, A="D"),
    boundary("only the worst week counts", count(per="week", target=2, charge="worst"), "DD.....DD", "DDD....DDDD",
             amount=2, days=14),
    boundary("no more than the fixed number",
             {"kind": "fixed-number", "level": "never", "counter": "all", "bound": "most"}, "NN", "NNN", **FIXED),
    boundary("and no other duty", {"kind": "fixed-number", "counter": "all", "bound": "most"}, "N", "ND", **FIXED),
    boundary("no fewer than the fixed number", {"kind": "fixed-number", "counter": "all", "bound": "least"},
             "NN", "N", **FIXED),
    boundary("a wish for a night", {"kind": "wishes", "wish": "want"}, ".N", ".D", requests={"A": ".N"}),
    boundary("please not on Tuesday", {"kind": "wishes", "wish": "avoid"}, "D.D", ".D", requests={"A": ".3"}),
    boundary("only a strong wish is a promise", {"kind": "wishes", "wish": "avoid", "strength": "strong"},
             "D", ".D", requests={"A": "35"}),
    boundary("a rule for the plain ones", {"kind": "wishes", "wish": "avoid", "strength": "plain"},
             ".D", "D", requests={"A": "35"}),
    boundary("a wish for a tag", {"kind": "wishes", "wish": "want"}, "L", "D", requests={"A": ["dark"]}, **TAGGED),
    boundary("what is owed may move within the week", {"kind": "commitments", "bound": "least"}, "..DD", "D", **IDEAL),
    boundary("no more than is owed", {"kind": "commitments", "level": "never", "bound": "most"}, "DD", "DDD", **IDEAL),
    boundary("the ideal days", {"kind": "ideal"}, "DD", "D.D", **IDEAL),
    boundary("within one of a share of three", {"kind": "share", "counter": "duties"},
             {"A": "DDDD", "B": "....DD"}, {"A": "DDDDD", "B": ".....D"}, amount=2, **ONE_A_DAY),
    boundary("three each", {"kind": "balance", "counter": "duties"},
             {"A": "DDD", "B": "...DDD"}, {"A": "DDDDD", "B": ".....D"}, amount=8, **ONE_A_DAY),
    boundary("as many days as nights", {"kind": "ratio", "counter": "days", "to": "nights"},
             {"A": "DN", "B": "ND"}, {"A": "DD", "B": "NN"}, amount=2,
             duties=needing(D=1, N=1), days=2, settings=counters(days={"duties": "D"}, nights={"duties": "N"})),
    boundary("one of a team is out", {"kind": "team-presence", "most_out": 1, "out_after": "N"},
             {"A": ".N"}, {"A": "N"}, people=TEAM, requests={"B": ".4"}),
    boundary("a float makes up for one",
             {"kind": "team-presence", "most_out": "out", "out_after": "N", "floats": "float"},
             {"D": [".", "float:G"]}, {}, A="N", B="N", **FLOAT),
    boundary("two late starts in a team of three", {"kind": "late-starts", "most_out": 1, "late_after": "L"},
             {"A": "L", "B": "L"}, {"A": "L", "B": "L", "C": "L"}, people=TEAM),
    boundary("a couple is not on one duty", {"kind": "apart", "by": "couple"},
             {"A": "D", "B": "N", "C": "D"}, {"A": "D", "B": "D"}, people=COUPLE),
    boundary("no junior by day while a senior has the late duty, which only meets it",
             {"kind": "apart", "people": {"senior": "no"}, "duties": "L", "with": {"senior": "yes"},
              "with_duties": ["D", "N"]}, {"A": "D", "B": "L"}, {"A": "N", "B": "L"}, people=SENIORS),
    boundary("a junior needs a senior", {"kind": "only-with", "people": {"senior": "no"}, "with": {"senior": "yes"}},
             {"A": "D", "B": "D"}, {"A": "N", "B": "D"}, people=SENIORS),
    boundary("two are wanted", {"kind": "wanted"}, {"A": "D", "B": "D"}, {"A": "D", "B": "."}, days=1,
             duties={"D": {"time": "08:00-16:00", "needs": 0, "wanted": 2}}),
    boundary("a workplace has its least", {"kind": "workplace-cover"}, {"A": "W", "B": "W"}, {"A": "W", "B": "X"},
             days=1, duties=needing(N="any") | workplaces(W=2, X=0)),
    boundary("everyone has a workplace", {"kind": "at-work"}, "WX", "W.", days=2, **WORKPLACES),
    boundary("people are at home", {"kind": "home-workplace"}, "WW", "WX", days=2, people={"A": {"home": "W"}},
             **WORKPLACES),
    boundary("one workplace a week", {"kind": "same-workplace"}, "WWWWWWWX", "WWWWWWXX", days=8, **WORKPLACES),
]
# fmt: on
