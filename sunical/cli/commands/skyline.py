from typing import TYPE_CHECKING, Any

import click

from sunical.base.findings import InputError, show
from sunical.cli.arguments import Command, given, output_file, place_argument, with_options
from sunical.cli.messages import counted, report_file, tell, write_out
from sunical.days.observer import NO_DIRECT_SUN
from sunical.days.place_sky import PlaceSky
from sunical.model.request import Request
from sunical.options.dates import SpanChoice
from sunical.options.layers import parse_layer
from sunical.options.requests import make_request
from sunical.options.table import OPTIONS
from sunical.options.terrain import Auto, sources_in
from sunical.places.place import find_place
from sunical.readers.skylines.notes import CREDIT_MARK
from sunical.site.files import publish, sweep
from sunical.text.language import language_of

if TYPE_CHECKING:
    from sunical.terrain.survey import Survey


@click.command(cls=Command)
@place_argument
@with_options(*OPTIONS.keys() - {"terrain", "eye", "year", "tz", "name"})
@click.option(
    "-o", "--output", metavar="FILE", help="Or - for stdout.  [default: output/SLUG-skyline.csv]"
)
def skyline(place: tuple[str, ...], output: str | None, **options: Any) -> None:
    """Work out a skyline from terrain, as a file for --horizon.

    Give the coordinates of your own window: 200 m can move the Sun by many minutes. Unless
    --terrain names a folder or a file, this downloads the terrain within 100 km.

    \b
    Examples:
      sunical skyline 46.6243,8.0414 -o skyline.csv
      sunical skyline 46.6243,8.0414 --eye 12 --terrain lidar.tif --terrain open
    """
    auto = Auto()
    layer = parse_layer(given(options) | {"horizon": auto}, flags=True)
    found = find_place(" ".join(place), layer.get("name"))
    path = None
    if output != "-":
        path = output_file(f"output/{found.slug}-skyline.csv" if output is None else output, "csv")
        if path.suffix.lower() == ".hgt":
            raise InputError(f"-o {show(output)} is named as a tile of terrain. End it with .csv.")
    request = make_request(found, layer, SpanChoice(years=1))
    survey = auto.survey(found, layer)
    data = _skyline_csv(request, survey).encode()
    if path:
        report_file(path, publish(path, data), f": the skyline of {request.place.name}")
        sweep(path.parent.glob(".*"))
    else:
        write_out(data)
    credit = "" if request.place.skyline_credit else " Credit its makers if you publish the result."
    tell(f"Terrain: {', '.join(map(str, sources_in(layer)))}.{credit}")
    tell(f"Ground: {survey.ground_metres:,.0f} m, with the eye {survey.eye_metres:g} m above it.")
    tell(_highest_ridge(request, survey))
    tell(_sunless_days(request))
    tell("To check it against the view, see the figure that 'feed --html --horizon FILE' draws.")


def _skyline_csv(request: Request, survey: "Survey") -> str:
    """The skyline file. `--horizon` reads the position and the credit from its comments."""
    observer, credit = request.observer, request.place.skyline_credit
    lines = [
        "# A skyline from terrain, by sunical. Degrees, with azimuth from north.",
        f"# Latitude {observer.latitude:.6f}, longitude {observer.longitude:.6f}",
        f"# Ground {survey.ground_metres:.0f} m, eye {survey.eye_metres:g} m above it",
        *([CREDIT_MARK + credit] if credit else []),
        "azimuth,altitude",
        *(f"{azimuth:g},{altitude:g}" for azimuth, altitude in survey.points),
    ]
    return "\n".join(lines) + "\n"


def _highest_ridge(request: Request, survey: "Survey") -> str:
    azimuth, altitude = max(survey.points, key=lambda point: point[1])
    direction = language_of(request).compass_points[round(azimuth / 22.5) % 16]
    metres = float(f"{survey.ridge_metres:.2g}")  # The distance is good to two digits.
    away = f"{metres:g} m" if metres < 1000 else f"{metres / 1000:g} km"
    return (
        f"Highest ridge: {altitude:z.1f}° at azimuth {azimuth:g}° ({direction}), about {away} away."
    )


def _sunless_days(request: Request) -> str:
    language, solved = language_of(request), PlaceSky(request.observer).days(request.span)
    rows = [row for row, state in solved.states.items() if state == NO_DIRECT_SUN]
    days = [day for day in solved.dates[rows].tolist() if day in request.span.days]
    firsts = [language.date(day, "day-month") for day in days if day - 1 not in days]
    lasts = [language.date(day, "day-month") for day in days if day + 1 not in days]
    runs = (a if a == b else f"{a} to {b}" for a, b in zip(firsts, lasts, strict=True))
    listed = f"{counted(len(days), 'day')}, {', '.join(runs)}" if days else "none"
    return f"Days without sun in {request.span.years[0]}: {listed}."
