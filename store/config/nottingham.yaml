# An instance of the shift scheduling benchmark of Curtois and Qu. To make a folder from another:
#
#   rosterd init DIR --template nottingham --from Instance4.txt
#
# Day 0 is Monday 2024-01-01. people.csv has the contracts, cover.csv the people that each shift needs with the
# price of one too few and one too many, and wishes.csv the days off and the weighted requests.
format: 2
name: {name}
timezone: UTC
rhythm: {weeks} weeks

# The benchmark gives lengths and no times, so every shift starts at 08:00.
duties:
{duties}

absence:
  leave_bars_night_before: false

fairness:
  counters:
    hours: {{measure: hours, weight: max_hours}}  # sets the order of the substitute lists

rules:
  one-a-day: {{kind: one-at-a-time, per: day}}
{limits}  max-hours: {{kind: count, level: never, measure: hours, most: max_hours}}
  max-run: {{kind: run, level: never, most: max_run}}
  max-weekends: {{kind: count, level: never, measure: weekends, most: max_weekends}}

  # An absence can break a minimum, so these are must rules.
  min-hours: {{kind: count, measure: hours, least: min_hours}}
  min-run: {{kind: run, least: min_run}}
  min-rest: {{kind: run, of: rest, least: min_rest}}

  # The benchmark's cost.
  cover: {{kind: cover, level: prefer}}
  shift-on-requests: {{kind: wishes, wish: want}}
  shift-off-requests: {{kind: wishes, wish: avoid}}

  # Remove the # to plan so that one phone call covers a sick call. `rosterd risk DIR` shows where it would not.
  # someone-to-phone: {{kind: substitutes, least: 2, weight: 5}}

service:
  repairs: apply  # or: propose
  auto_plan: false  # an instance has one period
