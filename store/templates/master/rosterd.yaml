# A weekly master schedule of half days, after Gunawan and Lau. ideal.csv holds what each physician would like,
# which is also what they owe each week; duties.csv says which duties are heavy and what they use.
#
#   Models I and IIa:  rosterd plan DIR --without heavy-pairs
#   Model IIb:         rosterd plan DIR --without ideal
format: 2
name: Master schedule
timezone: UTC
rhythm: 1 week

duties:
  "{duty}:AM": {time: {weekday: 08:00-12:30}, needs: any}
  "{duty}:PM": {time: {weekday: 13:00-17:30}, needs: any}

rules:
  one-a-slot: {kind: one-at-a-time, per: moment}
  capacity: {kind: capacity, uses: uses, most: capacity}
  more-than-committed: {kind: commitments, level: never, bound: most}
  heavy-pairs: {kind: back-to-back, duties: heavy, same_allowed: true}
  unscheduled: {kind: commitments, level: prefer, tier: 1, bound: least}
  ideal: {kind: ideal, tier: 2}

  # Remove the # to plan so that one phone call covers a sick call. `rosterd risk DIR` shows where it would not.
  # someone-to-phone: {kind: substitutes, least: 2, weight: 5}

service:
  repairs: apply  # or: propose
  auto_publish: false
