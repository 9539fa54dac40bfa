"""Tokens for the web page, and the links in notices. Only their hashes are kept."""

from datetime import date, datetime

from sqlmodel import col, delete, select

from store.database.connection import Database
from store.database.tables import AnswerLinkRow, TokenRow


def add(database: Database, row: TokenRow) -> TokenRow:
    with database.writing() as session:
        session.add(row)
    return row


def every(database: Database) -> list[TokenRow]:
    return database.all(select(TokenRow).order_by(col(TokenRow.id)))


def with_hash(database: Database, digest: str) -> TokenRow | None:
    return database.first(select(TokenRow).where(TokenRow.hash == digest))


def with_id(database: Database, number: int) -> TokenRow | None:
    with database.reading() as session:
        return session.get(TokenRow, number)


def revoke(database: Database, number: int, at: datetime) -> TokenRow:
    """A token that is revoked already keeps the time of its first revocation."""
    with database.writing() as session:
        row = session.get_one(TokenRow, number)
        row.revoked_at = row.revoked_at or at
    return row


def add_link(database: Database, row: AnswerLinkRow, *, forget_before: date) -> None:
    with database.writing() as session:
        session.connection().execute(delete(AnswerLinkRow).where(col(AnswerLinkRow.day) < forget_before))
        session.add(row)


def link_with_hash(database: Database, digest: str) -> AnswerLinkRow | None:
    return database.first(select(AnswerLinkRow).where(AnswerLinkRow.hash == digest))
