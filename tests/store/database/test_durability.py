"""What lets the last commit outlast a power cut."""

from contextlib import closing

from store.database import Database


def test_the_journals_deletion_is_synced_too(tmp_path):
    with closing(Database(tmp_path)) as database, database.writing() as session:
        asked = [
            session.connection().exec_driver_sql(f"PRAGMA {name}").scalar() for name in ("journal_mode", "synchronous")
        ]
    assert asked == ["delete", 3]  # EXTRA
