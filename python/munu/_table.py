"""A run as a table, with a row for each state and only what has changed in it."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator, Mapping, Sequence

from ._values import Array, BitVector, Constructed, Value

ELEMENT = re.compile(r"@(.*)_(\d+)")
# What lies deeper within a value is left out.
DEEPEST = 20


def text_of(value: Value, depth: int = 0) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, BitVector):
        return str(value.value)
    if not isinstance(value, (Array, Constructed)):
        return str(value)
    if depth > DEEPEST:
        return "…"
    if isinstance(value, Array):
        cells = [f"{text_of(index, depth + 1)}: {text_of(own, depth + 1)}" for index, own in value.cells]
        return f"[{', '.join([*cells, f'else {text_of(value.default, depth + 1)}'])}]"
    if not value.fields:
        return ELEMENT.sub(r"\1\2", value.constructor)
    return f"{value.constructor}({', '.join(text_of(field, depth + 1) for field in value.fields)})"


def assignments(values: Mapping[str, Value]) -> str:
    return ", ".join(f"{own} = {text_of(value)}" for own, value in values.items())


def columns(title: str, values: Sequence[Value], sizes: Mapping[str, int]) -> Iterator[list[str]]:
    """An array has one for each cell that it ever lists, and one for the rest."""
    arrays = [value for value in values if isinstance(value, Array)]
    if len(arrays) < len(values) or not arrays:
        texts = [text_of(value) for value in values]
        yield [title, *("" if text == earlier else text for earlier, text in zip([None, *texts], texts))]
        return
    indices: list[Value] = list(dict.fromkeys(index for array in arrays for index, _ in array.cells))
    element = ELEMENT.fullmatch(indices[0].constructor) if indices and isinstance(indices[0], Constructed) else None
    size = sizes.get(element[1]) if element else None
    if element and size:
        indices = [Constructed(f"@{element[1]}_{number}") for number in range(size)]
    for index in indices:
        yield from columns(f"{title}[{text_of(index)}]", [array[index] for array in arrays], sizes)
    if not size:
        yield from columns(f"{title}[…]", [array.default for array in arrays], sizes)


def as_text(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in rows)


def as_html(rows: Sequence[Sequence[str]]) -> str:
    def line(tag: str, row: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in row)}</tr>"

    return f"<table>{line('th', rows[0])}{''.join(line('td', row) for row in rows[1:])}</table>"
