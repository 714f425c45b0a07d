"""Turns what typed equations state beside their rates into the pairs of a link."""

from lvapp.equations import Reading
from lvapp.link import points
from lvapp.models.starts import start_at
from lvapp.numbers import write_number


def stated_pairs(reading: Reading) -> dict[str, str]:
    """Return the values, starts and duration that typed equations state, as the pairs of a link."""
    stated = list(map(start_at, reading.starts, reading.start_times))
    starts = {"start": points.write_starts(stated)} if stated else {}
    numbers = {**reading.values, **({"duration": reading.duration} if reading.duration else {})}
    return {name: write_number(value) for name, value in numbers.items()} | starts
