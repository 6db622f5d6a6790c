"""How a month, a quarter or a half-year may be written."""

import re
import unicodedata

_MONTH_NAMES = """
    january february march april may june july august september october november december
    januar februar märz april mai juni juli august september oktober november dezember
    janvier février mars avril mai juin juillet août septembre octobre novembre décembre
    enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
    gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
    janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro
    januari februari maart april mei juni juli augustus september oktober november december
    jänner feber mrz april maj juni juli augusti september oktober november desember
    styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień
    leden únor březen duben květen červen červenec srpen září říjen listopad prosinec
    január február március április május június július augusztus szeptember október november december
    ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie
    tammikuu helmikuu maaliskuu huhtikuu toukokuu kesäkuu heinäkuu elokuu syyskuu lokakuu marraskuu joulukuu
    ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık
    januari februari maret april mei juni juli agustus september oktober november desember
    січень лютий березень квітень травень червень липень серпень вересень жовтень листопад грудень
    ιανουάριος φεβρουάριος μάρτιος απρίλιος μάιος ιούνιος
        ιούλιος αύγουστος σεπτέμβριος οκτώβριος νοέμβριος δεκέμβριος
    一月 二月 三月 四月 五月 六月 七月 八月 九月 十月 十一月 十二月
    январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь
"""  # noqa: RUF001
_QUARTER = (
    r"(?:q|qtr|quarter|quartal|k|kw|kwartaal|kwartał|kvartal|t|trim|trimestre|кв|квартал|四半期|季度|분기)"
)
_NUMERALS = {
    word: str(number)
    for words in (
        "i ii iii iv v vi vii viii ix x xi xii",
        "one two three four five six seven eight nine ten eleven twelve",
        "first second third fourth fifth sixth",
        "一 二 三 四",
    )
    for number, word in enumerate(words.split(), 1)
}
_ORDINAL = r"(?:st|nd|rd|th|er|e|eme|o)?"
_YEAR = re.compile(
    r"(?:fy ?)?(?<!\d)(?:19|20)(\d\d)(?:/\d\d)?(?!\d)(?:年度?)?|(?:fy|(?<!\d))(\d\d)(?:\b(?!月)|(?=[qh]\d))"
)
_PART = re.compile(rf"{_QUARTER}([1-4])|第?([1-4]){_ORDINAL}{_QUARTER}|(1[0-2]|0?[1-9])[月월]|h([12])")


def _plain(text: str) -> str:
    """In small letters, and without accents."""
    return unicodedata.normalize(
        "NFC", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    )


_MONTHS = (
    {
        spelling: 1 + position % 12
        for length in (3, 4, 5, 6, None)
        for position, name in reversed(
            [*enumerate(_plain(_MONTH_NAMES).split())]
        )  # the earlier language wins
        if (spelling := name[:length]) != "jui"
    }
    | {"mrt": 3, "marts": 3}
)


def with_digits(text: str) -> str:
    """In small letters, with 2 for II, two, second and 2nd."""
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", _plain(text))
    return re.sub("[a-z]+|[一二三]|四(?!半)", lambda word: _NUMERALS.get(word[0], word[0]), text)


def parse_month(name: str) -> int | None:
    return _MONTHS.get(_plain(name))


def parse_season(text: str) -> tuple[int | None, int, int] | None:
    """The year's last two digits if given, which part of it from 1, and how many such parts a year has."""
    text = re.sub(r"\(\D*\)$|\b(?:de|of)\b", "", _plain(text))
    if year := _YEAR.search(text):
        text = text[: year.start()] + text[year.end() :]
    digits, words = year and int(year[1] or year[2]), re.findall(r"[^\W_]+", text)
    if len(words) in (1, 2) and all(word in _MONTHS for word in words):  # Jan-Mar counts as its first month
        return digits, _MONTHS[words[0]], 12
    text = re.sub(r"[\W_]", "", with_digits(text))
    if part := _PART.fullmatch(text):
        return digits, int("".join(part.groups(""))), 12 if part[3] else 2 if part[4] else 4
    return None
