"""What a run writes beside its feeds."""

from typing import NamedTuple


class Formats(NamedTuple):
    html: bool = True
    pdf: bool = False
    paper: str = ""  # Empty means the size that is usual at each place.

    @property
    def has_pages(self) -> bool:
        return self.html or self.pdf
