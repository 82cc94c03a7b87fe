"""The document that a user edits, and its two saved forms: the file and the link."""
