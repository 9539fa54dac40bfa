"""Works out the revision that an edit of the folder would become. Nothing is stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from sqlmodel import select

from daemon.state.reload import Configuration
from daemon.state.snapshot import Snapshot
from planner.domain.edits import Names, Renaming
from planner.model import Department
from planner.model.renaming import renamed
from replanner.editing.renames import new_names, refuse_stale_tables
from replanner.editing.superseding import lineage_after
from replanner.settling.edits import leavers
from store.config import inputs, wish_files
from store.config.inputs import Inputs
from store.database import Database
from store.database.configurations import ConfigRevision, digests_of
from store.database.tables import OfferRow


@dataclass(frozen=True)
class Edit:
    """The next revision, and all that goes with it."""

    configuration: Configuration
    files: Mapping[str, bytes]
    listed: Department  # as the files have it, with no leavers
    before: Snapshot | None = None  # with the old settings and tables, under the new names
    names: Names = field(default_factory=Names)
    offers: Sequence[OfferRow] = ()  # under the new names


def edit_of(stored: Snapshot, last: ConfigRevision, files: Mapping[str, bytes], new: Inputs) -> Edit:
    """`stored` has the revision `last`, and `new` is what the files say. Refuses renames that cannot be followed."""
    old, number = stored.department, last.number + 1
    if names := new_names(old, {person.id for person in last.leavers}, new.department, stored.today):
        lineage = old.lineage.after(Renaming(names, number, stored.next_version, wish_files.last_received(files)))
        old, new = replace(renamed(old, names), lineage=lineage), inputs.load(files, lineage.renamings)
    refuse_stale_tables(replace(old, lineage=stored.department.lineage), names, new.department)
    before, department = replace(stored, department=old), new.department
    published = max((one.period.last for one in stored.periods(published=True)), default=None)
    lineage = lineage_after(old, department, stored.now, published, number)
    today, gone = department.day_at(stored.now), leavers(before, department)
    configuration = Configuration.of(ConfigRevision(number, today, digests_of(files), gone, lineage), new)
    return Edit(configuration, files, department, before, names, _renamed_offers(stored.database, names))


def unrelated_edit(last: ConfigRevision | None, files: Mapping[str, bytes], new: Inputs, now: datetime) -> Edit:
    """The first revision, or one that follows a revision which can no longer be read."""
    revision = ConfigRevision(1, new.department.day_at(now), digests_of(files))
    if last:
        revision = replace(revision, number=last.number + 1, leavers=last.leavers, lineage=last.lineage)
    return Edit(Configuration.of(revision, new), files, new.department)


def _renamed_offers(database: Database, names: Names) -> list[OfferRow]:
    """They belong to no version, and so are rewritten."""
    if not names:
        return []
    offers = database.all(select(OfferRow))
    for offer in offers:
        offer.person, offer.partner = names.person(offer.person), names.person(offer.partner)
        offer.duty, offer.partner_duty = names.duty(offer.duty), names.duty(offer.partner_duty)
    return offers
