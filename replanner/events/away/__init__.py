"""The events about being away: absences, their corrections, doubtful dates, and requests for leave."""
