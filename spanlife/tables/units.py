"""The units that headings name, and how a heading splits into a name and a unit."""

import math
import re
import unicodedata
from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    """`size` is in SI units of the `quantity`."""

    quantity: str
    size: float


_PSI = 6894.757293168361
_POUND = 4.4482216152605
_SPELLINGS = {
    "stress": {
        "mpa n/mm2 mn/m2 nmm-2 n_mm2 nmm2 megapascal megapascals мпа": 1e6,
        "pa n/m2 pascal": 1.0,
        "kpa kn/m2 kilopascal kilopascals": 1e3,
        "gpa kn/mm2": 1e9,
        "kn/cm2 dan/mm2": 1e7,
        "kgf/cm2 kp/cm2 kg/cm2": 98066.5,
        "kgf/mm2 kp/mm2 kg/mm2": 9806650.0,
        "bar dan/cm2": 1e5,
        "psi lbf/in2 lb/in2": _PSI,
        "ksi kip/in2": 1e3 * _PSI,
    },
    "strain": {
        "microstrain microstrains micro-strain με μe ue uε μstrain ustrain μst ust μm/m um/m μeps ueps": 1e-6,
        "μin/in uin/in microdef μdef ustr μstr microstr ustrains μstrains microeps microepsilon": 1e-6,
        "mm/m millistrain mε ‰": 1e-3,
        "m/m mm/mm in/in": 1.0,
    },
    "share": {"% percent pct": 0.01},
    "time": {
        "s sec secs second seconds": 1.0,
        "ms msec": 1e-3,
        "μs us": 1e-6,
        "min": 60.0,
        "h hr": 3600.0,
        "day days": 86400.0,
    },
    "length": {
        "m": 1.0,
        "cm": 0.01,
        "mm": 1e-3,
        "μm micron microns": 1e-6,
        "km": 1e3,
        "ft": 0.3048,
        "in": 0.0254,
    },
    "force": {"n": 1.0, "kn": 1e3, "mn": 1e6, "tf": 9806.65, "kip kips": 1e3 * _POUND, "lbf": _POUND},
    "moment": {"nm": 1.0, "knm kn_m": 1e3, "mnm": 1e6, "kncm": 10.0, "nmm": 1e-3, "tfm": 9806.65},
    "mass": {"kg": 1.0, "t tonne tonnes": 1e3},
    "voltage": {"v volt volts": 1.0, "mv millivolts": 1e-3},
    "bridge output": {"mv/v": 1e-3},
    "raw reading": {"counts lsb": 1.0},
    "temperature": {"°c degc celsius": 1.0, "°f degf": 5 / 9},
    "angle": {"deg degree degrees °": math.pi / 180, "rad": 1.0, "mrad": 1e-3, "μrad urad": 1e-6},
    "humidity": {"%rh": 0.01},
    "current": {"ma": 1e-3},
    "resistance": {"ohm ohms": 1.0},
    "acceleration": {"m/s2 ms2": 1.0, "g": 9.80665},
    "speed": {"km/h kmh": 1 / 3.6, "m/s": 1.0},
    "frequency": {"hz": 1.0},
    "pure number": {"-": 1.0},
}
_UNITS = {
    spelling: Unit(quantity, size)
    for quantity, sizes in _SPELLINGS.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}
_BRACKETED = re.compile(r"(.*?)[\s_]*[(\[{]\s*(?:in\s+)?([^()\[\]{}]+?)\s*[)\]}](.*)", re.DOTALL)
_LONGEST_HEADING = 300
_TENS = r"10+(?![\d.,]\d|\d)|0[.,]0*1(?!\d)"
_POWER = re.compile(
    r"(?<![\d.])10 ?(?:\^|\*\*) ?[({]?([-+]?\d\d?)|(?:[x×*(\[] ?)10(-\d\d?)(?!\d)"
    r"|(?<![^\W_x])(?:1(?:\.0*)?|10)e([-+]?\d\d?)(?![^\W_])|(?<![^\W_])e(-0?[36])[)\]]"
)
_FACTOR = re.compile(
    r"(?<![\w.])(\d+(?:[.,]\d+)?) ?[×*x] ?(?:stress|strain|[kmg]?pa)"
    r"|(?:stress|strain|pa\)?) x ?(\d+(?:[.,]\d+)?) ?(?:$|[()\[\]])|"
    rf"[×*] ?(\d+(?:[.,]\d+)?)|(?:(?<=[\W_])|(?<=pa|si|ss|in))x ?({_TENS})(?! ?[cm]?m\b)"
    rf"|(?:stress|strain|pa|si|[)\]]) ?/ ?({_TENS})"
    rf"|(?:[(\[]|\bin |/ ?)(?:1/)?({_TENS}) ?(?:x|[kmg]?pa|[kp]si|n/|[μu][emst])"
    rf"|(?<![\w.])(0[.,]0*1) ?(?:[kmg]?pa|[kp]si|n/|[μu][emst])|[(\[](1000+)[)\]]"
)
_IN_WORDS = {"tenths": 0.1, "hundredths": 0.01, "hundreds": 1e2, "thousands": 1e3, "million": 1e6}


def folded(text: str) -> str:
    """Text without the differences of case and of look-alike characters: the two mus, raised digits."""
    return unicodedata.normalize("NFKC", text).casefold().strip()


def key_of(text: str) -> str:
    """What is left of a name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", folded(text))


def find_unit(text: str) -> Unit | None:
    spelling = re.sub(r"[\s·⋅.*^()\[\]{}]", "", folded(text)).replace("−", "-")
    return _UNITS.get(spelling) or _UNITS.get(spelling.replace("_per_", "/").replace("_", "/"))


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit, if any, of "Stress (MPa)", "stress_mpa", "Stress in MPa" or "stress / MPa".

    What stands in brackets is the unit unless it reads like a remark: "SG1 (north)" has none.
    """
    heading = heading.strip()
    if len(heading) > _LONGEST_HEADING:
        return heading, ""
    if match := _BRACKETED.fullmatch(heading):
        before, inside, after = match.groups()
        if find_unit(inside):
            return (before + after).strip(), inside
        if after and (rest := split_heading("_" + after))[1]:
            return heading[: match.start(3)] + rest[0].removeprefix("_"), rest[1]
        if not after and not re.fullmatch(r"[A-Za-z ]{4,}[\d ]*|[A-Z]{0,2} ?\d*", inside):
            return before, inside
    if len(heading) > 1 and find_unit(heading):
        return "", heading
    for gap in re.finditer(r"(?:[\s_,]+in)?[\s_,/:-]+|(?=%$)", heading):
        if find_unit(heading[gap.end() :]) and gap.start():
            return heading[: gap.start()], heading[gap.end() :]
    return heading, ""


def logged_unit(text: str) -> str:
    """National Instruments' programs call a strain in m/m "Strain"."""
    return "m/m" if folded(text) == "strain" else text


def find_scale(heading: str) -> tuple[str, float] | None:
    """The text and the size of a factor such as those of "stress ×10", "(0.1 MPa)" and "strain [10⁻⁶]"."""
    text = folded(re.sub(r"(?<=10)(?=[⁻⁺⁰¹²³⁴-⁹])", "^", heading[:_LONGEST_HEADING])).replace("−", "-")
    if match := _POWER.search(text):
        return match[0].strip("([ "), 10.0 ** int(next(filter(None, match.groups())))
    if match := _FACTOR.search(text):
        factor = float(next(filter(None, match.groups())).replace(",", "."))
        return (match[0].strip("([ "), factor) if factor != 1 else None
    return next(((word, size) for word, size in _IN_WORDS.items() if word in text), None)
