"""`python -m headrace` is the `headrace` command."""

from headrace.cli.commands import main

main()
