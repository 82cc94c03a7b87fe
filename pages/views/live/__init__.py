"""The page that needs no dashboard: as one file, in a course page, or on a projector."""
