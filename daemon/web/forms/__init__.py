"""The fields that several pages share, read into dates and times."""
