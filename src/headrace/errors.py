"""What goes wrong: errors that stop a command, and problems that are only reported."""

from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "info"]


class HeadraceError(Exception):
    """A fault that the user can mend. The message names the place and the cure; no traceback is shown."""


class InputError(HeadraceError):
    """A mistake in the study or in a file that it names."""


class ServiceError(HeadraceError):
    """A data service that stays down, or a download that is missing or damaged."""


class Problem(NamedTuple):
    """A row of problems.csv: `error` was left out, `warning` is doubted, `info` was repaired or assumed."""

    id: str
    severity: Severity
    message: str
