"""The evidence pack: one ZIP from which a report can be calculated again with no database."""
