"""What each event means. A handler takes the state and the event's record, and gives the state after it."""
