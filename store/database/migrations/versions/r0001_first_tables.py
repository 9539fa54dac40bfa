"""The first tables."""

import sqlalchemy as sa
from alembic import op

revision = "r0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "version",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("kind", sa.String, nullable=False),
        sa.Column("author", sa.String, nullable=False),
        sa.Column("cause", sa.String, nullable=False),
    )
    op.create_table(
        "file",
        sa.Column("digest", sa.String, primary_key=True),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.Column("changed_in", sa.Integer, nullable=False, index=True),
    )
    op.create_table(
        "edition",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("files", sa.String, nullable=False),
        sa.Column("leavers", sa.String, nullable=False),
        sa.Column("changed_in", sa.Integer, nullable=False, index=True),
    )
    op.create_table(
        "snapshot",
        sa.Column("version", sa.Integer, primary_key=True),
        sa.Column("first", sa.Date, primary_key=True),
        sa.Column("last", sa.Date, nullable=False),
        sa.Column("published", sa.Boolean, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "period",
        sa.Column("first", sa.Date, primary_key=True),
        sa.Column("last", sa.Date, nullable=False),
        sa.Column("state", sa.String, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("made_in", sa.Integer, nullable=False),
        sa.Column("editions", sa.String, nullable=False),
        sa.Column("edited", sa.Boolean, nullable=False),
        sa.Column("without", sa.String, nullable=False),
        sa.Column("basis", sa.String, nullable=False),
        sa.Column("concerned_in", sa.Integer, nullable=False),
        sa.Column("changed_in", sa.Integer, nullable=False, index=True),
    )
    op.create_table(
        "derived",
        sa.Column("kind", sa.String, primary_key=True),
        sa.Column("first", sa.Date, primary_key=True),
        sa.Column("fingerprint", sa.String, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "event",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("id", sa.String, nullable=False, index=True, unique=True),
        sa.Column("type", sa.String, nullable=False),
        sa.Column("person", sa.String, nullable=False, index=True),
        sa.Column("told", sa.String, nullable=False),
        sa.Column("told_at", sa.DateTime, nullable=False),
        sa.Column("version", sa.Integer, nullable=False, index=True),
        sa.Column("start", sa.DateTime, nullable=False),
        sa.Column("end", sa.DateTime, nullable=False, index=True),
        sa.Column("open_ended", sa.Boolean, nullable=False, index=True),
        sa.Column("planned_from", sa.Date, nullable=False),
        sa.Column("cancelled_by", sa.String, nullable=False),
        sa.Column("changed_in", sa.Integer, nullable=False, index=True),
    )
    op.create_table(
        "change",
        sa.Column("version", sa.Integer, primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("day", sa.Date, nullable=False, index=True),
        sa.Column("duty", sa.String, nullable=False),
        sa.Column("before", sa.String, nullable=False),
        sa.Column("after", sa.String, nullable=False),
        sa.Column("published", sa.Boolean, nullable=False),
        sa.Column("short_notice", sa.Boolean, nullable=False),
        sa.Column("events", sa.String, nullable=False),
        sa.Column("lost_to", sa.String, nullable=False),
    )
    op.create_table(
        "proposal",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("state", sa.String, nullable=False, index=True),
        sa.Column("content", sa.String, nullable=False),
        sa.Column("changed_in", sa.Integer, nullable=False, index=True),
    )
    op.create_table(
        "claim",
        sa.Column("name", sa.String, primary_key=True),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("receipt", sa.String, nullable=False),
        sa.Column("changed_in", sa.Integer, nullable=False, index=True),
    )
    op.create_table(
        "offer",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("day", sa.Date, nullable=False, index=True),
        sa.Column("duty", sa.String, nullable=False),
        sa.Column("person", sa.String, nullable=False),
        sa.Column("partner", sa.String, nullable=False),
        sa.Column("partner_day", sa.Date),
        sa.Column("partner_duty", sa.String, nullable=False),
        sa.Column("state", sa.String, nullable=False),
    )
    op.create_table(
        "outbox",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("kind", sa.String, nullable=False),
        sa.Column("person", sa.String, nullable=False),
        sa.Column("subject", sa.String, nullable=False),
        sa.Column("body", sa.String, nullable=False),
        sa.Column("key", sa.String, index=True, unique=True),
        sa.Column("state", sa.String, nullable=False, index=True),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("next_try", sa.DateTime),
        sa.Column("delivered", sa.String, nullable=False),
        sa.Column("error", sa.String, nullable=False),
    )
    op.create_table(
        "job_run",
        sa.Column("job", sa.String, primary_key=True),
        sa.Column("day", sa.Date, primary_key=True),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("ok", sa.Boolean, nullable=False),
        sa.Column("detail", sa.String, nullable=False),
    )
    op.create_table(
        "token",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("hash", sa.String, nullable=False, index=True, unique=True),
        sa.Column("role", sa.String, nullable=False),
        sa.Column("person", sa.String, nullable=False),
        sa.Column("label", sa.String, nullable=False),
        sa.Column("issued_at", sa.DateTime, nullable=False),
        sa.Column("revoked_at", sa.DateTime),
    )
