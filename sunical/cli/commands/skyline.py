from typing import Any

import click

from sunical.base.findings import InputError, show
from sunical.cli.arguments import Command, given, output_file, place_argument, with_options
from sunical.cli.messages import counted, report_file, tell, write_out
from sunical.days.observer import NO_DIRECT_SUN
from sunical.days.place_sky import PlaceSky, SolarDays
from sunical.options.dates import SpanChoice
from sunical.options.layers import parse_layer
from sunical.options.requests import make_request
from sunical.options.skyline import EYE_METRES, Auto, survey_of
from sunical.options.table import OPTIONS
from sunical.places.place import find_place
from sunical.site.files import publish, sweep
from sunical.text.language import Language, language_of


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
    from sunical.readers.skyline_files import CREDIT_MARK

    layer = parse_layer(given(options) | {"horizon": Auto()}, flags=True)
    found = find_place(" ".join(place), layer.get("name"))
    path = None
    if output != "-":
        path = output_file(f"output/{found.slug}-skyline.csv" if output is None else output, "csv")
        if path.suffix.lower() == ".hgt":
            raise InputError(f"-o {show(output)} is named as a tile of terrain. End it with .csv.")
    request = make_request(found, layer, SpanChoice(years=1))
    survey, credit = survey_of(found, layer), request.place.skyline_credit
    eye_metres = layer.get("eye", EYE_METRES)
    ground = f"Ground: {survey.ground_metres:,.0f} m, with the eye {eye_metres:g} m above it."
    lines = [
        "# A skyline from terrain, by sunical. Degrees, with azimuth from north.",
        # `--horizon` checks this. It is no more exact, since the file may be published.
        f"# Latitude {found.latitude:.2f}, longitude {found.longitude:.2f}",
        f"# {ground}",
        *([CREDIT_MARK + credit] if credit else []),
        "azimuth,altitude",
        *(f"{azimuth:g},{altitude:g}" for azimuth, altitude in survey.points),
    ]
    data = "".join(f"{line}\n" for line in lines).encode()
    if path:
        report_file(path, publish(path, data), f": the skyline of {request.place.name}")
        sweep(path.parent.glob(".*"))
    else:
        write_out(data)

    language, sky = language_of(request), PlaceSky(request.observer._replace(skyline=survey.points))
    azimuth, altitude = max(survey.points, key=lambda point: point[1])
    way = f"{azimuth:g}° ({language.compass_points[round(azimuth / 22.5) % 16]})"
    km = float(f"{survey.ridge_metres / 1000:.2g}")  # The distance is good to two digits.
    tell(ground)
    tell(f"Highest ridge: {altitude:z.1f}° at azimuth {way}, about {km:g} km away.")
    tell(_sunless_days(sky.days(request.span), language))
    tell("To check it against the view, see the figure that 'feed --html --horizon FILE' draws.")
    if not credit:
        tell("If you publish the result, credit the makers of the terrain.")


def _sunless_days(solved: SolarDays, language: Language) -> str:
    rows = [row for row, state in solved.states.items() if state == NO_DIRECT_SUN]
    days = [day for day in solved.dates[rows].tolist() if day in solved.span.days]
    firsts = [language.date(day, "day-month") for day in days if day - 1 not in days]
    lasts = [language.date(day, "day-month") for day in days if day + 1 not in days]
    runs = (a if a == b else f"{a} to {b}" for a, b in zip(firsts, lasts, strict=True))
    listed = f"{counted(len(days), 'day')}, {', '.join(runs)}" if days else "none"
    return f"Days without sun in {solved.span.years[0]}: {listed}."
