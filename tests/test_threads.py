"""One request must never wait for the results of another."""

import threading

from lvapp.core.equilibria import find as module
from lvapp.exports.record import analysis_record
from tests.harness.cases import analyse

PATIENCE = 120
LINKS = ("model=custom&equations=x'=y;y'=(1-x^2)y-x&start=1,1", "start=10,10", "model=logistic")


def started(work):
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread


def test_an_analysis_ends_while_another_is_in_the_middle_of_its_own(monkeypatch):
    inside, done, system_of = threading.Event(), threading.Event(), module.system_of

    def held_up(model, values):
        if model.signed:
            inside.set()
            done.wait(2 * PATIENCE)
        return system_of(model, values)

    monkeypatch.setattr(module, "system_of", held_up)
    unseen = "model=custom&equations=x'=y;y'=-x-0.123456y^3"  # or a cache might have its system
    slow = started(analyse(unseen).pinned)
    assert inside.wait(PATIENCE)
    quick = started(analyse(LINKS[1]).pinned)
    quick.join(PATIENCE)
    stuck = quick.is_alive()
    done.set()
    slow.join(PATIENCE)
    assert not stuck


def test_threads_get_the_answers_that_one_thread_gets():
    alone = [analysis_record(analyse(link).scenario) for link in LINKS]
    found = {}

    def work(i):
        found[i] = analysis_record(analyse(LINKS[i % 3]).scenario)

    for thread in [started(lambda i=i: work(i)) for i in range(9)]:
        thread.join(PATIENCE)
    assert found == {i: alone[i % 3] for i in range(9)}
