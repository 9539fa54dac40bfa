"""What physicians do for themselves. Each use case is told who asks, and lets them touch only what is theirs."""
