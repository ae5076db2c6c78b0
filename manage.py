#!/usr/bin/env python
"""Django's customary entry point. It is the `mrv` command under another name."""

from mrv_site.cli import main

if __name__ == "__main__":
    main()
