"""Makes the figures of the manual: a module for each page, and what those share."""
