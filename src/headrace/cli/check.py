"""`headrace check`: every mistake in a study and its files, without the network."""

from pathlib import Path

from headrace.errors import InputError, Problem
from headrace.sources.downloads.lock import read_lock
from headrace.stages.dams import read_dams
from headrace.stages.readings import Reader
from headrace.stages.site_ratings import build_rating
from headrace.stages.slips.unrun import slips_before_running
from headrace.stages.sources import Sources
from headrace.study.gages import Gage
from headrace.study.load import examine_study
from headrace.study.model import Study
from headrace.study.series import ROLES, FileSeries, RatingSource
from headrace.study.sites import SiteSpec
from headrace.workflow.folders import Folders
from headrace.workflow.wanted import series_request

_ANY_FLOW_CFS = 1000.0


def _file_problems(gages: list[Gage], sites: list[SiteSpec], study: Study | None) -> list[Problem]:
    reader = Reader(Sources())
    for gage in gages:
        if gage.file:
            reader.read("gage", gage.id, gage)
    for site in sites:
        for role in ROLES:
            source = getattr(site, role)
            if isinstance(source, FileSeries):
                reader.read(role, site.id, source)
            elif isinstance(source, RatingSource) and not series_request(source, role):
                try:
                    build_rating(source, _ANY_FLOW_CFS, reader.sources)
                except (InputError, ValueError) as reason:
                    reader.problems.append(Problem(site.id, "error", f"{role}: {reason}"))
    dams = None
    if study and study.inventory and study.inventory.file:
        try:
            dams = read_dams(study.inventory, reader.sources)
        except InputError as reason:
            reader.problems.append(Problem("inventory", "error", str(reason)))
    if study:
        whole = study.model_copy(update={"gages": gages, "sites": sites})
        reader.problems += slips_before_running(whole, dams, reader.records)
    return reader.problems


def check_study(path: Path) -> None:
    """Print what is doubtful, and raise InputError with all that is wrong."""
    found = examine_study(path)
    problems = [
        *found.notes,
        *_file_problems(found.gages, found.sites, found.study),
    ]
    mistakes = [
        *found.mistakes,
        *(f"{problem.id}: {problem.message}" for problem in problems if problem.severity == "error"),
    ]
    try:
        read_lock(Folders.choose(path, "", None, None).lock)
    except InputError as error:
        mistakes.append(str(error))
    for problem in problems:
        if problem.severity in ("warning", "doubt"):
            print(f"Warning: {problem.id}: {problem.message}")
    if mistakes:
        raise InputError("\n".join([f"{len(mistakes)} mistake{'s' * (len(mistakes) > 1)} found.", *mistakes]))
    counts = f"sites: {len(found.sites)}, gages: {len(found.gages)}"
    print(f"{path}: no mistakes in the study or its files ({counts}).")
