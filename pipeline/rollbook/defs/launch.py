"""Run the steps of a refresh in this process: as a Dagster run where its record can be seen, else one after another."""

from dataclasses import replace

from rollbook.defs.instance import is_watched
from rollbook.runner import steps
from rollbook.runner.options import Summary
from rollbook.runner.publishing import in_words, publish_tables
from rollbook.runner.session import Session
from rollbook.runner.staging import Readers


def launch(session: Session, readers: Readers, *, verbose: bool) -> Summary:
    if verbose or is_watched(session.project):
        from rollbook.defs.recorded import run_job

        return run_job(session, readers, verbose=verbose)
    with in_words(session.project):
        steps.check_inputs(session)
        read = readers.read()
        staged = steps.stage(session, read).sound()
        reconciled = steps.reconcile_tables(session, staged).sound()
        calculated = steps.calculate_tables(session, staged, reconciled).sound()
        return replace(publish_tables(session, reconciled, calculated), documents_read=read.anew)
