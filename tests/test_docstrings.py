"""The examples in the docstrings of the public names run, and print what they show."""

import doctest
from contextlib import chdir

import pytest
from support.running import ROOT

import pmmwm_bench


@pytest.mark.parametrize("name", ["solve", "read", "generate", "Instance", "Result"])
def test_the_example_runs(name):
    names = {public: getattr(pmmwm_bench, public) for public in pmmwm_bench.__all__}
    example = doctest.DocTestParser().get_doctest(names[name].__doc__, names, name, None, 0)
    with chdir(ROOT):
        failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed
