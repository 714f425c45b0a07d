"""Runs the `lvapp` command, for `python -m lvapp`."""

import sys

from lvapp.cli import main

sys.exit(main())
