"""Results as text, correctly rounded, however large."""

import html
import math
from collections.abc import Iterable, Sequence
from decimal import Decimal

from mpmath import libmp

from bffref.support.precision import Mpf, bits_for, mp, working_bits
from bffref.support.rationals import mpf_as_fraction, to_decimal

# A value is computed to this many more digits than are printed, so that it rounds correctly.
ROUNDING_DIGITS = 8
_LOG_OF_3 = math.log(3)
# A float's log fixes the first digits of its exponential only up to about here.
_LARGEST_FLOAT_LOG = 1e9


def significant(value: Mpf, digits: int) -> str:
    """`value` to exactly `digits` significant digits; 0 is only ever printed for exactly 0."""
    if not value:
        return "0"
    rounded = to_decimal(mpf_as_fraction(value), digits)
    if -7 < rounded.adjusted() < digits:
        return f"{rounded:.{digits - 1 - rounded.adjusted()}f}"
    return f"{rounded:.{digits - 1}e}"


def exponential(log_value: Mpf, digits: int) -> str:
    """exp(`log_value`) in scientific notation, without forming the number itself.

    >>> exponential(1e6, 5), exponential(-1e-9, 3)
    ('3.0332e+434294', '1.00e+0')
    """
    whole_bits = max(0, mp.mag(log_value)) if log_value else 0
    with working_bits(bits := bits_for(digits) + 64 + whole_bits):
        # In fixed point, one division parts the log into powers of ten and a remainder.
        log = libmp.to_fixed(mp.convert(log_value)._mpf_, bits)
        exponent, rest = map(int, divmod(log, libmp.libelefun.ln10_fixed(bits)))
        mantissa = int(libmp.to_fixed(libmp.mpf_exp(libmp.from_man_exp(rest, -bits), bits), bits))
    scaled = (mantissa * 10 ** (digits - 1) + 2 ** (bits - 1)) >> bits
    if scaled == 10**digits:
        scaled, exponent = scaled // 10, exponent + 1
    text = str(scaled)
    point = "." if digits > 1 else ""
    return f"{text[0]}{point}{text[1:]}e{exponent:+d}"


def ordinary(log_value: Mpf | float, digits: int = 4) -> str:
    """exp(`log_value`) as a person would write it, with an exponent only where it needs one.

    >>> [ordinary(x) for x in (math.log(5.456), math.log(123456.7), -7.0, 30.0, 5e11)]
    ['5.456', '123457', '0.0009119', '1.069e+13', 'exp(5e+11)']
    """
    if isinstance(log_value, float) and abs(log_value) > _LARGEST_FLOAT_LOG:
        return f"exp({log_value:.{digits}g})"
    text = exponential(log_value, digits)
    exponent = int(text.partition("e")[2])
    if not -5 < exponent < 6:
        return text
    if exponent >= digits:  # rather than pad with zeros that are not its digits
        return str(round(math.exp(log_value)))
    return f"{Decimal(text):f}"


def favoured(log_bf10: Mpf | float, digits: int = 4) -> str:
    """The Bayes factor for whichever hypothesis the data favour.

    >>> favoured(math.log(5.456)), favoured(math.log(1 / 8), 2)
    ('BF10 = 5.456', 'BF01 = 8.0')
    """
    if log_bf10 >= 0:
        return f"BF10 = {ordinary(log_bf10, digits)}"
    # A minus sign would round an mpf to the caller's precision.
    log_bf01 = -log_bf10 if isinstance(log_bf10, float) else mp.fneg(log_bf10, exact=True)
    return f"BF01 = {ordinary(log_bf01, digits)}"


def verdict(log_bf10: Mpf | float, digits: int = 4) -> str:
    """The Bayes factor with what it says. One that is under 3 either way says too little.

    >>> verdict(math.log(1.37), 3), verdict(math.log(1 / 8), 2)
    ('BF10 = 1.37, which is inconclusive', 'BF01 = 8.0, in favour of the null')
    """
    if -_LOG_OF_3 < log_bf10 < _LOG_OF_3:
        return f"{favoured(log_bf10, digits)}, which is inconclusive"
    side = "the alternative" if log_bf10 > 0 else "the null"
    return f"{favoured(log_bf10, digits)}, in favour of {side}"


def html_table(caption: str, rows: Iterable[Sequence[str]], heading: Sequence[str] = ()) -> str:
    """For a notebook. Each row is a name and its values."""

    def cells(tag: str, *texts: str) -> str:
        return "".join(f'<{tag} style="text-align: left">{html.escape(t)}</{tag}>' for t in texts)

    top = f"<tr>{cells('th', *heading)}</tr>" if heading else ""
    body = "".join(f"<tr>{cells('th', name)}{cells('td', *values)}</tr>" for name, *values in rows)
    return f"<table>{cells('caption', caption)}{top}{body}</table>"
