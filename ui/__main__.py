"""`python -m larviz_ui`, the same as the `larviz` command."""

from .cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
