"""What quality marks and their headings say, in the languages that plants use."""

import re
from collections.abc import Collection
from typing import Literal

from monitoring.readers.settings import Counting
from monitoring.readers.words import Vocabulary, label_words

# What a column of marks is about. The last three hold yes or no.
Heading = Literal["quality", "status", "flag", "remark", "is_good", "is_bad", "is_estimated"]
Scale = Literal["opc", "opc_ua", ""]

HEADINGS: dict[Heading, Vocabulary] = {
    "is_good": Vocabulary(
        r"(?:is_)?(?:good|valid|ok) validity gültig(?:keit)? validité validez достоверн\w+ "
        r"достовірн\w+ 有效性?"
    ),
    "is_bad": Vocabulary(
        r"(?:is_)?(?:questionable|missing|invalid|bad|suspect|uncertain) ungültig fraglich "
        r"недостоверн\w+ 无效"
    ),
    "is_estimated": Vocabulary(
        r"(?:is_)?(?:estimated?|substituted|interpolated) ersatzwert geschätzt "
        r"(?:real_)?estimado m[ée]todo_(?:de_)?obtenci[óo]n"
    ),
    "quality": Vocabulary(
        r"""\w*qualit\w+ qual qlty qc qa qf qualidade calidad calitate kwaliteit kvalit\w+ jakość
        güte\w* kalite laatu minőség качеств[оа] якість якості (?:数据)?(?:质量[码戳位]?|品质|品質)
        read(?:ing)?_type type_of_read(?:ing)? wertart (?:data)?_integrity"""
    ),
    "status": Vocabulary(
        r"\w*status\w* statut stato estado état state zustand stav stan durum статус состояние "
        r"стан \w*状态 \w*状態"
    ),
    "flag": Vocabulary(
        r"""flags? flg sts err err(?:or)?_code fehlercode kennzeichen признак ознака флаг нс
        нештатн\w+(?:_ситуаци[яи])? код_ошибки (?:数据)?标[志识记]\w?"""
    ),
}
# These words in a heading do not say whose mark it is.
GENERAL = Vocabulary(
    r"""data values? val pv read(?:ing)? meter record row opc(?:_ua|_da)? ua codes? tag signal var
    measure(?:ment)? sample point item method detail text string name id description of the is
    real comms? communication connection link sensor logger
    indicator daten (?:mess)?wert(?:es)? des de[l]? la du valeur mesure valor dato lectura danych
    код данных даних значения значення сигнала измерения"""
)

_BAD = Vocabulary(
    r"""bad\w* in_valid\w* uncertain\w* questionable suspect\w* doubtful unreliable poor err errors?
    faults? faulty fail\w* missing no_(?:data|value|signal|comm\w*|connection|result|good)
    (?:not|non|nicht|не|nie|no)_(?:ok|good|gut|valid\w*|connected|available|verwendbar|plausibel)
    nok n_a null nan stale frozen offline disconnected time_out timed_out lost down disabled
    out_of_(?:service|range) (?:over|under)_(?:range|flow) last_(?:known|usable) scan_off shutdown
    calibrat(?:ion|ing) maintenance burn_out broken rejected waiting unknown n_i_o
    ungültig\w* ungueltig\w* fraglich\w* \w*fehl\w* \w*störung gestört\w* schlecht\w* unsicher\w*
    unplausibel \w*ausfall kein\w*_(?:wert|daten) mauvais\w* erreur défaut panne douteu\w+
    manquant\w* incertain\w* mal[oa] fall[oa] inválid\w+ dudos[oa] erro falha ruim errore guasto
    cattiv[oa] fout\w* ongeldig slecht storing błąd błęd\w+ awaria zł[ya] brak nieważn\w+ chyb\w+
    porucha neplatn\w+ hata\w* arıza geçersiz mangler saknas ugyldig ogiltig ошиб\w+ авари\w+
    плох\w+ недост\w+ неисправ\w+ отказ сбой обрыв сомнит\w+ неопредел\w+ недейств\w+ нет_связи
    нет_данных н_д аварі\w+ помилк\w+ поган\w+ несправн\w+ відмова збій обрив сумнівн\w+ недійсн\w+
    немає \w*(?:故障|异常|異常|无效|無効|错误|坏|中断|离线|断线|标校|超量程)\w*
    \w*(?:缺失|可疑|不良|失败|超限|不确定|不正常|欠測)\w*"""
)
_ESTIMATED = Vocabulary(
    r"""estim\w+ est substitut\w+ interpol\w+ extrapol\w+ calculated provisional manual\w* override
    overridden edited ersatz\w* geschätzt\w* schätz\w+ vorläufig\w* berechnet\w* stimat[oa]
    geschat szac\w+ odhad\w* anslået beräkna\w+ tahmini оцен\w+ расч[её]тн\w+ замещ\w+ ручн\w+
    оцін\w+ розрахунков\w+ заміщ\w+ \w*(?:估算|估计|推定|替代|插值|人工)\w*"""
)
_GOOD = Vocabulary(
    r"""good(?:_non_specific|_data|_quality|_non_cascade|_cascade)? ok okay valid(?:ated)? normal
    actual measured metered real verified approved reliable healthy online connected pass(?:ed)?
    no_(?:errors?|faults?|alarms?) (?:comm\w*|data|value|status|signal)_(?:ok|good|valid)
    actual_read(?:ing)? gut (?:wert_)?gültig(?:er_wert)? gueltig wahrer_wert messwert gemessen
    abgelesen i_o in_ordnung fehlerfrei kein_fehler keine_störung bon(?:ne)? valide réel(?:le)?
    mesurée? buen[oa] válid[oa] correct[oa]? bo[am] medid[oa] buon[oa] valid[oa] reale goed geldig
    gemeten dobr[yaeáý] poprawn\w+ prawidłow\w+ rzeczywist\w+ platn\w+ målt uppmätt godkänd iyi
    geçerli ок норм(?:а|\w+) хорош\w+ достоверн\w+ исправ(?:ен|н[оа]) годен без_ошибок нет_ошибок
    добр\w+ гарн\w+ достовірн\w+ справн\w+ (?:数据|通讯|通信)?正常 良好? 好 有效 有効 合格 无故障"""
)
# The state of a machine says nothing against the reading.
_STATE = Vocabulary(
    r"""on off run(?:ning)? stop(?:ped)? start(?:ing|ed)? standby idle open closed auto active
    ein aus (?:in_)?betrieb läuft marche arrêt (?:в_)?работ[ае] останов\w* стоп вкл выкл робота
    зупин\w+ 运行 停止 停机 待机"""
)
_YES = Vocabulary("true t yes y x 1 wahr ja oui vrai s[ií] sim tak да так истина 是")
_NO = Vocabulary("false f no n 0 falsch nein non faux não nie нет ні ложь 否")
_NO_MARK = ("", "-", "–", "—", "{ }")
SAYS_ESTIMATED = Vocabulary(r"estimated estimée? estimad[oa] stimat[oa] geschätzt\w* ersatzwert\w*")
# Single letters are known only as a set that starts with its letter for good: an E may be an error.
_LETTERS: list[dict[str, Counting]] = [
    {"A": "good", "E": "estimated", "S": "estimated", "N": "bad", "F": "unknown"},
    {"G": "good", "B": "bad", "U": "bad"},
]

_OPC_GOOD = range(192, 256)
_OPC_USUAL = range(192, 220)
_OPC_BAD = {*range(0, 33, 4), *range(64, 96)}
_UA_NOT_GOOD = 2**30


def code_of(mark: str) -> int | None:
    if re.fullmatch(r"-?\d{1,10}(?:[.,]0+)?", mark):
        return int(re.split("[.,]", mark)[0])
    found = re.fullmatch(r"(?i)(?:0x|16#)([0-9a-f]{1,8})", mark)
    return int(found[1], 16) if found else None


def scale_of(codes: Collection[int], heading: Heading | None) -> Scale:
    """Return the standard that the numbers evidently follow. Under OPC UA, 0 is good."""
    if any(code in _OPC_USUAL for code in codes):
        return "opc"
    if any(abs(code) >= _UA_NOT_GOOD for code in codes):
        return "opc_ua"
    return "opc" if heading == "quality" and codes and set(codes) <= _OPC_BAD else ""


def word_counting(mark: str) -> Counting:
    """Good only where the whole mark says so: "Good, clamped" is for a person to decide."""
    if _GOOD.names(re.sub(r"(?i)\b(?:192|0xc0)\b", "", mark).strip(" ()")) or _GOOD.names(mark):
        return "good"
    if _BAD.occurs_in(mark):
        return "bad"
    return "estimated" if _ESTIMATED.occurs_in(mark) else "unknown"


def are_opc_codes(codes: Collection[int]) -> bool:
    return _OPC_GOOD.start in codes and set(codes) <= {*_OPC_BAD, *_OPC_USUAL}


def letter_countings(marks: Collection[str], heading: Heading | None) -> dict[str, Counting]:
    """Return what single letters mean, if the column holds a usual set of them."""
    if heading == "is_estimated":
        return {"A": "good", "R": "good", "E": "estimated"}
    letters = {mark for mark in marks if len(mark) == 1}
    usual = (each for each in _LETTERS if next(iter(each)) in letters and letters <= set(each))
    return next(usual, {}) if heading == "quality" else {}


def is_yes_or_no(mark: str) -> bool:
    return _YES.names(mark) or _NO.names(mark)


def usual_counting(
    mark: str, heading: Heading | None, scale: Scale, codes: Collection[int]
) -> Counting:
    """Return how a mark counts unless a person says otherwise. `codes` are its column's numbers."""
    if mark in _NO_MARK:
        return "good"
    if heading == "remark":
        return "estimated" if SAYS_ESTIMATED.occurs_in(mark) else "good"
    code = code_of(mark)
    if heading in ("is_good", "is_bad", "is_estimated") and not (scale and code is not None):
        if code is not None or is_yes_or_no(mark):
            return _answer_counting(heading, _YES.names(mark) if code is None else code)
    elif code is not None:
        return _code_counting(code, heading, scale, codes)
    if _STATE.names(mark) and heading == "status":
        return "good"
    if heading == "quality" and label_words(mark) in ("true", "false"):
        return "good" if _YES.names(mark) else "bad"
    return word_counting(mark)


def _answer_counting(heading: Heading, answer: int) -> Counting:
    if heading == "is_good":
        return "good" if answer == 1 else "bad"
    if not answer:
        return "good"
    return "bad" if heading == "is_bad" else "estimated"


def _code_counting(
    code: int, heading: Heading | None, scale: Scale, codes: Collection[int]
) -> Counting:
    if scale == "opc":
        return "good" if code in _OPC_GOOD else "bad" if code < _OPC_GOOD.start else "unknown"
    if scale == "opc_ua":
        return "good" if code == 0 else "bad" if abs(code) >= _UA_NOT_GOOD else "unknown"
    # No flag is raised. Beside a 1, though, a status of 0 may as well mean "not valid".
    if code == 0 and (heading == "flag" or (heading == "status" and 1 not in codes)):
        return "good"
    return "unknown"
