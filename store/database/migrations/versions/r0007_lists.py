"""Which row of a list of leave an event comes from."""

import sqlalchemy as sa
from alembic import op

revision = "r0007"
down_revision = "r0006"


def upgrade() -> None:
    for name in ("listed", "list_id"):
        op.add_column("event", sa.Column(name, sa.String, nullable=False, server_default=""))
