"""Questions that take many evaluations or plans: frontiers, uncertainty and a report's study."""
