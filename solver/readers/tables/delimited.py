"""Text in rows and columns, which no other format recognised."""

from solver.model.errors import FormatError
from solver.readers.draft import Draft
from solver.readers.options import Log
from solver.readers.source import Source
from solver.readers.tables.cells import split_text
from solver.readers.tables.matrix_table import read_table
from solver.readers.tables.node_table import is_node_table


def read_delimited(source: Source, log: Log) -> Draft:
    table = split_text(source.text)
    if is_node_table(table):
        raise FormatError(
            "This is a table of nodes. Open the graph, then add it as the node table."
        )
    return read_table(table, log)
