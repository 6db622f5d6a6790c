"""`python -m mpkpc` is the `mpkpc` command."""

import sys

from mpkpc.cli import main

sys.exit(main())
