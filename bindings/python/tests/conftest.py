import pytest

from acmatch import Automaton

SEARCHES = {
    "find_all": Automaton.find_all,
    "find_distinct": Automaton.find_distinct,
    "contains": Automaton.contains,
    "count": Automaton.count,
    "count_each": Automaton.count_each,
    "mask": Automaton.mask,
    "replace": lambda automaton, text: automaton.replace(text, ""),
    "stream": lambda automaton, text: automaton.stream().feed(text),
}


@pytest.fixture(params=SEARCHES)
def search(request):
    """Each call that takes one text, as a function of an automaton and the text."""
    return SEARCHES[request.param]
