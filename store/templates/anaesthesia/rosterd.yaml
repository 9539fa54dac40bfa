# An anaesthesia department: the calls, and beneath them the theatres and clinics of each working day.
# After each edit, `rosterd check DIR` reads every rule back to you in plain words. Text after a # is a comment.
#
#   people.csv      grade        consultant, specialist or resident, in these words: the rules below go by them
#                   year         of training
#                   contract     in per cent of full time
#                   free_days    weekdays that nothing may touch, such as wednesday|friday
#                   duties       the calls that they take
#                   workplaces   where they may work; for a rotation, give the person one row for each, with from and to
#                   home         the workplace that they belong to
#                   apart        people with the same entry, such as a couple, are never put together
#                   opt_out      yes, or the weekly hours agreed, for those who signed the opt-out (§ 7(2a) ArbZG)
#   workplaces.csv  each workplace's least, wanted and most people, and how many of them must be seniors
#   requests/       wishes and leave: 1 wants a duty, 3 is "please not", 4 is away
#   calendar.csv    holidays, unless you name your region below
format: 2
name: Anaesthesia
timezone: Europe/Berlin
first_day: 2027-01-01
rhythm: 1 month

# Remove the # to get your region's public holidays.
# holidays: DE-RP

# Remove the # to add the limits of the Arbeitszeitgesetz and the TV-Ärzte/VKA: rest, weekly hours, calls and weekends.
# Under another agreement, adjust a limit by its name under rules, as in `germany-calls-from-home: {most: 12}`.
# presets: [germany]

# `work` is Monday to Friday unless it is a holiday, and `off` is any other day. Each duty takes one person, unless you
# add a line such as `needs: 2`. To add a duty, copy one, and list its name under duties in people.csv.
# A call that starts when the day's work ends follows on from it: the two are one stretch of 24 hours.
duties:
  first:  # 1. Dienst (Bereitschaftsdienst)
    time: {work: 16:00-07:30, "off": 07:30-07:30}
    tags: in-house  # a word of your choice, by which the rules below mean both calls
    pay: {level: III, counts: 90}  # for the time accounts: the Stufe, and the per cent of the hours that count
  second:  # 2. Dienst (Bereitschaftsdienst)
    time: {work: 16:00-07:30, "off": 07:30-07:30}
    tags: in-house
    pay: {level: II, counts: 75}
  home:  # Rufdienst (Hintergrund)
    time: {work: 16:00-07:30, "off": 07:30-07:30}
    call: home
    pay: {level: stand-by, call_outs: {level: call-out, round_up_minutes: 60}}  # only the call-outs count
  late:  # Spätdienst, in place of the day's work
    time: {work: 12:00-20:30}
    pay: {level: regular, unpaid_break: 16:00-16:30}
  # Arbeitsplätze: one for each row of workplaces.csv. For half days, write this twice, as "{workplace}:AM" and
  # "{workplace}:PM", and remove the # from the rule late-instead below.
  "{workplace}":
    workplace: true
    time: {work: 07:30-16:00}
    # hours: 8  # remove the # to leave the break out of the limits on weekly hours
    pay: {level: regular, unpaid_break: 12:00-12:30}

# Contract against actual. These figures and those under `pay` are examples: put in your agreement's before you publish.
# A call goes into the balance, and the day after it comes out. To pay a call and credit that day instead, add
# `paid_out: true` and `day_after: 100` to its `pay`.
time_accounts:
  week: 40  # hours, at a contract of 100
  night: 21:00-06:00

# What is shared out fairly. A share follows the contract and the days present. Whoever may take both calls in
# the house has half a share of each. `rosterd fairness DIR` shows the balances, which later months even out.
fairness:
  counters:
    calls: {duties: in-house, weight: contract, split_by_duties: true}
    calls-from-home: {duties: home, weight: contract}
    lates: {duties: late, weight: contract}
    weekends: {days: "off", weight: contract}

# Each rule has a name of your choice, a kind and a level:
#   never    a duty stays open rather than break it
#   must     kept whenever it can be, and otherwise bent as little as possible and reported
#   prefer   a cost, weighed against the other costs: raise a weight to make it matter more
# Everyone who is at work gets one workplace, and no workplace falls below its least if that can be helped.
rules:
  one-a-day: {kind: one-at-a-time, level: never, per: day}
  day-after-call: {kind: pattern, level: never, forbid: [[in-house, any|workplace]]}  # frei nach Dienst
  # late-instead: {kind: one-at-a-time, duties: [late, AM]}
  calls-a-month: {kind: count, level: never, duties: in-house, per: month, most: 4, pro_rata: contract}
  supervision:  # a beginner on first call has a specialist on second
    kind: apart
    people: {grade: resident, year: "<=2"}
    duties: first
    with: {grade: resident}
    with_duties: second
  apart-by-day: {kind: apart, by: apart, duties: workplace}  # by the column apart of people.csv
  apart-by-night: {kind: apart, by: apart, duties: first, with_duties: second}

  # Facharztstandard: each workplace has as many specialists or consultants as its column seniors says.
  seniors: {kind: skill, level: must, people: {grade: not resident}, duties: workplace, least: seniors}

  well-staffed: {kind: wanted, weight: 10}  # for each person below a workplace's wanted number
  at-home: {kind: home-workplace, weight: 1}  # for each day outside one's home workplace
  please-not: {kind: wishes, level: prefer, wish: avoid, weight: 20}
  asked-for: {kind: wishes, level: prefer, wish: want, weight: 5}
  # Nobody should be more than one call from their share. Within that, everyone is pulled towards it.
  calls-within-one: {kind: share, level: prefer, counter: calls, weight: 30}
  each-call-within-one: {kind: share, level: prefer, counter: calls, each_duty: true, weight: 30}
  home-within-one: {kind: share, level: prefer, counter: calls-from-home, weight: 30}
  fair-calls: {kind: balance, counter: calls, weight: 8}
  fair-calls-from-home: {kind: balance, counter: calls-from-home, weight: 4}
  fair-lates: {kind: balance, counter: lates, weight: 4}
  fair-weekends: {kind: balance, counter: weekends, weight: 1}
  one-workplace-a-week: {kind: same-workplace, weight: 0.25}

  # Remove the # to plan so that one phone call covers a sick call. `rosterd risk DIR` shows where it would not.
  # someone-to-phone: {kind: substitutes, least: 2, weight: 5}

service:
  repairs: apply  # or: propose, to approve each change of a call before it counts
  auto_publish: false
  # Nothing is sent until you remove the # from these lines, and name your mail server in them.
  # notices:
  #   scheduler: mailto://mail.example.org?from=roster@example.org&to=scheduler@example.org
  #   people: mailto://mail.example.org?from=roster@example.org&to={email}
