"""The kind of some leave and the request that it answers, the pool of duties, and the links in notices."""

import sqlalchemy as sa
from alembic import op

revision = "r0005"
down_revision = "r0004"


def upgrade() -> None:
    op.add_column("event", sa.Column("kind", sa.String, nullable=False, server_default=""))
    op.add_column("event", sa.Column("request", sa.String, nullable=False, server_default=""))
    op.add_column("offer", sa.Column("pooled", sa.Boolean, nullable=False, server_default="0"))
    op.create_table(
        "answer_link",
        sa.Column("hash", sa.String, primary_key=True),
        sa.Column("day", sa.Date, nullable=False, index=True),
        sa.Column("duty", sa.String, nullable=False),
        sa.Column("person", sa.String, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
    )
