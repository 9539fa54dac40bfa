"""The domain, the rules, scoring, fair shares and search. No files, database or clock."""
