"""Whose turn it is. No process is started here."""

from dataclasses import replace

from pages.jobs.board import Board
from pages.jobs.job import LANES, Job, State


def add(board, visitor, lane="search", asked=0.0):
    job = Job(object(), lane, b"", long=lane == "study", asked=asked)
    return board.join(visitor, job.key, job)


def start(board):
    if job := board.next_job():
        board.begin(job)
    return job


def test_visitors_are_taken_in_turn_however_much_one_asks():
    board = Board(9, 9)
    greedy = [add(board, "greedy", asked=moment) for moment in range(3)]
    late, later = add(board, "late", asked=10), add(board, "later", asked=11)
    assert [start(board) for _ in range(5)] == [greedy[0], late, later, *greedy[1:]]


def test_an_answer_goes_ahead_of_a_search_but_cannot_starve_it():
    board = Board(9, 9)
    old, search = add(board, "a", asked=0), add(board, "b", asked=10)
    answer = add(board, "c", "answer", asked=10.1)
    assert [start(board) for _ in range(3)] == [old, answer, search]


def test_long_jobs_leave_the_quick_places_free():
    board = Board(1, 6)
    for visitor in "abcdef":
        job = add(board, visitor)
        assert start(board) is job
        small = add(board, "quick")
        assert start(board) is None
        board.mark_long(job)
        assert start(board) is small
        board.end(small, State(small.key, 1))
    assert not any(job.displaced for job in board.running())


def test_with_no_long_place_left_the_visitor_with_most_waits():
    board = Board(1, 2)
    jobs = []
    for visitor in ("greedy", "greedy", "modest"):
        jobs.append(add(board, visitor))
        board.mark_long(start(board))
    assert [job.displaced for job in jobs] == [False, True, False]
    board.put_back(jobs[1])
    assert jobs[1].state.queued and start(board) is None
    board.end(jobs[2], State(jobs[2].key, 1))
    assert start(board) is jobs[1]


def test_studies_run_side_by_side_and_outlive_a_visit_to_another_page():
    board = Board(1, 10)
    studies = [add(board, visitor, "study") for visitor in "ab"]
    search = add(board, "a")
    board.keep_only("a", ())
    assert [start(board), start(board), start(board)] == [*studies, None]
    assert search.ended.is_set() and all(map(board.is_wanted, studies))
    add(board, "a", "study")
    assert [board.is_wanted(study) for study in studies] == [False, True]


def test_a_job_ends_once_its_visitor_has_been_gone_for_a_while(monkeypatch):
    monkeypatch.setitem(LANES, "search", replace(LANES["search"], grace=-1))
    board = Board(3, 3)
    search, study, returned = add(board, "a"), add(board, "a", "study"), add(board, "b")
    for visitor, present in (("a", False), ("b", False), ("b", True)):
        board.set_present(visitor, present)
    assert [board.is_wanted(job) for job in (search, study, returned)] == [False, True, True]


def test_an_awaited_job_outlives_a_rerun_but_not_its_visitor(monkeypatch):
    monkeypatch.setitem(LANES, "search", replace(LANES["search"], grace=-1))
    job = add(board := Board(1, 1), "a")
    job.awaited = True
    board.keep_only("a", ())
    assert board.is_wanted(job)
    board.set_present("a", False)
    assert start(board) is None and job.ended.is_set()


def test_only_two_uploads_are_read_at_once():
    board = Board(9, 9)
    uploads = [add(board, visitor, "upload") for visitor in "abc"]
    assert [start(board) for _ in uploads] == [*uploads[:2], None]


def test_after_a_long_job_a_visitors_next_starts_long_and_leaves_the_last_worker():
    board = Board(2, 2)
    add(board, "heavy")
    board.mark_long(start(board))
    follower, quick = add(board, "heavy"), add(board, "light", asked=1)
    assert board.next_job(last_worker=True) is quick
    board.begin(quick)
    assert board.next_job(last_worker=True) is None
    assert start(board) is follower and follower.long and not quick.long
    board.offer_long_place(quick)
    assert not quick.long and not any(job.displaced for job in board.running())


def test_a_study_does_not_slow_its_visitors_other_work():
    board = Board(2, 2)
    add(board, "a", "study")
    board.mark_long(start(board))
    answer = add(board, "a", "answer")
    assert start(board) is answer and not answer.long
