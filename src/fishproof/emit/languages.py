"""How each target language spells names, numbers and functions. A new target starts here."""

import keyword
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

_ELEMENTARY = "exp log sqrt expm1 log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
_HELPERS = {"LambertW": "lambert_w", "LambertWm1": "lambert_w_lower", "@root": "root"}
_HELPERS |= {"@integrate": "integrate", "@choose": "choose", "if": "where"}
_HELPERS |= {"Ei": "exponential_integral"}


def _calls(template: str, names: str) -> dict[str, str]:
    return {name: template.format(_HELPERS.get(name, name)) for name in names.split()}


@dataclass(frozen=True)
class Language:
    calls: Mapping[str, str]  # an operation that is in neither this nor `signs` is not supported
    infinity: str
    reserved: Collection[str]
    private: str  # the pattern of a kernel's name
    signs: Mapping[str, str] = field(default_factory=dict)
    conditional: str = ""  # the pattern of an `if`, where it is not a call
    library: Collection[str] = ()  # names that an argument may have, but a function may not
    constant: str = ""  # the pattern of a number, where it is not to be rounded to a double

    def identifier(self, name: str) -> str:
        name = name.replace("'", "p")
        return name + "_" if name in self.reserved else name

    def function_name(self, name: str) -> str:
        return name + "_" if name in self.library else self.identifier(name)


_ARITHMETIC = {sign: sign for sign in ("*", "/", "<", "<=", ">", ">=", "!=")} | {"=": "=="}
# Linters refuse the last three.
_PYTHON_WORDS = {*keyword.kwlist, "np", "rt", "math", "abs", "max", "min", "l", "I", "O"}
_COMMON = "exprel exprel2 log1prel LambertW LambertWm1 @root"
_COMMON += " erfcx exp_divided lgamma_rise stirling_error wright_omega"

NUMPY = Language(
    _calls("np.{}", f"{_ELEMENTARY} cbrt abs logaddexp")
    | _calls("rt.{}", f"{_COMMON} @integrate @choose if erf Ei gammainc hyp2f1 factorial binomial")
    | _calls("rt.{}", "erfc lgamma")
    | {"max": "np.maximum", "min": "np.minimum", "all": "rt.every"},
    "np.inf",
    _PYTHON_WORDS - {"math", "abs", "max", "min"},
    "_{}",
    _ARITHMETIC | {"**": "**", "all": "&", "any": "|"},
)
# For calls with plain numbers. It raises where NumPy gives inf or NaN.
FLOATS = Language(
    _calls("math.{}", f"{_ELEMENTARY} cbrt erf erfc")
    | _calls("rt.float_{}", "exprel exprel2 log1prel logaddexp lgamma @root")
    | _calls("{}", "abs max min")
    | {"**": "math.pow"},
    "math.inf",
    _PYTHON_WORDS,
    "_{}_float",
    _ARITHMETIC | {"all": "and", "any": "or"},
    "{1} if {0} else {2}",
)
# For the points that doubles cannot manage. Any other function is written out.
PRECISE = Language(
    _calls("rt.precise.{}", f"{_ELEMENTARY} erf exprel log1prel gammainc factorial binomial")
    | _calls("rt.precise.{}", "erfc lgamma hyp2f1 hyp3f2")
    | _calls("rt.precise.{}", "@root @integrate")
    | {"LambertW": "rt.precise.lambertw", "LambertWm1": "rt.precise.lambertw_lower"}
    | {"Ei": "rt.precise.ei", "abs": "abs", "max": "rt.precise.max", "min": "rt.precise.min"},
    "",
    _PYTHON_WORDS,
    "_{}_precisely",
    _ARITHMETIC | {"**": "**", "all": "and", "any": "or"},
    "{1} if {0} else {2}",
    constant='rt.precise.constant("{}")',
)
_C_WORDS = """
    alignas alignof and asm auto bitand bitor bool break case catch char class compl concept const
    constexpr continue default delete do double else enum explicit export extern false float for
    friend goto if inline int long main mutable namespace new noexcept not nullptr operator or
    private protected public register requires restrict return short signed sizeof static struct
    switch template this throw true try typedef typeid typename typeof union unsigned using virtual
    void volatile while xor linux unix NAN INFINITY NULL EOF I given cbrt erf fabs fmax fmin pow
    isfinite isnan erfc lgamma
"""
_C_LIBRARY = """
    abs atan2 beta ceil div exp2 exp10 fdim floor fma fmod gamma hypot j0 j1 jn lerp
    log2 log10 logb modf nan remainder rint round tgamma trunc y0 y1 yn
"""
C = Language(
    _calls("{}", f"{_ELEMENTARY} cbrt erf erfc lgamma")
    | _calls("fp_{}", f"{_COMMON} @integrate logaddexp gammainc factorial binomial")
    | {"abs": "fabs", "max": "fmax", "min": "fmin", "**": "pow"},
    "INFINITY",
    {*_C_WORDS.split(), *_ELEMENTARY.split()},
    "fp_{}",
    _ARITHMETIC | {"all": "&&", "any": "||"},
    "{0} ? {1} : {2}",
    {*_C_LIBRARY.split()},
)
_R_WORDS = "if else repeat while function for next break in TRUE FALSE NULL Inf NaN NA"
_R_LIBRARY = "abs all any c choose factorial length list max names numeric pmax pmin sign sum which"
R = Language(
    _calls("{}", f"{_ELEMENTARY} abs factorial")
    | _calls(".fp_{}", f"{_COMMON} @integrate @choose if logaddexp gammainc cbrt erf erfc lgamma")
    | {"max": "pmax", "min": "pmin", "binomial": "choose"},
    "Inf",
    {*_R_WORDS.split()},
    ".fp_{}",
    _ARITHMETIC | {"**": "^", "all": "&", "any": "|"},
    library={*_R_LIBRARY.split(), *_ELEMENTARY.split()},
)
