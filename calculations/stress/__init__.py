"""Applies one slip at a time to a sound plant, and finds those that pay with no check."""
