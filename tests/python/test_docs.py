import doctest
import re

import pytest

import arbopt


@pytest.mark.parametrize("page", ["docs/tutorial.md", "docs/python.md"])
def test_each_block_prints_the_text_after_it(root, page, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    text = (root / page).read_text()
    blocks = re.findall(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", text, re.DOTALL)
    assert blocks
    names = {}
    for code, printed in blocks:
        exec(compile(code, page, "exec"), names)
        assert capsys.readouterr().out == printed


def test_the_docstring():
    outcome = doctest.testmod(arbopt)
    assert outcome.attempted
    assert not outcome.failed


def test_the_cpp_example_is_the_tested_one(root):
    assert (root / "tests/package/shifts.cpp").read_text() in (root / "docs/cpp.md").read_text()
