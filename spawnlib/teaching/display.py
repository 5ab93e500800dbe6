"""Output that looks the same in the HTML book, the PDF and JupyterLab.

IPython and matplotlib are imported on use, so that the command line does not pay for them.
"""

import io
import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from spawnlib.ledger import rounding_interval

WIDGET = "application/vnd.jupyter.widget-view+json"


def _escape(text: object) -> str:
    return re.sub(r"([\\`*_{}\[\]<>|$&~#])", r"\\\1", " ".join(str(text).split()))


def _markdown(text: str) -> None:
    from IPython.display import display

    display({"text/markdown": text}, raw=True)


def markdown_table(table: pd.DataFrame | pd.Series, digits: int | Mapping[Any, int] = 3) -> str:
    """A table in Markdown, with floats to `digits` places, which may be given by column."""
    frame = table.to_frame(table.name or "value") if isinstance(table, pd.Series) else table
    labelled = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)

    def cell(value: Any, column: Any) -> str:
        if pd.isna(value) or value == "":
            return "–"
        if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
            places = digits if isinstance(digits, int) else digits.get(column, 3)
            return f"{round(float(value), places) + 0.0:.{places}f}".replace("-", "−")
        return _escape(value)

    levels = [frame.index.get_level_values(i) for i in range(frame.index.nlevels * labelled)]
    columns = [[_escape(level.name or ""), ":--", *map(_escape, level)] for level in levels]
    for name, values in frame.items():
        align = "--:" if pd.api.types.is_numeric_dtype(values) else ":--"
        columns.append([_escape(name), align, *(cell(value, name) for value in values)])
    return "\n".join(f"| {' | '.join(row)} |" for row in zip(*columns))


def show(table: pd.DataFrame | pd.Series, digits: int | Mapping[Any, int] = 3) -> None:
    """Show a table, with floats to `digits` places: one number, or a number by column."""
    _markdown(markdown_table(table, digits))


def show_list(items: Iterable[tuple[str, str]]) -> None:
    """Show ``(heading, text)`` pairs as a list, for entries that are too long for a table."""
    _markdown("\n".join(f"- **{_escape(head)}** {_escape(text)}" for head, text in items))


def quoted(*claims: tuple[str, float]) -> None:
    """Assert that each number in the prose, given as ``(text, value)``, is its value rounded.

    >>> quoted(("0.28", 0.2774), ("19", 18.9))
    """
    wrong = []
    for text, value in claims:
        low, high = rounding_interval(text)
        if not low <= value <= high:
            wrong.append(f"the text says {text}, but it is {value:.6g}")
    if wrong:
        raise AssertionError("; ".join(wrong))


def explore(draw: Callable[..., Any], **sliders: tuple[float, float, float, float]) -> None:
    """Show the figure that `draw` returns, with a slider for each of its arguments.

    A slider is ``(start, lowest, highest, step)``. The output holds both the sliders and a
    picture at their starting values: JupyterLab shows the first, and the book the second.
    """
    import matplotlib.pyplot as plt
    from IPython.display import display

    def picture(values: Mapping[str, float]) -> bytes:
        figure, image = draw(**values), io.BytesIO()
        figure.savefig(image, format="png")
        plt.close(figure)
        return image.getvalue()

    still = picture({name: start for name, (start, *_) in sliders.items()})
    bundle: dict[str, Any] = {"image/png": still}
    try:
        import ipywidgets
    except ImportError:
        print("For sliders, install the workshop extra, which brings ipywidgets.")
    else:
        view = ipywidgets.Image(value=still, layout={"max_width": "100%", "width": "760px"})
        controls = {
            name: ipywidgets.FloatSlider(
                start,
                min=low,
                max=high,
                step=step,
                description=name.replace("_", " "),
                continuous_update=False,
                readout_format=".3g",
                style={"description_width": "11em"},
                layout={"width": "34em", "max_width": "100%"},
            )
            for name, (start, low, high, step) in sliders.items()
        }

        def redraw(_: object) -> None:
            view.value = picture({name: control.value for name, control in controls.items()})

        for control in controls.values():
            control.observe(redraw, "value")
        box = ipywidgets.VBox([*controls.values(), view])
        bundle[WIDGET] = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
    display(bundle, raw=True)
