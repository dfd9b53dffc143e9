"""`python -m gvsp_server` is the `gvsp-server` command."""

import sys

from gvsp_server.cli import main

sys.exit(main())
