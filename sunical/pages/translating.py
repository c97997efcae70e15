"""Spares Jinja the work that is the same for every page: translating and escaping its words."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import cast

import markupsafe
from jinja2 import nodes
from jinja2.compiler import CodeGenerator, Frame
from jinja2.visitor import NodeTransformer


class TranslatingGenerator(CodeGenerator):
    """For an environment that has one language's `say` as its global `_`."""

    def visit_Template(self, node: nodes.Template, frame: Frame | None = None) -> None:
        say = cast(Callable[..., str], self.environment.globals["_"])
        _Translator(say).visit(node).set_environment(self.environment)
        super().visit_Template(node, frame)
        self.writeline(f"from {__name__} import escape")  # In place of Jinja's own import.


def escape(value: object) -> str:
    """What `markupsafe.escape` would write into a page, in a third of the time."""
    if type(value) is str or type(value) is int:
        return _escaped(value)
    return value if type(value) is markupsafe.Markup else markupsafe.escape(value)


_escaped = lru_cache(maxsize=512)(markupsafe.escape)


class _Translator(NodeTransformer):
    def __init__(self, say: Callable[..., str]) -> None:
        self._say = say

    def visit_Call(self, call: nodes.Call) -> nodes.Node:
        """`_("Today")` becomes `"Heute"`. A call that holds a variable is left as it is."""
        if call.node == nodes.Name("_", "load") and not (call.dyn_args or call.dyn_kwargs):
            with suppress(nodes.Impossible):
                arguments = [argument.as_const() for argument in call.args]
                fields = dict(field.as_const() for field in call.kwargs)
                return nodes.Const(self._say(*arguments, **fields), lineno=call.lineno)
        return self.generic_visit(call)
