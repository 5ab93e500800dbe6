"""The check of accessibility itself, on a page that is still moving. Run by `make browser`."""

import pytest

pytestmark = pytest.mark.browser
FADING = """<!doctype html><html lang="en"><title>A cell that is unfolding</title><style>
@keyframes fade {{ from {{ opacity: 0 }} }}
p {{ color: {colour}; animation: fade 1s linear -{seconds}s paused }}
</style><p>import</p>"""


@pytest.mark.parametrize("seconds", [0, 0.2], ids=["unseen", "faint"])
@pytest.mark.parametrize(("colour", "expected"), [("black", []), ("silver", ["color-contrast"])])
def test_text_that_fades_in_is_judged_as_it_will_end(
    page, accessibility_faults, seconds, colour, expected
):
    page.set_content(FADING.format(colour=colour, seconds=seconds))
    assert [rule for rule, *_ in accessibility_faults(page)] == expected
