"""S-expressions as nested lists of tokens."""

from __future__ import annotations

import re
from typing import Any

# A token, or a list of these. Replies are taken apart by position, which no type describes.
Sexpr = Any

TOKEN = re.compile(r';[^\n]*|"(?:[^"]|"")*"|\|[^|]*\||[^\s()";|]+|\S')


def parse(text: str) -> list[Sexpr]:
    """Raises ValueError if the text is not whole, since munu would wait for the rest."""
    open_lists: list[list[Sexpr]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            open_lists.append([])
        elif token in ('"', "|") or token == ")" and len(open_lists) == 1:
            raise ValueError(f"the text has an unmatched {token}")
        elif token == ")":
            closed = open_lists.pop()
            open_lists[-1].append(closed)
        elif not token.startswith(";"):
            open_lists[-1].append(token)
    if len(open_lists) > 1:
        raise ValueError("the text has an unmatched (")
    return open_lists[0]


def show(expr: Sexpr) -> str:
    pieces: list[str] = []
    pending = [expr]
    while pending:
        item = pending.pop()
        if pieces and pieces[-1] != "(" and item != ")":
            pieces.append(" ")
        if isinstance(item, str):
            pieces.append(item)
        else:
            pieces.append("(")
            pending += [")", *reversed(item)]
    return "".join(pieces)


def name(expr: Sexpr) -> str:
    """Without its bars."""
    return show(expr).strip("|")


def symbol(text: str) -> str:
    if "|" in text:
        raise ValueError(f"SMT-LIB cannot write the name {text}, which holds a |")
    return f"|{text}|"


def attribute(expr: Sexpr, keyword: str) -> Sexpr:
    return expr[expr.index(keyword) + 1] if keyword in expr else None
