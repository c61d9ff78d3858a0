"""Each method documents its parameters and its paper, and its example runs."""

import doctest

import pytest

from shepard_gui.methods.registry import METHODS
from shepard_gui.model.parameters import parameters_of


@pytest.mark.parametrize("method", METHODS.values(), ids=list(METHODS))
def test_the_docstring_is_complete_and_true(method):
    entries = [line.partition(" : ")[0] for line in method.__doc__.splitlines() if " : " in line]
    assert {name.strip() for entry in entries for name in entry.split(",")} == set(parameters_of(method))
    assert "References\n" in method.__doc__
    example = doctest.DocTestParser().get_doctest(method.__doc__, {}, method.name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed
