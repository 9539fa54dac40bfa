"""Incidents and corrections of events, and the timelines of seats that changed. Older rows have none, and need none."""

import sqlalchemy as sa
from alembic import op

revision = "r0003"
down_revision = "r0002"


def upgrade() -> None:
    for table, columns in {"event": ("incident", "replaces", "amended", "doubted"), "change": ("timelines",)}.items():
        for column in columns:
            op.add_column(table, sa.Column(column, sa.String, nullable=False, server_default=""))
    op.create_index("ix_event_incident", "event", ["incident"])
