"""From recordings to advice and episodes."""
