"""What edits have replaced and renamed, the edit that waits for approval, and the version of each token."""

import json

import sqlalchemy as sa
from alembic import op

revision = "r0004"
down_revision = "r0003"


def upgrade() -> None:
    op.add_column("edition", sa.Column("lineage", sa.String, nullable=False, server_default=""))
    op.create_index("ix_edition_lineage", "edition", ["lineage"])
    op.add_column("token", sa.Column("version", sa.Integer, nullable=False, server_default="0"))
    op.add_column("proposal", sa.Column("holds_edit", sa.Boolean, nullable=False, server_default="0"))
    op.create_index("ix_proposal_holds_edit", "proposal", ["holds_edit"])
    defining = ("rosterd", "cover", "calendar", "duties", "teams")
    editions = op.get_bind().exec_driver_sql("SELECT files FROM edition").scalars()
    files = ({*json.loads(digests).items()} for digests in editions)
    if len({frozenset(one for one in each if one[0].lower().partition(".")[0] in defining) for each in files}) > 1:
        op.execute("DELETE FROM derived")  # it may have been worked out with an edit applied to the past
