"""The commands, characters and words that are understood."""

import unicodedata

GREEK = [
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa"),
    *("lambda", "mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon"),
    *("phi", "chi", "psi", "omega", "Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi"),
    *("Sigma", "Upsilon", "Phi", "Psi", "Omega"),
]
FUNCTIONS = ("exp", "ln", "log", "min", "max", "sin", "cos", "tan", "arctan", "sinh", "cosh", "tanh", "Pr")


def _all(kind: str, value: str, *spellings: str) -> dict[str, tuple[str, str]]:
    return dict.fromkeys((value, *spellings), (kind, value))


def _character(name: str) -> str:
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")


# Each spelling, with its kind of token and its standard spelling.
TOKENS: dict[str, tuple[str, str]] = {
    **{spelling: ("LETTER", f"\\{name}") for name in GREEK for spelling in (f"\\{name}", _character(name))},
    **{each: ("LETTER", each) for each in (r"\varepsilon", r"\vartheta", r"\varphi", r"\varrho", r"\ell")},
    **{f"\\{name}": ("FUNCTION", name) for name in FUNCTIONS},
    **{each: ("ACCENT", each) for each in (r"\hat", r"\tilde", r"\check")},
    **_all("LETTER", r"\mu", "\N{MICRO SIGN}"),
    **_all("ACCENT", r"\hat", r"\widehat"),
    **_all("ACCENT", r"\tilde", r"\widetilde"),
    **_all("ACCENT", r"\overline", r"\bar", r"\widebar"),
    **_all("INFINITY", r"\infty", "∞"),
    **_all("FRACTION", r"\frac", r"\dfrac", r"\tfrac", r"\cfrac", r"\nicefrac", r"\sfrac"),
    **_all("FRACTION", r"\binom", r"\dbinom", r"\tbinom"),
    **_all("OVER", r"\over"),
    **_all("OVER", r"\choose"),
    **_all("SQRT", r"\sqrt"),
    **_all("BIG", r"\sum", "∑"),
    **_all("BIG", r"\prod", "∏"),
    **_all("BIG", r"\int", "∫"),
    **_all("SIGN", "+"),
    **_all("SIGN", "-", "−", "–"),
    **_all("TIMES", r"\cdot", r"\times", "×", "·", "⋅"),
    **_all("TIMES", "/", r"\div"),
    **_all("STAR", "*", r"\ast", r"\star"),
    **_all("WEDGE", r"\wedge"),
    **_all("WEDGE", r"\vee"),
    **_all("RELATION", "=", r"\equiv", ":=", r"\coloneqq", r"\triangleq"),
    **_all("RELATION", "<", r"\lt"),
    **_all("RELATION", ">", r"\gt"),
    **_all("RELATION", r"\le", r"\leq", r"\leqslant", r"\leqq", "≤", "<="),
    **_all("RELATION", r"\ge", r"\geq", r"\geqslant", r"\geqq", "≥", ">="),
    **_all("RELATION", r"\ne", r"\neq", "≠", r"\not="),
    **_all("LOGIC", r"\Leftrightarrow", r"\iff", r"\Longleftrightarrow", "⇔"),
    **_all("LOGIC", r"\Rightarrow", r"\implies", r"\Longrightarrow", "⇒"),
    **_all("JOIN", "and", r"\land", r"\cap"),
    **_all("JOIN", "or", r"\lor", r"\cup"),
    **_all("SEPARATOR", ","),
    **_all("SEPARATOR", ";"),
    **_all("SEPARATOR", r"\mid", ":", r"\colon"),
    **_all("OPEN", "("),
    **_all("OPEN", "[", r"\lbrack"),
    **_all("OPEN", r"\{", r"\lbrace"),
    **_all("OPEN", r"\lfloor"),
    **_all("OPEN", r"\lceil"),
    **_all("OPEN", r"\lvert"),
    **_all("CLOSE", ")"),
    **_all("CLOSE", "]", r"\rbrack"),
    **_all("CLOSE", r"\}", r"\rbrace"),
    **_all("CLOSE", r"\rfloor"),
    **_all("CLOSE", r"\rceil"),
    **_all("CLOSE", r"\rvert"),
    **_all("BAR", "|", r"\vert"),
    **_all("LBRACE", "{"),
    **_all("RBRACE", "}"),
    **_all("SUB", "_"),
    **_all("SUP", "^"),
    **_all("PRIME", "'", r"\prime", "′"),
    **_all("BANG", "!"),
    **_all("STOP", "."),
    **_all("DOTS", r"\dots", r"\ldots", r"\cdots", r"\dotsc", r"\dotsb", "...", "…"),
    **_all("COLUMN", "&"),
    **_all("BREAK", "\\\\", r"\cr", r"\newline"),
    **_all("GAP", r"\quad", r"\qquad", r"\hfill", r"\eqno"),
    **_all("FOR", r"\forall"),
}
CLOSERS = {
    **{"(": ")", "[": "]", "{": "}", r"\{": r"\}", "cases": "cases"},
    **{r"\lfloor": r"\rfloor", r"\lceil": r"\rceil", r"\lvert": r"\rvert"},
}
FONTS = (
    *("mathrm", "mathit", "mathbf", "mathsf", "mathcal", "mathscr", "mathbb", "mathbbm", "mathds", "boldsymbol", "bm"),
    *("operatorname", "text", "textrm", "textit", "textbf", "textnormal", "mbox", "hbox", "intertext"),
)
LAYOUT = {
    *(f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")),
    *(f"\\{name}" for name in FONTS),
    *(f"\\{name}" for name in ("left", "right", "middle", "limits", "nolimits", "nonumber", "notag", "substack")),
    *(f"\\{name}style" for name in ("display", "text", "script", "scriptscript")),
    *(f"\\{name}space" for name in ("thin", "med", "thick", "en", "negthin")),
    *(
        f"\\{name}"
        for name in ("rm", "it", "bf", "cal", "boxed", "mathop", "allowbreak", "therefore", "strut", "lefteqn")
    ),
    *(f"\\{each}" for each in ",;:!> \n\t[]()"),
    *"~$",
}
PLAIN_ENVIRONMENTS = (
    *("equation", "align", "aligned", "alignat", "alignedat", "flalign", "split", "gather", "gathered", "multline"),
    *("multlined", "eqnarray", "displaymath", "math", "array", "subarray", "matrix", "subequations"),
)
BRACKETED_ENVIRONMENTS = {"pmatrix": "(", "bmatrix": "[", "Bmatrix": r"\{"}
WORDS = {
    **dict.fromkeys(("where", "with", "in which", "here", "and where"), ("WHERE", "where")),
    **dict.fromkeys(("for", "if", "when", "for all", "for each", "for every", "provided"), ("FOR", "for")),
    **dict.fromkeys(("otherwise", "else", "elsewhere"), ("OTHERWISE", "otherwise")),
    **{word: ("JOIN", word) for word in ("and", "or")},
    **{name: ("FUNCTION", name) for name in (*FUNCTIONS, "Var")},
    **{"var": ("FUNCTION", "Var"), "Prob": ("FUNCTION", "Pr")},
}
