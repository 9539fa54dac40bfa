# An emergency room that minimises each physician's worst deviation, after Devesse, Santos and Toledo.
# cover.csv gives the least and most people on each shift. A month is a block of four weeks.
format: 2
name: Minimax emergency room
timezone: UTC
rhythm: 4 weeks

duties:
  morning: {time: 07:00-13:00, hours: 6, needs: 0, tags: [regular]}
  afternoon: {time: 13:00-20:00, hours: 7, needs: 0, tags: [regular]}
  night: {time: 20:00-07:00, hours: 11, needs: 0, tags: [regular]}
  day-duty: {time: 07:00-19:00, hours: 12, needs: 0, tags: [on-duty]}
  night-duty: {time: 19:00-07:00, hours: 12, needs: 0, tags: [on-duty]}

absence:
  leave_bars_night_before: false  # the paper's leave begins when the night before it has ended

fairness:
  counters:
    hours: {measure: hours, weight: weekly_hours}

rules:
  one-a-day: {kind: one-at-a-time, per: day}
  senior: {kind: skill, people: {senior: "yes"}, duties: regular, least: 1}
  run: {kind: run, level: never, most: 3}
  succession:
    kind: pattern
    level: never
    forbid:
      - [afternoon, morning|day-duty]
      - [night, morning|afternoon|day-duty|night-duty]
      - [night-duty, morning|afternoon|day-duty]
  monday-after-sunday: {kind: pattern, level: never, forbid: [[any, any]], days: monday}
  day-duty-hours: {kind: count, level: never, measure: hours, duties: day-duty, per: 4 weeks, most: max_day_duty_hours}
  night-duty-hours:
    {kind: count, level: never, measure: hours, duties: night-duty, per: 4 weeks, most: max_night_duty_hours}
  part-time-hours: {kind: count, level: never, people: {contract: part}, measure: hours, per: week, most: weekly_hours}

  # Each physician's worst week or month counts, below the target and above it.
  hours:
    kind: count
    level: prefer
    charge: worst
    measure: hours
    per: week
    target: weekly_hours
    under: 0.5
    over: 0.45
    unless_away: 8  # never: the paper keeps the target in a week of leave. With 1, such weeks do not count.
  duties: {kind: count, level: prefer, charge: worst, duties: on-duty, per: 4 weeks, target: target_duties, weight: 0.015}
  requested: {kind: wishes, wish: want, people: {contract: full}, charge: worst, per: 4 weeks, weight: 0.05}
  undesired: {kind: wishes, wish: avoid, weight: 0.05}

  # Beyond the paper: between rosters that are otherwise equal, the ledger decides.
  balance-hours: {kind: balance, counter: hours, tier: 2, needs_ledger: true}

  # Remove the # to plan so that one phone call covers a sick call. `rosterd risk DIR` shows where it would not.
  # someone-to-phone: {kind: substitutes, least: 2, weight: 5}

service:
  repairs: apply  # or: propose
  auto_publish: false
