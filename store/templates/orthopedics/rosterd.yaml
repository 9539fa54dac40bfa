# A department of orthopedics and trauma surgery, after Thielen: five night duties and a late duty every day,
# beside the daytime work of the teams. Numbers in brackets are the paper's constraints.
format: 2
name: Orthopedics
timezone: UTC
rhythm: 2 months

# A night runs from the end of normal work, or from the morning of a day off, until the next day's work begins.
duties:
  D1:
    time: {work and not eve: 16:00-07:15, work: 16:00-08:30, eve: 08:30-08:30, all: 08:30-07:15}
    tags: [night, resting]  # "resting" duties are followed by a day of rest
  D2:
    time: {work and not eve: 16:00-07:15, work: 16:00-08:30, eve: 08:30-08:30, all: 08:30-07:15}
    tags: [night, resting]
  D3:
    time: {work and not eve: 16:00-07:15, work: 16:00-08:30, eve: 08:30-08:30, all: 08:30-07:15}
    tags: [night, resting]
  D4:
    time: {work and not eve: 16:00-07:15, work: 16:00-08:30, eve: 08:30-08:30, all: 08:30-07:15}
    tags: [night]
    call: home  # stand-by
  D5:
    time: {work and not eve: 16:00-07:15, work: 16:00-08:30, eve: 08:30-08:30, all: 08:30-07:15}
    tags: [night, resting]
  Late:
    time: {work: 15:00-23:30, all: 13:00-23:00}
  "float:{team}":  # one place for each row of teams.csv
    time: {work: 07:15-16:00}
    placement: true
    listed_in: float_teams

absence:
  bars_day_before: any  # (3), (4), (7)

requests:
  void_above: 0.5  # whoever marks more than half of their days with a 3 loses all wishes of the period

fairness:
  look_back: all
  max_correction: 2
  most_ahead: 1.5  # rather than take one substitute further above their share, a repair asks a second
  counters:
    weekday:
      duties: night
      days: work and not eve
      also: [{duties: Late, days: work}]
      split_by_duties: true
      fixed: fixed_weekday
    weekend:  # a holiday counts as a weekend, and so does the night before either
      duties: night
      days: off or eve
      also: [{duties: Late, days: "off"}]
      split_by_duties: true
      fixed: fixed_weekend

rules:
  cover: {kind: cover}  # (1)
  one-a-day: {kind: one-at-a-time, per: day}  # (2)
  rest: {kind: pattern, level: never, forbid: [[resting, any]]}  # (5)
  one-team-a-day: {kind: one-at-a-time, per: day, duties: [float, Late]}  # (6)
  float-rest: {kind: pattern, level: never, forbid: [[resting, float]]}  # (8)

  # Plans keep these. In a repair they yield: they then cost their weight, like the wishes below.
  # (10) to (13)
  share-weekday-nights: {kind: share, yield: true, weight: 15, counter: weekday, duties: night, each_duty: true}
  share-weekend-nights: {kind: share, yield: true, weight: 15, counter: weekend, duties: night, each_duty: true}
  # (14) to (17)
  share-weekday-late: {kind: share, yield: true, weight: 15, counter: weekday, duties: Late, above: 2}
  share-weekend-late: {kind: share, yield: true, weight: 15, counter: weekend, duties: Late, above: 2}
  # (18) to (21)
  share-weekday: {kind: share, yield: true, weight: 15, counter: weekday, below: 2, above: 2}
  share-weekend: {kind: share, yield: true, weight: 15, counter: weekend}
  # (22)
  saturdays: {kind: count, yield: true, weight: 50, days: saturday, most: 2, people: {fixed_weekend: empty}}
  # (23), (24)
  fixed-weekday-most: {kind: fixed-number, level: never, counter: weekday, bound: most}
  fixed-weekend-most: {kind: fixed-number, level: never, counter: weekend, bound: most}
  fixed-weekday-least: {kind: fixed-number, yield: true, weight: 15, counter: weekday, bound: least}
  fixed-weekend-least: {kind: fixed-number, yield: true, weight: 15, counter: weekend, bound: least}

  team-staffing:  # (9), (25), (27)
    kind: team-presence
    weight: 1000
    protect: true
    most_out: {leave: max_absent_leave, all: max_absent}
    out_on: Late
    out_after: resting
    floats: float
  fellow-staffing:  # (26)
    kind: team-presence
    weight: 1000
    protect: true
    people: {grade: fellow}
    days: work and not leave
    most_out: max_fellows_absent
    out_on: Late
    out_after: resting
  late-starts:  # (28) to (30)
    kind: late-starts
    weight: 500
    most_out: max_absent
    out_on: Late
    out_after: resting
    floats: float
    late_on: [D1, D3]
    late_after: Late
    quiet_days: leave
    most_on_quiet_days: 1

  undesired: {kind: wishes, wish: avoid, weight: 100}
  granted: {kind: wishes, wish: want, reward: true, weight: 2}
  duty-after-D4: {kind: pattern, level: prefer, weight: 25, forbid: [[D4, any]]}  # (31)
  night-after-late: {kind: pattern, level: prefer, weight: 10, forbid: [[Late, night]]}  # (32)
  leave-nights: {kind: count, level: prefer, weight: 20, duties: night, as_one: Late, days: leave, most: 1}  # (33), (34)
  total-off-share: {kind: share, level: prefer, weight: 8, counter: [weekday, weekend]}  # (35), (36)
  late-twice: {kind: pattern, level: prefer, weight: 2, want: [[Late, Late]]}  # (37)
  nights-close:  # (38), (39)
    kind: pattern
    level: prefer
    forbid: [[night, "*", night], [night, "*", "*", night]]

  # Beyond the paper: once the ledger has entries, those who are ahead get less and those behind get more.
  balance-weekday: {kind: balance, counter: weekday, weight: 8, needs_ledger: true}
  balance-weekend: {kind: balance, counter: weekend, weight: 8, needs_ledger: true}

  # Remove the # to plan so that one phone call covers a sick call. `rosterd risk DIR` shows where it would not.
  # someone-to-phone: {kind: substitutes, least: 2, weight: 5}

service:
  repairs: apply  # or: propose
  auto_publish: false
