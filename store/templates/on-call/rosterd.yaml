# Six overnight duties a day, and wishes granted fairly over many periods, after Gross, Brunner and Blobner.
format: 2
name: On-call
timezone: UTC
rhythm: 4 weeks

duties:
  D1: {time: 16:00-08:00}
  D2: {time: 16:00-08:00}
  D3: {time: 16:00-08:00}
  D4: {time: 16:00-08:00}
  D5: {time: 16:00-08:00}
  D6: {time: 16:00-08:00}

fairness:
  look_back: all
  max_correction: 10
  counters:
    duties: {}  # sets the order of the substitute lists
    wishes: {measure: wishes}

rules:
  one-a-day: {kind: one-at-a-time, per: day}
  days-running: {kind: pattern, level: never, forbid: [[any, any]]}
  weekends-running: {kind: count, level: never, measure: weekends, per: any 2 weeks, most: 1}

  granted: {kind: wishes, wish: want, reward: true, weight: 40}
  undesired: {kind: wishes, wish: avoid, weight: 40}
  fair-wishes-so-far: {kind: balance, counter: wishes, weight: 1}
  fair-wishes-this-period: {kind: balance, counter: wishes, weight: 2, remember: false}
  # What nobody asked for goes to those who have done least.
  fair-duties: {kind: balance, counter: duties, tier: 2}

  # Remove the # to plan so that one phone call covers a sick call. `rosterd risk DIR` shows where it would not.
  # someone-to-phone: {kind: substitutes, least: 2, weight: 5}

service:
  repairs: apply  # or: propose
  auto_publish: false
