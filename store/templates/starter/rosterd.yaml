# A small department to edit into your own. After each edit, `rosterd check DIR` reads every rule back to you in
# plain words, and says where a mistake is. Text after a # is a comment. Indent with spaces.
#
#   people.csv     who works here; you may add any column, and use it below
#   requests/      wishes and leave: 1 wants a duty, 3 is "please not", 4 is away, and a duty's name wants that duty
#   calendar.csv   your own holidays and other special days
format: 2
name: My department
timezone: UTC  # such as Europe/Berlin, so that hours and rest are right when the clocks change

# Each roster covers one period. The first starts on this day, and the rest follow.
first_day: 2027-01-01
rhythm: 1 month  # or: 2 months, 4 weeks, ...

# Remove the # to get your region's public holidays (DE-RP, GB-ENG, US, ...).
# holidays: DE-RP

# Remove the # to add a set of working-time limits: eu, germany, england or acgme.
# presets: [eu]

# Days that come round every year, as month-day. Use their names wherever a kind of day is asked for.
named_days:
  christmas-eve: 12-24
  new-years-eve: 12-31

# Kinds of day: monday to sunday, weekday, weekend, holiday, off (a weekend or holiday), work (any other day),
# eve (the day before an off day) and all. Join them with and, or, not. The first that fits applies.
duties:
  day:
    time: {work: 08:00-17:00, "off": 08:00-20:00}
    needs: {work: 2, "off": 1}  # how many people; without this line, one
    who: {grade: resident}  # chooses people by a column of people.csv
  late:
    time: {work: 12:00-20:00}  # it does not run on other days
    who: {grade: resident}
  night:
    time: 20:00-08:00  # a duty belongs to the day on which it starts
    who: {grade: resident}
  standby:
    time: {work: 17:00-08:00, "off": 08:00-08:00}
    call: home  # called in when needed; the others are on-site
    who: {grade: consultant}

# What is shared out fairly. A share follows the contract and the days present. Whoever did more than their share
# gets less in the next periods; `rosterd fairness DIR` shows the balances.
fairness:
  max_correction: 2  # duties a period
  counters:
    duties: {weight: contract}
    nights: {duties: night, weight: contract}
    weekends: {days: "off", weight: contract}  # holidays too; one on a weekend counts once
    christmas-eve: {days: christmas-eve}
    new-years-eve: {days: new-years-eve}

# Each rule has a name of your choice, a kind and a level:
#   never    law and safety: a duty stays open rather than break it
#   must     kept whenever it can be, and otherwise bent as little as possible and reported
#   prefer   a cost, weighed against the other costs
# Nobody is ever put on a duty while away, on one that they may not take, or on two at once.
rules:
  one-a-day: {kind: one-at-a-time, level: never, per: day}
  rest: {kind: rest, level: never, hours: 11, after: on-site, before: on-site}
  day-off-after-night: {kind: pattern, level: never, forbid: [[night, day|late]]}
  nights-running: {kind: run, level: never, duties: night, most: 3}

  days-running: {kind: run, level: must, most: 5}
  weekly-hours: {kind: count, level: must, measure: hours, duties: on-site, per: week, most: 48, pro_rata: contract}
  # More examples. Remove the # to use one.
  # weekends-apart: {kind: count, level: must, measure: weekends, per: any 2 weeks, most: 1}
  # part-time-wednesdays: {kind: spare, level: prefer, weight: 20, people: {contract: "<100"}, days: wednesday}

  please-not: {kind: wishes, level: prefer, wish: avoid, weight: 20}
  asked-for: {kind: wishes, level: prefer, wish: want, weight: 5}
  # So that one phone call covers a sick call. `rosterd risk DIR --draft` shows the days on which it would not.
  someone-to-phone: {kind: substitutes, least: 1, weight: 5}
  fair-duties: {kind: balance, counter: duties, weight: 2}
  fair-nights: {kind: balance, counter: nights, weight: 4}
  fair-weekends: {kind: balance, counter: weekends, weight: 4}
  # Whoever worked it last year is spared this year.
  fair-christmas-eve: {kind: balance, counter: christmas-eve, weight: 50}
  fair-new-years-eve: {kind: balance, counter: new-years-eve, weight: 50}

service:
  repairs: apply  # or: propose, to approve each repair before it counts
  auto_publish: false  # true: a clean draft is published on its due date, with no human step
  publish_days_before: 14
  # Nothing is sent until you remove the # from these lines, and name your mail server in them.
  # notices:
  #   scheduler: mailto://mail.example.org?from=roster@example.org&to=scheduler@example.org
  #   people: mailto://mail.example.org?from=roster@example.org&to={email}
