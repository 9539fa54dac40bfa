"""Beside the text of each cause, receipt and notice, the messages that it was made of."""

import sqlalchemy as sa
from alembic import op

revision = "r0002"
down_revision = "r0001"


def upgrade() -> None:
    for table in ("version", "proposal", "claim", "outbox"):
        op.add_column(table, sa.Column("data", sa.LargeBinary, nullable=False, server_default=sa.text("x''")))
