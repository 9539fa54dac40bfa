"""What an edit of the settings and tables means, before it counts: who is renamed, what stays, what needs approval."""
