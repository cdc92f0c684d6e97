"""Commands, progress and messages. The other packages are wired together here."""
