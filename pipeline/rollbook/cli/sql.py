"""`rollbook sql`."""

import sys

import click

from rollbook.cli.output import Format, formats, print_data, print_table
from rollbook.cli.terminal import printable
from rollbook.project.folder import Project
from rollbook.query.connection import connect
from rollbook.query.statement import run_query


@click.command()
@click.argument("query")
@formats
@click.pass_obj
def sql(project: Project, query: str, form: Format) -> None:
    """Run one read-only query on the warehouse.

    With - for QUERY it is read from standard input. SHOW TABLES lists the tables, and DESCRIBE their columns.
    """
    with connect(project) as connection:
        columns, rows = run_query(connection, sys.stdin.read() if query == "-" else query)
    if form == "text" and columns == ["explain_key", "explain_value"]:
        click.echo(printable("\n".join(str(plan) for _, plan in rows)))
    elif form == "text":
        print_table(columns, (["NULL" if value is None else value for value in row] for row in rows))
    else:
        print_data(form, columns, [dict(zip(columns, row, strict=True)) for row in rows])
