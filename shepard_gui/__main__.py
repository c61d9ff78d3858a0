"""`python -m shepard_gui` is the command line."""

from .cli import main

main()
