"""Checking the input, or any roster, against the rules. Nothing is changed."""

from collections.abc import Iterator, Sequence

from daemon.messages.lines import listed, report
from daemon.queries import reports, roster_files
from daemon.results import Checked
from daemon.state import Snapshot
from planner.domain import Roster
from planner.domain.calendar import USUAL_WEEKEND, say_named_day
from planner.domain.duties import Duty
from planner.domain.tables import STRONGLY
from planner.model import Policy, scoring
from planner.wording import counted, listing, some_duties
from replanner.record import RosterState, pins_for_planning, situation_of, who, with_new_roster
from replanner.record.amending import laid_over
from store.delivery import checks


def check_input(snapshot: Snapshot) -> Checked:
    """Read each rule back, and warn of what would go wrong in the next period."""
    from planner.analysis.shortages import shortages

    department, period = snapshot.department, snapshot.next_period()
    rules, warnings = {rule.name: rule.sentence() for rule in department.rules}, list(snapshot.inputs.warnings)
    warnings += _idle_restrictions(snapshot)
    service = snapshot.inputs.service
    warnings += [*checks.target_faults(service.notices), *checks.address_faults(department.people)]
    warnings += checks.link_faults(service)
    if period:
        situation = situation_of(snapshot, [period], roster=Roster(), new_pins=pins_for_planning(snapshot, period))
        warnings += [*scoring.warnings(situation), *shortages(situation)]
    else:
        warnings.append("There is no period to plan. List the periods in periods.csv.")
    places = len(department.workplaces)
    sizes = [counted(len(department.people), "person", "people")]
    sizes += [
        counted(len(department.duties) - places, "duty", "duties"),
        *[counted(places, "workplace")] * bool(places),
    ]
    held = [snapshot.held_edit.text] if snapshot.held_edit else []
    verdict = "These are the settings and tables in force." if held else "The settings and tables are in order."
    lines = [
        *held,
        f"{department.policy.name}: {', '.join(sizes)}. {verdict}",
        *([f"The next period to plan is {period}."] if period else []),
        *listed("Days and wishes:", _days_and_wishes(department.policy)),
        *listed("Reserves:", map(_say_reserve, department.reserves)),
        *listed("Rules:", (f"{name}: {sentence}" for name, sentence in rules.items())),
        *listed("Warnings:", warnings),
    ]
    return Checked("\n".join(lines), rules, (*held, *warnings), flawed=bool(held))


def _say_reserve(reserve: Duty) -> str:
    setting = reserve.setting
    turn = "first" if setting.order == 1 else f"in place {setting.order}"
    then = "Someone else then takes it over." if setting.refill else "It then stays empty."
    asked = f"Its holder is asked {turn} for {some_duties(setting.backs_up)} that begin during it."
    return f"{reserve.name}: {asked} {then}" + " Whoever was away owes them a duty." * setting.payback


def _days_and_wishes(policy: Policy) -> Iterator[str]:
    """The settings that rules lean on without saying so."""
    if policy.weekend != USUAL_WEEKEND:
        yield f"The weekend is {listing(map(str.title, policy.weekend), 'and')}."
    yield from (f"{name} is {say_named_day(when)}." for name, when in policy.named_days.items())
    requests = policy.requests
    if "strong" in requests.model_fields_set or any(word.startswith(STRONGLY) for word in requests.codes.values()):
        yield f"A strong wish weighs as much as {requests.strong:g} plain ones."


def _idle_restrictions(snapshot: Snapshot) -> Iterator[str]:
    """Those whose duty or tag an edit has removed."""
    department = snapshot.department
    for record in snapshot.events(snapshot.ahead):
        event = record.event
        if event.type == "restrict" and not any(duty.answers_to(event.duty) for duty in department.duties):
            what = f'Event {record.id} keeps {who(department, event.person)} off "{event.duty}"'
            yield f"{what}, which is no longer a duty or a tag. Cancel it, and send it again if it is still needed."


def check_roster(snapshot: Snapshot, name: str, data: bytes, beside: Sequence[roster_files.File] = ()) -> Checked:
    """As if it were published in place of whatever its periods have now, but for a layer that the files lack."""
    read = roster_files.read_layers(snapshot, [(name, data), *beside])
    state: RosterState = snapshot
    for period in read.periods:
        known = state.periods(period, published=True)
        roster = read.over(read.unsaid(state.roster(period)) if known else Roster(), period)
        state = laid_over(state, period, roster) if known else with_new_roster(state, period, roster, "published")
    scored = reports.of_each(snapshot.cache, state, read.periods)
    found = tuple(roster_files.as_far_as_filled(snapshot.department, one) for one in scored)
    lines = [*listed("How the file was read:", read.notes), *(x for one in found for x in report(one))]
    flawed = any(not one.score.clean for one in found)
    return Checked("\n".join(lines), {}, snapshot.inputs.warnings, found, read.notes, flawed)
