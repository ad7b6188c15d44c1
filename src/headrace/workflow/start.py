"""The first thing that the Snakefile does: load the study and take its working folder."""

import os
import shlex
import sys
from functools import cache
from pathlib import Path
from typing import Any

from headrace.errors import HeadraceError, InputError, explain_os_error
from headrace.layout import CONFIG
from headrace.study.load import Loaded, load_study
from headrace.workflow.folders import Folders, claim
from headrace.workflow.plan import Plan
from headrace.workflow.publish import read_provenance

DEFAULT_STUDY = CONFIG / "minnesota-1983.yaml"
_OPTIONS = ("study", "out", "store", "offline")


@cache
def load_once(path: Path) -> Loaded:
    """The command line and the Snakefile share a process, and so one reading of the study."""
    return load_study(path)


def _plan(workflow: Any) -> Plan:
    options, files = dict(workflow.config_settings.config), list(workflow.config_settings.configfiles)
    if strange := sorted(set(options) - set(_OPTIONS)):
        raise InputError(f"--config takes {', '.join(_OPTIONS)}. Put {strange[0]} in the study file.")
    if len(files) > 1:
        raise InputError("Give one --configfile: a study is one file.")
    # Snakemake's own reading of the file is not used: it takes 05331000 for an octal number.
    loaded = load_once(Path(options.get("study") or (files[0] if files else DEFAULT_STUDY)))
    folders = Folders.choose(loaded.path, loaded.study.name, options.get("out"), options.get("store"))
    if workflow.overwrite_workdir and Path.cwd() != folders.work:
        raise InputError("Choose the results folder with --config out=DIR, not --directory.")
    plan = Plan(loaded, folders, str(options.get("offline")).lower() in ("true", "1", "yes"))
    if workflow.is_main_process:
        read_provenance(folders.out)
        claim(folders.work)
    plan.check()
    return plan


def start(workflow: Any, config: dict[str, Any]) -> Plan:
    """The plan of the study named to Snakemake. Replaces `config` by what every job needs to know."""
    try:
        plan = _plan(workflow)
    except HeadraceError as error:
        raise SystemExit(str(error)) from None
    except OSError as error:
        raise SystemExit(explain_os_error(error)) from None
    for name in ("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"):
        os.environ.setdefault(name, str(32 * 2**20))  # jobs reuse their arrays' memory instead of asking anew
    config.clear()
    config["context"] = plan.context
    if not sys.executable.startswith("'"):
        sys.executable = shlex.quote(sys.executable)  # Snakemake puts it into shell commands as it is
    return plan
