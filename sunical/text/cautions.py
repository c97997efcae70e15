"""The warnings that a solved event calls for. Each is logged once in a run or a library call."""

from sunical.base.errors import log, show
from sunical.base.units import to_date
from sunical.model.request import Request, gaps_of
from sunical.solve.series import Series


def warn_of(request: Request, series: Series) -> None:
    event, cautions, observer = series.event, series.cautions, request.observer
    if cautions.first_trimmed_day is not None:
        log.warning(
            "%s would overlap the one before it, first on %s, so it starts where that one ends. "
            "Shorten it, or keep it to some days.",
            show(event.text), to_date(cautions.first_trimmed_day),
            extra={"topic": ("trimmed", event.node)},
        )  # fmt: skip
    if cautions.first_grazing_day is not None:
        log.warning(
            "At %g,%g the Sun only grazes an angle on some days, first on %s. There '%s' can "
            "be minutes off, or lose or invent an event. Use the method 'precise'.",
            observer.latitude, observer.longitude, to_date(cautions.first_grazing_day),
            observer.method,
            extra={"topic": ("grazes", observer)},
        )  # fmt: skip
    if event.membership and (gaps := gaps_of(request._replace(events=(event,)))):
        first = gaps[0].run
        log.warning(
            "At %s there is no %s from %s to %s%s. %s",
            request.place_name, event.label, to_date(first.first_day), to_date(first.last_day),
            ", nor on some later days" if gaps[1:] else "", event.membership.remedy,
            extra={"topic": ("gap", event)},
        )  # fmt: skip
