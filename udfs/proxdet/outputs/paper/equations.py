"""The equations, as Word's own equation editor stores them."""

from proxdet.outputs.paper.parts import Equation


def _symbol(text: str) -> str:
    return f'<m:r><w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr><m:t>{text}</m:t></m:r>'


def _name(text: str) -> str:
    """Upright, as an abbreviation is."""
    return f'<m:r><m:rPr><m:nor/></m:rPr><m:t xml:space="preserve">{text}</m:t></m:r>'


def _sub(base: str, index: str) -> str:
    return f"<m:sSub><m:e>{base}</m:e><m:sub>{_symbol(index)}</m:sub></m:sSub>"


def _squared(base: str) -> str:
    return f"<m:sSup><m:e>{base}</m:e><m:sup>{_symbol('2')}</m:sup></m:sSup>"


def _over(numerator: str, denominator: str) -> str:
    return f"<m:f><m:num>{numerator}</m:num><m:den>{denominator}</m:den></m:f>"


def _bracketed(inner: str) -> str:
    return f"<m:d><m:e>{inner}</m:e></m:d>"


def _ln(inner: str) -> str:
    name = '<m:r><m:rPr><m:sty m:val="p"/></m:rPr><m:t>ln</m:t></m:r>'
    return f"<m:func><m:fName>{name}</m:fName><m:e>{inner}</m:e></m:func>"


def _sum(index: str, inner: str) -> str:
    layout = '<m:naryPr><m:chr m:val="∑"/><m:limLoc m:val="undOvr"/><m:supHide m:val="1"/></m:naryPr>'
    return f"<m:nary>{layout}<m:sub>{_symbol(index)}</m:sub><m:sup/><m:e>{inner}</m:e></m:nary>"


_IS, _PLUS, _MINUS, _TIMES = map(_symbol, "=+−×")
_C, _F, _L, _K, _THETA = map(_symbol, "CFLkθ")
_TFR = _name("TFR")
_INDICES = [_sub(_C, letter) for letter in "mcai"]
_DIFFERENCE = _sub(_TFR, "2") + _MINUS + _sub(_TFR, "1")


def _log_ratio(base: str, index: str = "") -> str:
    return _ln(_over(_sub(base, f"{index}2"), _sub(base, f"{index}1")))


def _jackknife(clusters: str, replicate: str) -> str:
    squares = _squared(_bracketed(_sub(_THETA, replicate) + _MINUS + _THETA))
    return _over(clusters + _MINUS + _symbol("1"), clusters) + _sum("j", squares)


MODEL = Equation(_TFR + _IS + _TIMES.join([*_INDICES, _name("TF")]))
SHARE = Equation(
    _sub(_symbol("s"), "x") + _IS + _symbol("100") + _TIMES + _over(_ln(_sub(_C, "x")), _PLUS.join(map(_ln, _INDICES)))
)
DECOMPOSITION = Equation(_DIFFERENCE + _IS + _sum("x", _L + _log_ratio(_C, "x")) + _PLUS + _L + _log_ratio(_F))
LOGARITHMIC_MEAN = Equation(_L + _IS + _over(_DIFFERENCE, _ln(_sub(_TFR, "2")) + _MINUS + _ln(_sub(_TFR, "1"))))
JACKKNIFE = Equation(_squared(_name("SE")) + _IS + _jackknife(_K, "j"))
STRATIFIED_JACKKNIFE = Equation(_squared(_name("SE")) + _IS + _sum("h", _jackknife(_sub(_K, "h"), "hj")))
