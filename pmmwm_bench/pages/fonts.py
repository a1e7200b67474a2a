"""Fonts for names in scripts that matplotlib's own font lacks."""

from collections.abc import Iterable
from contextlib import suppress

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

USUAL = "DejaVu Sans"


def families_for(texts: Iterable[str]) -> tuple[list[str], set[str]]:
    """Return the usual font with installed ones to fall back on, and the letters that none has."""
    families = [USUAL]
    wanted = {letter for text in texts for letter in text if not letter.isascii()}
    wanted = _lacking(font_manager.findfont(USUAL), {one for one in wanted if one.isprintable()})
    # The system is asked, since matplotlib's list is from the day that it was first used.
    installed = font_manager.findSystemFonts() if wanted else []
    for path in sorted(
        installed, key=lambda name: ("Regular" not in name, "Sans" not in name, name)
    ):
        with suppress(
            OSError, RuntimeError, ValueError, NotImplementedError
        ):  # not every font loads
            left = _lacking(path, wanted)
            if left != wanted and FT2Font(path).scalable:
                font_manager.fontManager.addfont(path)
                families.append(FT2Font(path).family_name)
                wanted = left
        if not wanted:
            break
    return families, wanted


def _lacking(path: str, letters: set[str]) -> set[str]:
    font = FT2Font(path)
    return {letter for letter in letters if not font.get_char_index(ord(letter))}
