"""A visitor's move in the game. It stays out of the scenario, so a challenge's link hides it."""

from dataclasses import dataclass, replace

from pages.shell.results import question_key
from pages.shell.session import Session
from solver.analysis import game
from solver.scenario.edits import index_of


@dataclass(frozen=True)
class Move:
    question: object
    nodes: tuple[int, ...] = ()
    played: bool = False
    revealed: bool = False


def move_of(session: Session) -> Move:
    """A change to the network, the budgets or the side starts a new round."""
    fresh = Move(question_key(session.scenario))
    move: Move = session.memory.get("move", fresh)
    return move if move.question == fresh.question else fresh


def set_move(session: Session, move: Move) -> None:
    session.memory["move"], session.fault = move, None


def pick(session: Session, label: str) -> None:
    with session.attempt("pick"):
        move = move_of(session)
        nodes = game.with_pick(session.scenario, move.nodes, index_of(session.scenario, label))
        set_move(session, replace(move, nodes=nodes, played=False, revealed=False))
