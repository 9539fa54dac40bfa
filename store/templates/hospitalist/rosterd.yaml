# A hospitalist group: two teams that work seven days on and seven off, a nocturnist in each, and a backup week.
# `rosterd check DIR` reads every rule back in plain words.
#
#   people.csv   role is hospitalist or nocturnist. offset is 0 for one team and 7 for the other, or empty for
#                someone outside the cycle.
#   requests/    wishes and leave: 3 is "please not", 5 is "really not", and 4 is away
format: 2
name: Hospital medicine
timezone: UTC  # such as America/Chicago
first_day: 2027-01-02
rhythm: 4 weeks  # a period may start on any day, since the cycle goes by the date
holidays: US

named_days:
  new-year: 01-01
  memorial-day: last monday of may
  independence-day: 07-04
  labor-day: first monday of september
  thanksgiving: fourth thursday of november
  christmas: 12-25

duties:
  day:
    time: 07:00-19:00
    needs: {saturday: 4, all: 5}  # the teams change on Saturday, and last week's backup starts a day later
  night:
    time: 19:00-07:00
  backup:
    time: 07:00-07:00
    call: home
    who: {role: hospitalist}
    backs_up: [day, night]  # asked first when someone calls in sick

requests:
  codes: {"2": none, "3": avoid, "4": away, "5": strongly avoid}

fairness:
  max_correction: 7  # a whole backup week
  counters:
    shifts: {duties: on-site, people: {role: hospitalist}}  # nocturnists cannot make up for leave by day
    backup: {duties: backup}
    holidays: {duties: on-site, days: [new-year, memorial-day, independence-day, labor-day, thanksgiving, christmas]}
    thanksgiving: {duties: on-site, days: thanksgiving}
    christmas: {duties: on-site, days: christmas}

rules:
  rest: {kind: rest, level: never, hours: 10, after: on-site, before: on-site}
  nocturnists: {kind: spare, level: never, people: {role: nocturnist}, duties: day}
  days-running: {kind: run, duties: on-site, most: 11}

  # A preference, so that colleagues can cover leave in their week off, and trade a holiday.
  seven-on-seven-off:
    kind: cycle
    level: prefer
    weight: 20
    anchor: 2027-01-02  # a Saturday
    offset: offset
    duties: on-site
    pattern: [no backup, 6 x any, 7 x free]
  # These two yield in repairs, so that anyone who is off can stand in as backup for a day.
  backup-week: {kind: block, duties: backup, length: 7, start: saturday, yield: true}
  # So that the backup can be called in on their first day and their last night, and still has their rest.
  changeover: {kind: pattern, forbid: [[night, backup], [backup, day]], days: saturday, yield: true}

  please-not: {kind: wishes, wish: avoid, weight: 15}  # only "really not" outweighs the cycle
  fair-shifts: {kind: balance, counter: shifts, weight: 1}
  fair-backup: {kind: balance, counter: backup, weight: 1}
  # The cycle alone would give one team the same holiday five or six years running, so these outweigh it.
  fair-holidays: {kind: balance, counter: holidays, weight: 20}
  fair-thanksgiving: {kind: balance, counter: thanksgiving, weight: 100}
  fair-christmas: {kind: balance, counter: christmas, weight: 100}

  # Remove the # to plan so that one phone call covers a sick call. `rosterd risk DIR` shows where it would not.
  # someone-to-phone: {kind: substitutes, least: 2, weight: 5}

service:
  repairs: apply  # or: propose, to approve each repair before it counts
  auto_publish: false
