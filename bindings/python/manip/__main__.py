"""`python -m manip` is the command `manip`."""

import sys

from manip._command.main import main

sys.exit(main())
