"""What receipts, notices and reports say, as messages. A door puts them into words for its reader."""
