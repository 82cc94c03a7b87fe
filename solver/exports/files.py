"""Former home of these names."""

from solver.exports.graphml_writer import results_graphml
from solver.exports.matlab_writer import results_matlab
from solver.exports.node_results import node_columns
from solver.exports.snippet import snippet
from solver.exports.spreadsheets import as_csv, gaps_csv, results_csv, study_csv
from solver.exports.summary import summary

__all__ = [
    "as_csv",
    "gaps_csv",
    "node_columns",
    "results_csv",
    "results_graphml",
    "results_matlab",
    "snippet",
    "study_csv",
    "summary",
]
