# An emergency room, after Beaulieu, Ferland, Gendron and Michelon. Numbers in brackets are the paper's sections.
format: 2
name: Emergency room
timezone: UTC
rhythm: 4 weeks

duties:
  day-trauma: {time: 07:00-15:00, hours: 8, tags: [day, trauma]}
  day-regular: {time: 07:00-15:00, hours: 8, tags: [day, regular], needs: {work: 2, all: 1}}
  evening-trauma: {time: 15:00-23:00, hours: 8, tags: [evening, trauma]}
  evening-regular: {time: 15:00-23:00, hours: 8, tags: [evening, regular], needs: {work: 2, all: 1}}
  night: {time: 23:00-07:00, hours: 8, who: {night_weight: not 0}}
  follow-up:
    time: 08:00-12:00
    hours: 4
    needs: {monday and work: 1, wednesday and work: 1, friday and work: 1}

absence:
  leave_bars_night_before: false  # the paper's leave begins when the night before it has ended

fairness:
  look_back: 5
  max_correction: 3
  counters:
    nights: {duties: night, weight: night_weight}
    evenings: {duties: evening, weight: weekly_hours}
    follow-ups: {duties: follow-up, weight: weekly_hours}
    days: {duties: day, weight: weekly_hours}
    trauma: {duties: trauma, weight: weekly_hours}
    regular: {duties: regular, weight: weekly_hours}

rules:
  # Compulsory (4.2.1). What the paper gives to its dummy physician stays open.
  one-a-day: {kind: one-at-a-time, per: day}
  16-hours-rest:
    kind: pattern
    level: never
    forbid: [[evening, day|follow-up], [night, day|follow-up|evening]]
  requested-shift: {kind: wishes, wish: want, level: must, weight: 100}

  # Ergonomic (4.2.2). These are bent least, and listed, when they cannot all be kept.
  weekly-hours: {kind: count, measure: hours, per: week, most: max_weekly_hours, charge: once}
  four-days-running: {kind: run, most: 4}
  three-evenings-running: {kind: run, duties: evening, most: 3}
  three-nights-running: {kind: run, duties: night, most: 3}
  days-off-after-nights:
    kind: pattern
    forbid: [[any, night, no night, any], [night, night, night, no night, "*", any]]
  14-days-without-nights: {kind: rest-after-run, duties: night, free_days: 14}
  gentle-return: {kind: after-absence, duties: [night, trauma], away_days: 5, first_days: 2}
  monday-after-weekend: {kind: pattern, forbid: [[any, any]], days: monday}
  night-block:  # Monday to Wednesday, or Tuesday to Thursday
    kind: block
    people: {night_blocks: "yes"}
    links:
      - {if: tuesday night, then: wednesday night, both_ways: true}
      - {if: tuesday night, then: [monday night, thursday night], both_ways: true}
  weekend-block:
    kind: block
    links:
      - {if: saturday night, then: friday night}
      - {if: saturday night, then: sunday night}
      - {if: saturday evening-regular, then: friday evening-trauma}
      - {if: saturday evening-regular, then: sunday evening-trauma}
      - {if: saturday evening-trauma, then: friday evening-regular}
      - {if: saturday evening-trauma, then: sunday evening-regular}
      - {if: saturday day-trauma, then: sunday day-regular}
      - {if: saturday day-regular, then: sunday day-trauma}

  # Distribution (4.2.3). A weekend is counted by its Saturday.
  too-few-weekends: {kind: count, days: saturday, least: min_weekends, unless_away: 7, charge: once, yield: true}
  too-many-weekends: {kind: count, days: saturday, most: 2, charge: once}

  # Goals (4.2.4), with targets corrected by the last five periods.
  hours-goal: {kind: count, level: prefer, measure: hours, per: week, target: weekly_hours, unless_away: 1}
  nights-goal: {kind: balance, counter: nights, weight: 8}
  evenings-goal: {kind: balance, counter: evenings, weight: 0.5}
  follow-ups-goal: {kind: balance, counter: follow-ups, weight: 0.5}
  trauma-to-regular: {kind: ratio, counter: trauma, to: regular, weight: 0.5}
  day-to-evening: {kind: ratio, counter: days, to: evenings, weight: 0.5}
  undesired: {kind: wishes, wish: avoid, weight: 10}

  # More of the paper's rules. Set enabled to true to use one.
  monthly-hours: {enabled: false, kind: count, measure: hours, per: month, most: 160}
  monthly-night-hours: {enabled: false, kind: count, measure: hours, duties: night, per: month, most: 48}
  juniors-spaced-weekends:
    {enabled: false, kind: count, people: {years: "<3"}, measure: weekends, per: any 2 weeks, most: 1}
  # To allow five days running while four or more are away, use these two in place of four-days-running.
  five-days-running: {enabled: false, kind: run, most: 5}
  four-days-outside-vacations: {enabled: false, kind: run, most: 4, days: not 4 away}

  # Remove the # to plan so that one phone call covers a sick call. `rosterd risk DIR` shows where it would not.
  # someone-to-phone: {kind: substitutes, least: 2, weight: 5}

service:
  repairs: apply  # or: propose
  auto_publish: false
