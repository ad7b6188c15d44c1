"""Downloads: what to ask for, the store that keeps it and the lock that names it."""
