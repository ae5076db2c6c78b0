"""How the plant runs now, from a few days' readings. It needs no Django, and claims nothing."""
