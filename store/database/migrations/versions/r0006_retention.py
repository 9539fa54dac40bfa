"""What the figures still need of absences whose kind is erased."""

import sqlalchemy as sa
from alembic import op

revision = "r0006"
down_revision = "r0005"


def upgrade() -> None:
    op.add_column("event", sa.Column("erased", sa.String, nullable=False, server_default=""))
    op.create_table(
        "kept_total",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("person", sa.String, nullable=False),
        sa.Column("first", sa.Date, nullable=False),
        sa.Column("what", sa.String, nullable=False),
        sa.Column("kind", sa.String, nullable=False),
        sa.Column("amount", sa.Float, nullable=False),
        sa.Column("changed_in", sa.Integer, nullable=False, index=True),
    )
