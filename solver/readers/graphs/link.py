"""A link that Sensor Placement Lab made. It holds a whole scenario, so nothing is fetched."""

from solver.model.errors import FormatError
from solver.readers.options import Log
from solver.readers.source import Source
from solver.scenario import links
from solver.scenario.scenario import Scenario


def read_link(source: Source, log: Log) -> Scenario:
    return scenario_in(source.text)


def scenario_in(link: str) -> Scenario:
    token = links.parameter(link, "s")
    if token is None:
        raise FormatError(
            "This address holds no scenario, and nothing is downloaded. Give a link made with "
            "Share, or save the file and give its path."
        )
    if token == links.IN_FRAGMENT:
        raise FormatError("The link is cut short: the part after # is missing.")
    return links.scenario_of(token)
