"""The tables. Times are stored and read in UTC. `changed_in` is the version that last wrote a row."""

from datetime import date, datetime

from sqlmodel import Field, SQLModel


class VersionRow(SQLModel, table=True):
    """A change, with its time, author and cause."""

    __tablename__ = "version"
    number: int = Field(primary_key=True)
    at: datetime
    kind: str  # events, undo, extension, edit, draft, publish, import, restore or erasure
    author: str
    cause: str
    data: bytes = b""  # the cause as a message


class FileRow(SQLModel, table=True):
    """The compressed content of the settings or of a table, stored once however many revisions share it."""

    __tablename__ = "file"
    digest: str = Field(primary_key=True)
    data: bytes
    changed_in: int = Field(index=True)


class EditionRow(SQLModel, table=True):
    """A configuration revision: the settings and tables as they stood from `day` on."""

    __tablename__ = "edition"
    number: int = Field(primary_key=True)
    day: date
    files: str  # JSON: the digest of each file, by name
    leavers: str  # JSON: people who are in old rosters, and no longer in the table of people
    lineage: str = Field(default="", index=True)  # JSON: what it adds to the lineage; empty until that is worked out
    changed_in: int = Field(index=True)


class SnapshotRow(SQLModel, table=True):
    """One period's roster as one version left it. Never changed."""

    __tablename__ = "snapshot"
    version: int = Field(primary_key=True)
    first: date = Field(primary_key=True)
    last: date
    published: bool
    data: bytes


class PeriodRow(SQLModel, table=True):
    """Where a period that has a roster stands now. `PeriodState` says what the columns mean."""

    __tablename__ = "period"
    first: date = Field(primary_key=True)
    last: date
    state: str
    version: int
    made_in: int
    editions: str  # JSON
    edited: bool
    without: str  # JSON
    basis: str
    concerned_in: int
    changed_in: int = Field(index=True)


class DerivedRow(SQLModel, table=True):
    """Something computed for a period, which is good only while `fingerprint` is that of what it came from."""

    __tablename__ = "derived"
    kind: str = Field(primary_key=True)
    first: date = Field(primary_key=True)
    fingerprint: str
    data: bytes


class EventRow(SQLModel, table=True):
    """An event on record."""

    __tablename__ = "event"
    number: int = Field(primary_key=True)
    id: str = Field(unique=True, index=True)
    type: str
    person: str = Field(index=True)
    told: str  # JSON: the event as it was told, with its note
    told_at: datetime
    version: int = Field(index=True)
    start: datetime
    end: datetime = Field(index=True)
    open_ended: bool = Field(index=True)
    planned_from: date
    cancelled_by: str
    incident: str = Field(default="", index=True)
    replaces: str = ""  # not in `told`, which an earlier release must be able to read after a rollback
    kind: str = ""  # nor these four
    request: str = ""
    listed: str = ""
    list_id: str = ""
    amended: str = ""  # JSON
    doubted: str = ""  # JSON
    erased: str = ""  # JSON: what the figures still need of it; empty while it has its kind
    changed_in: int = Field(index=True)


class KeptTotalRow(SQLModel, table=True):
    """A sum that erased absences leave behind. `KeptTotal` says what the columns mean."""

    __tablename__ = "kept_total"
    number: int = Field(primary_key=True)
    person: str
    first: date
    what: str
    kind: str
    amount: float
    changed_in: int = Field(index=True)


class ChangeRow(SQLModel, table=True):
    """A seat that changed hands in a version."""

    __tablename__ = "change"
    version: int = Field(primary_key=True)
    position: int = Field(primary_key=True)
    day: date = Field(index=True)
    duty: str
    before: str
    after: str
    published: bool
    short_notice: bool
    events: str  # JSON: the ids of the events behind it
    lost_to: str  # the id of the illness that took it from `before`
    timelines: str = ""  # JSON: before and after, and whether it had begun


class ProposalRow(SQLModel, table=True):
    """A repair that was put to the scheduler."""

    __tablename__ = "proposal"
    number: int = Field(primary_key=True)
    at: datetime
    state: str = Field(index=True)  # waiting, approved, rejected or outdated
    content: str  # JSON: the repair, and what it was for
    data: bytes = b""  # its cause as a message
    holds_edit: bool = Field(default=False, index=True)  # it is about an edit that is in the folder, and does not count
    changed_in: int = Field(index=True)


class ClaimRow(SQLModel, table=True):
    """A file from the inbox that has been dealt with."""

    __tablename__ = "claim"
    name: str = Field(primary_key=True)
    at: datetime
    receipt: str  # JSON
    data: bytes = b""  # its text as a message
    changed_in: int = Field(index=True)


class OfferRow(SQLModel, table=True):
    """A duty that is to change hands once someone says yes.

    With no partner it is in the pool. With no person, the partner is to have an open seat if the scheduler allows it.
    """

    __tablename__ = "offer"
    number: int | None = Field(default=None, primary_key=True)
    at: datetime
    day: date = Field(index=True)
    duty: str
    person: str
    partner: str
    partner_day: date | None = None
    partner_duty: str = ""
    state: str = "waiting"  # or agreed, for the scheduler; then accepted, declined, refused, withdrawn or lapsed
    pooled: bool = False


class NoticeRow(SQLModel, table=True):
    """A notice in the outbox."""

    __tablename__ = "outbox"
    id: int | None = Field(default=None, primary_key=True)
    at: datetime
    kind: str  # change, alert or reminder
    person: str = ""  # empty for the scheduler
    subject: str
    body: str
    key: str | None = Field(default=None, unique=True, index=True)  # a notice with a key is raised once
    state: str = Field(default="waiting", index=True)  # then sent or dropped
    attempts: int = 0
    next_try: datetime | None = None
    delivered: str = ""  # the recipients who have it already, and how it went with the others
    error: str = ""
    data: bytes = b""  # the subject and the body as messages


class JobRunRow(SQLModel, table=True):
    """A step of the nightly job, as it went on one date."""

    __tablename__ = "job_run"
    job: str = Field(primary_key=True)
    day: date = Field(primary_key=True)
    at: datetime
    ok: bool = True
    detail: str = ""


class TokenRow(SQLModel, table=True):
    """A sign-in link for the web page, by the hash of its secret."""

    __tablename__ = "token"
    id: int | None = Field(default=None, primary_key=True)
    hash: str = Field(unique=True, index=True)
    role: str
    person: str = ""
    label: str = ""
    issued_at: datetime
    revoked_at: datetime | None = None
    version: int = 0  # the latest when it was issued, which tells what `person` meant


class AnswerLinkRow(SQLModel, table=True):
    """A link in a notice, by the hash of its secret. It lets one person confirm or decline one duty."""

    __tablename__ = "answer_link"
    hash: str = Field(primary_key=True)
    day: date = Field(index=True)
    duty: str
    person: str
    version: int  # the latest when it was made, which tells what the names meant
