"""What a rule's script has to work with, and how its faults reach the user."""

import gc
import json
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from headrace.errors import HeadraceError, explain_os_error
from headrace.study.model import Study
from headrace.workflow.folders import Folders, join_run

# Marks on a job's standard error, by which the command line finds what to show.
FAILURE, PROGRESS = "headrace error", "headrace: "


class Job:
    """One job's settings, inputs and output."""

    def __init__(self, snakemake: Any) -> None:
        self.inputs, self.wildcards, self.context = (
            snakemake.input,
            snakemake.wildcards,
            snakemake.config["context"],
        )
        self.output, self.log = Path(snakemake.output[0]), Path(snakemake.log[0])
        self.settings: dict[str, Any] = json.loads(snakemake.params.get("settings", "{}"))
        self.folders = Folders(**{name: Path(path) for name, path in self.context["folders"].items()})

    @cached_property
    def study(self) -> Study:
        """The part of the study that this job uses; every other key has its default."""
        return Study.model_validate(self.settings["study"])

    def paths(self, *names: str) -> list[str]:
        """The paths of the named inputs."""
        groups = (self.inputs.get(name, []) for name in names)
        return [path for group in groups for path in ([group] if isinstance(group, str) else group)]

    def say(self, text: str) -> None:
        """Tell the user, and the log."""
        print(PROGRESS + text, file=sys.stderr, flush=True)
        self.record(text)

    def record(self, text: str) -> None:
        with suppress(OSError), self.log.open("a", encoding="utf-8") as stream:
            print(text, file=stream)


@contextmanager
def running(snakemake: Any) -> Iterator[Job]:
    """Run a script's body. A fault ends it with a short message; the traceback goes to the log alone."""
    gc.set_threshold(100_000)  # jobs make many objects and few cycles
    job = Job(snakemake)
    try:
        join_run(job.folders.work, job.context["token"])
        yield job
        job.record(f"Wrote {job.output}")
        gc.freeze()  # spares the interpreter a long sweep of its memory at exit
        return
    except HeadraceError as error:
        message, status = str(error), error.exit_status
    except OSError as error:
        message, status = explain_os_error(error), 1
    except Exception as error:
        job.record(traceback.format_exc())
        message, status = (
            f"A fault in Headrace itself: {error!r}. Please report it with {job.log.absolute()}.",
            1,
        )
    message = "\n".join(f"{FAILURE} {status}: {line}" for line in message.splitlines())
    job.record(message)
    print(message, file=sys.stderr)
    raise SystemExit(status)
