"""A skyline as the file that `--horizon` reads."""

from sunical.model.request import Request
from sunical.readers.skylines.notes import CREDIT_MARK
from sunical.terrain.survey import Survey


def write_skyline(request: Request, survey: Survey) -> str:
    """The comments are read back: the place to refuse another, and the credit for the page."""
    observer = request.observer
    lines = [
        "# A skyline from terrain, by sunical. Degrees, with azimuth from north.",
        f"# Latitude {observer.latitude:.6f}, longitude {observer.longitude:.6f}",
        f"# Ground {survey.ground_metres:.0f} m, eye {survey.eye_metres:g} m above it",
        *([CREDIT_MARK + request.skyline_credit] if request.skyline_credit else []),
        "azimuth,altitude",
        *(f"{azimuth:g},{altitude:g}" for azimuth, altitude in survey.points),
    ]
    return "\n".join(lines) + "\n"
