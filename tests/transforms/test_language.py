import pytest

import treetools as tt
from treetools import Pipeline, Tree


def mirror(tree):
    return tree.replace(children=tree.children[::-1])


def test_text_reads_like_the_python():
    steps = tt.Clean() | tt.AnnotateParent(3, tags=True) | tt.Binarize("left", 1) | tt.Lexicalize()
    text = "clean|parent(3, tags=True) | binarise(direction='left', horizontal=1) | lexicalise"
    assert Pipeline.parse(text) == steps == Pipeline.parse(str(steps))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("clean | binarze", r"<steps>:1:9: there is no step 'binarze'; did you mean 'binarize'"),
        ("binarize(horizontl=1)", "did you mean 'horizontal'"),
        ("binarize(horizontal=-1)", "horizontal must be 0 or more"),
        ("parent(0)", "vertical must be 1 or more"),
        ("clean(1)", "clean takes no arguments"),
        ("clean |", "expected a name, but found the end"),
        ("nowhere:function", "cannot load nowhere:function"),
    ],
)
def test_faults_are_explained(text, message):
    with pytest.raises(tt.StepError, match=message):
        Pipeline.parse(text)


def test_a_function_is_a_step():
    tree = Tree.parse("(S (A-X (N a)) (N b))")
    assert str((mirror | tt.Clean())(tree)) == "(S (N b) (A (N a)))"
    with pytest.raises(tt.StepError, match="must return a tree"):
        (tt.Clean() | repr)(tree)


def test_a_registered_step_is_named_in_text_and_undone_by_a_loaded_model(file):
    tt.register_step(mirror, undo=mirror)
    tt.estimate([Tree.parse("(S (A a) (B b))")], "mirror").save("model")
    assert str(tt.ViterbiParser(tt.Grammar.load("model")).parse(["b", "a"])) == "(S (A a) (B b))"


def test_a_users_module_gives_a_step_on_the_command_line(run, file):
    file("def shout(tree):\n    return tree.replace(label='LOUD')\n", "my_steps.py")
    assert run("convert", file("(S (N a))"), "-t", "my_steps:shout").out == "(LOUD (N a))\n"


def test_steps_are_refused_before_they_fill_the_stack():
    tree = Tree.parse("(S (N a))")
    assert list(Pipeline.parse(" | ".join(["binarize(head)"] * 200)).map([tree])) == [tree]
    with pytest.raises(tt.StepError, match="more than 200 steps"):
        Pipeline.parse(" | ".join(["clean"] * 2000))
