"""`python -m simplexlab` is the same program as `simplexlab`."""

from simplexlab.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
