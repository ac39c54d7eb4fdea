"""`python -m service` is the `sojourn` command. The supervisor starts its parts this way."""

from service.cli import main

raise SystemExit(main())
