"""The words by which files name hours, months and the rows of a layout, in many languages."""

import re

from monitoring.readers.dates import MONTH_NUMBERS
from monitoring.readers.words import Vocabulary, name_key

HOUR = Vocabulary(
    r"""h hh he hb hrs? hours? std stunden? heures? horas? or[ae] uur uren godz\w* hodin\w* hod
    óra timme timmar time timer tunti tund valanda stunda sat ura saat jam giờ ώρα час часы
    часа часов ч годин\w* год_доби сағат
    时 時 小时 小時 时段 时刻 時刻 時間 时间 시 시간 ساعة ساعت שעה"""
)
ENDING = Vocabulary(r"he ending end ende fin")
PERIOD = Vocabulary(
    r"""p sp q qh hh int per period\w* per[ií]odo p[ée]riode interval\w* slot trading_period
    settlement_period half_hour\w* quarter_hour\w* viertelstunde kwadrans okres isp ptu mtu
    интервал період период інтервал コマ 時刻コード"""
)
PART_OF_HOUR = Vocabulary(
    r"""qh int interval\w* period\w* per[ií]odo p[ée]riode slot quarter\w* half\w* viertel\w*
    quart cuarto quarto kwartier kwadrans интервал інтервал период період четверть"""
)
DAY_OF_YEAR = Vocabulary(
    r"""do_y jd jday yday day_of_(?:the_)?year year_day julian(?:_day|_date)? day_(?:no|number)
    jahrestag tag_(?:des|im)_jahr(?:es)? jour_julien d[ií]a_juliano день_года день_року 年积日"""
)
DATE_PARTS = {
    "year": Vocabulary("jaar år vuosi év an anul godina yıl metai aasta 년 연도"),
    "month": Vocabulary(
        "miesiąc měsíc mesiac maand månad måned kuukausi hónap luna mjesec ay mėnuo kuu 월"
    ),
    "day": Vocabulary("dzień den deň dag päivä nap ziua dan gün diena päev доба 일"),
}
DECIMAL_HOUR = Vocabulary(
    "(?:dec|decimal|frac|fractional)_(?:hour|hr|time)s? (?:hour|hr|time)_(?:dec|decimal|of_day) "
    "dezimalstunde hod"
)
# A day that may begin at another hour than midnight.
WORKING_DAY = Vocabulary(
    r"""gas_(?:day|date|tag|dag) doba_gazowa journée_gazière giorno_gas d[ií]a_(?:de_)?gas
    газов\w+_(?:сутки|доба) (?:shift|production)_(?:day|date) контрактн\w+_(?:сутки|доба)"""
)
# A number under one of these says whose value a row holds.
IDENTIFIER = Vocabulary(
    r"""id no nr num number addr address adresse? adres direcci[oó]n indirizzo record rec register
    registro reg slave node device meter channel station site sensor serial index storage tariff?
    phase obis mpan mprn nmi cups zähler\w* kanal nummer licznik compteur contador estaci[oó]n
    magnitud адрес\w* номер запис\w* регистр канал счетчик счётчик лічильник прибор
    地址 编号 表号"""
)
TOTAL = Vocabulary(
    r"""(?:sub|grand|daily|monthly)?_totals? sum \w*summe gesamt\w* somme suma soma totale totaal
    razem ogółem celkem spolu összesen summa yhteensä toplam итого? всего сумма разом всього
    усього підсумок 合计 总计 小计 合計 합계"""
)

_MORE_MONTHS = """
sty styczeń stycznia січ січень січня leden januari január tammikuu ocak ianuarie ian
lut luty lutego лют лютий лютого únor február helmikuu şubat februarie
marzec marca бер березень березня březen marts március maaliskuu mart martie maerz
kwi kwiecień kwietnia кві квіт квітень квітня duben április huhtikuu nisan aprilie
maj maja тра трав травень травня květen május toukokuu mayıs
cze czerwiec czerwca чер черв червень червня červen június kesäkuu haziran iunie iun
lip lipiec lipca лип липень липня červenec július heinäkuu temmuz iulie iul
sie sierpień sierpnia сер серп серпень серпня srpen augusti augusztus elokuu ağustos
wrz wrzesień września вер вересень вересня září szeptember syyskuu eylül septembrie
paź październik października жов жовт жовтень жовтня říjen október lokakuu ekim octombrie
lis listopad listopada лис лист листопад листопада marraskuu kasım noiembrie
gru grudzień grudnia гру груд грудень грудня prosinec desember des joulukuu aralık decembrie
"""
_CHINESE_NUMERALS = ["一", "二", "三", "四", "五", "六", "七", "八", "九", "十", "十一", "十二"]
_MONTH_NUMBERS = (
    MONTH_NUMBERS
    | {f"{numeral}月": number for number, numeral in enumerate(_CHINESE_NUMERALS, 1)}
    | {
        name: number
        for number, names in enumerate(_MORE_MONTHS.strip().splitlines(), 1)
        for name in names.split()
    }
)


def month_number(label: str) -> int | None:
    """Return 3 for `March`, `marzec`, `Mrz.`, `M03` or `3月`."""
    key = name_key(label).strip(" .")
    if found := re.fullmatch(r"m(0[1-9]|1[0-2])|(0?[1-9]|1[0-2]) ?[月월]份?", key):
        return int(found[1] or found[2])
    return _MONTH_NUMBERS.get(key)
