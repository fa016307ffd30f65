"""`python -m krho`."""

import sys

from krho.cli import main

sys.exit(main())
