"""Parsing a file once, in a process of its own, into files that are kept. No Django."""
