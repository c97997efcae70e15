"""What can be wrong with an event only at a certain place."""

from sunical.base.errors import InputError
from sunical.events.facts import Gives
from sunical.events.names import row_of
from sunical.model.request import Request, day_filter
from sunical.solve.series import find_series


def check_events(request: Request) -> None:
    observer, day = request.observer, request.first_day
    for event in request.events:
        if event.membership and observer.skyline:
            raise InputError(
                f"{event.membership.text} follows the level horizon, so it cannot be combined "
                "with a skyline. Leave out the horizon."
            )
        if event.facts.gives is Gives.PERIODS and not row_of(event.node):
            # One day shows a period that never ends, before a site has written anything.
            find_series(event, observer, day, day, day_filter(request), request.step_s)
