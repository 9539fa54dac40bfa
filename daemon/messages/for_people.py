"""Other words for messages that speak of events, fields and ids, of which pages and notices know nothing."""

from datetime import date

from planner.domain import translatable
from planner.model import Department
from store.language import Wording, language_of

FOR_PEOPLE = {
    "person": "{name}",
    "breach": "{breach}",
    "open.near-miss": translatable("  {person} came close: {why}"),
    "entered": "{event}.",
    "entered.twice": translatable("This was known already."),
    "entered.beside": translatable("This holds as well: {event}."),
    "no-effect.repeated": translatable("this is known already"),
    "no-effect.known": translatable("this is known already"),
    "no-effect.cancelled": translatable("it has been taken back already"),
    "event.cancel": translatable("An entry is taken back"),
    "event.amend": translatable("An absence is corrected"),
    "event.unknown": translatable("That is no longer on record. Open the page again."),
    "proposal": translatable("A proposal waits for the scheduler ({cause}):"),
    "edit.waiting": translatable("It waits for the scheduler, on the page Today."),
    "reminder.away": translatable("{event}, so far. Record the return once the first day back is known."),
    "doubt.long-ago": translatable("Is {day:%d %B %Y} right? It was {days} days ago. If not, correct the dates."),
    "doubt.far-ahead": translatable("Is {day:%d %B %Y} right? It is {days} days from now. If not, correct the dates."),
    "doubt.long": translatable(
        "Is {day:%d %B %Y} right? {person} would be away for {days} days. If not, correct the dates."
    ),
    "doubt.jump": translatable(
        "The date has moved on by {days} days since an absence was carried on. Check the clock."
    ),
    "doubt.unvouched": translatable(
        "Not marked as missed: {count} of the duties of {person} since {day:%d %B %Y}. "
        "They count as worked until someone says that the date is right."
    ),
    "amend.outranks": translatable("This outranks an earlier entry: {event}. If that still holds, correct it again."),
    "absence.worked": translatable(
        "{duty} is over, and counts as worked by {person}. If not, correct the dates, with a time."
    ),
    "event.ends-first": translatable("The end ({end}) is not after the start ({start}). Check both."),
    "event.erased": translatable("This is old and its details are erased, so it can no longer be changed."),
    "leave.granted": translatable("This leave is granted. Take it back on the page Leave."),
    "seat.not-held": translatable("{person} no longer has {duty} on {day}. Choose again whose seat is meant."),
    "part.held": translatable("{person} keeps {duty}. If they were not there all that time, record an absence."),
    "part.outside": translatable("The times must lie within {duty}, and in that order."),
    "duty.over": translatable("{duty} on {day} is over. The scheduler can record who worked it."),
    "cancel.overtaken": translatable("That duty has begun since. Assign it by hand to whoever worked it."),
    "swap.part-not-held": translatable("{person} does not have {duty} on {day} for all of that time."),
    "swap.not-held": translatable("{person} no longer has {duty} on {day}."),
    "swap.held": translatable("{person} is on {duty} on {day} already. Choose someone else."),
    "swap.begun": translatable("{duty} on {day} has already begun. The office can record who took over when."),
    "swap.breaks-rule": translatable("The swap would break a rule. {breach}"),
    "pin.breaks-rule": translatable("That would break a rule. {breach}"),
    "call-out.overlaps": translatable("It overlaps another entry: {event}. Mend the times, or take that one back."),
    "call-out.to-come": translatable("{duty} is not over yet. Record a call-out afterwards."),
    "call-out.not-held": translatable("{person} did not have {duty}. If they did, assign it by hand first."),
    "undo.published": translatable("A roster has been published since. Take the entry back by itself."),
    "import.no-workplaces": translatable(
        "It has no workplaces for {period}. Upload it as the draft, plan again to have them filled, and publish that."
    ),
    "import.published": translatable("{period} is published, so it has no draft. Upload it as a published roster."),
    "import.to-fill": translatable("Planning again fills the workplaces of {period} round the pinned duties."),
    "accounts.questioned": translatable("The dates of an absence of {person} are questioned, and earn no credit yet."),
    "token.viewer": translatable("A link that is only to look belongs to nobody. Choose no person, or their own page."),
    "token.unknown": translatable("That is no longer on record. Open the page again."),
    "offer.unknown": translatable("That offer no longer stands."),
}
# Only the office looks a rule up by its name.
FOR_PHYSICIANS = FOR_PEOPLE | {
    "breach.personal": "{name}, {when}: {what}.",
    "breach.joint": "{when}: {what}.",
    "verdict.more": translatable("Other rules are in the way too."),
}


def wording_for(department: Department, person: str, today: date | None, *, is_office: bool) -> Wording:
    """In the language of the person, or with none in the department's."""
    return Wording(
        language_of(department, person, today), department, today, FOR_PEOPLE if is_office else FOR_PHYSICIANS
    )
