"""Judge how ordinary a text is in a legacy code page. Bytes read in the wrong one give rare characters.

Statistical detectors need paragraphs, and a table may have one row of words. So each character is priced by the level
that its national standard gives it, in bits of surprise, and the cheapest reading wins.
"""

import re
from functools import cache

# The levels leave ties, since the common ranges of the standards overlap. Everyday characters of technical print,
# in their simplified, traditional and Japanese forms, break them.
_EVERYDAY = frozenset(
    "的一是不了在有和与與及或为為以于於之其此该該各每所可无無非否中大小上下左右前后後内內外高低长長短宽寬幅厚深重轻輕軽"
    "直半径徑圆圓円角度面点點线線心端边邊侧側间間隙距差公称稱呼型号號番式形品名类類種种别別系列规規格级級等表图圖図项項目"
    "数數量值値单單単位尺寸法质質体體积積力荷负負载載额額定基本动動静靜态態转轉転速回旋向方轴軸承受环環圈輪轮孔穴油脂"
    "滑润潤密封安装裝取付固螺纹紋栓钉釘通部件材料精误誤偏跳振摆擺允容许許最平均标標准準记記注註备備考参參照说說明使用条條"
    "主要相关關関连連结結构構造产產製制工作机機械设設计計技术術性能特殊温溫压壓圧电電气氣气水金钢鋼合开開放保持交叉滚滾柱"
    "子年月日时時分第版页頁次个個全总總共同超过過未满滿至到从從入出行成生发發発对對対应應如请請见見司社会會国國业業価价價"
    "倒肩台座盘盤节節刚剛薄断斷截限界寿壽命矩扭紧緊选選择擇示例由而也但则則人我新原实實実测測试試验驗験毫米千克牛斤吨"
)
_EVERYDAY_HANGUL = frozenset(
    "가각간감값강같개거검것게격결경계고공과관교구국규그극근금급기길깊나내너년높누는능니다단달당대더도동되된두드등또라래량"
    "러레력로록롤료류륜률르른를름리릴림립링마만말면명모목무문물미밀및바반방배번베변별보복본볼부분비사산상새서선설성세소"
    "속손수순스습시식신실심아안압앞애야양어없에여연열예오온와외요용우운원월위유윤율으은을음의이인일입있자작잔장재적전절"
    "점접정제조종주준중즈지직진질집차참척체초최추축출충취측치카칭코크클키타탈태터턱토통트특틈파판편평포폭표품프피필하한"
    "할함합항해행향허형호화확환활회효후흔흡끼께꺼맞춤멍착밖쪽깨게찰봉밀씰케래더"
)
_SIGNS = frozenset("、。,.:;()[]/%+-=<>~·・×±°μφΦ∅ΔØø≤≥≦≧—―–−“”「」【】〔〕※○●□△℃′″…①②③ー々 ")
_WESTERN_SIGNS = frozenset("±×øØ²³¹½¼¾–—‘’“”„•·…®©™€£§º\xa0")
_IDEOGRAPH = re.compile("[\u4e00-\u9fff]")
_KANA = re.compile("[ぁ-ヶ]")
_SIGN_IN_PLACE = re.compile(r"[µμ]m|(?<=\d)°|°[CF]|[øØφΦ±] ?[\ddD]|(?<=N)[·・]m|(?<=[a-z])’s|(?<=\d) ?[×~～〜] ?\d")
_RUN = re.compile(r"[^\x00-\x7f]+")

_ASCII_BITS = 4
_FIRST_LEVEL = {"gb2312": (0xB0A1, 0xD7F9), "big5": (0xA440, 0xC67E), "euc_jp": (0xB0A1, 0xCFD3)}
_STANDARD = {
    "gb18030": "gb2312", "cp950": "big5", "big5hkscs": "big5", "cp932": "euc_jp", "euc_jis_2004": "euc_jp",
    "euc_jp": "euc_jp", "cp949": "euc_kr", "johab": "euc_kr",
}  # fmt: skip
_HANGUL = re.compile("[가-힣]")
_INSIDE_WORD = re.compile(
    r"(?:[A-Za-z][a-z]|\b[A-Z])[^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f][a-z]{3}"
)
"""Where an umlaut and the letter after it have been taken for one character."""
_CYRILLIC = ("cp1251", "koi8-r", "cp866")
_RUSSIAN_BITS = dict.fromkeys("оеаинтср", 3) | dict.fromkeys("влкмдпу", 5) | dict.fromkeys("яыьгзбчйхжш", 6)
_UNLIKE_RUSSIAN = re.compile(
    r"[а-я][А-Я]|[А-Я]{2}[а-я]|[A-Za-z][А-я]|[А-я][A-Za-z]|\b[ЪЫЬъыь]|(?<![А-я])[А-я](?![А-я])"
)
"""A change of case or alphabet inside a word, a letter that starts none, and a letter alone."""


def surprise(text: str, encoding: str) -> int:
    """The price of reading some bytes as `text`. Only differences between readings of the same bytes mean anything."""
    if encoding in _CYRILLIC:
        return sum(map(_russian_bits, text)) + 8 * len(_UNLIKE_RUSSIAN.findall(text)) + 4
    bits = _ASCII_BITS * len(text)
    for run in _RUN.finditer(text):
        bits -= _ASCII_BITS * len(run[0])
        if encoding == "cp1252":
            around = text[max(run.start() - 1, 0) : run.start()] + text[run.end() : run.end() + 1]
            in_word = any(character.isalpha() for character in around)
            bits += sum(_western_bits(character, in_word) for character in run[0])
            bits += 4 * (len(set(run[0])) - 1)
        else:
            bits += sum(_eastern_bits(character, _STANDARD[encoding]) for character in run[0])
            # Words have several characters. One alone is more often a Western sign that swallowed its neighbour.
            if len(run[0]) == 1 and run[0] not in _SIGNS:
                bits += 6 if _eastern_bits(run[0], _STANDARD[encoding]) > 8 else 2
    if encoding != "cp1252":
        bits += 6 * sum(bool(_IDEOGRAPH.search(m) or _HANGUL.search(m)) for m in _INSIDE_WORD.findall(text))
    return bits + 6 * (len(_KANA.findall(text)) == 1) - 4 * len(_SIGN_IN_PLACE.findall(text))


def is_ordinary(text: str, encoding: str) -> bool:
    """Whether the best reading is a language at all, and not merely the least strange of the wrong ones."""
    foreign = "".join(_RUN.findall(text))
    if len(foreign) < 12:
        return True
    if encoding in _CYRILLIC:
        return sum(map(_russian_bits, foreign)) + len(_UNLIKE_RUSSIAN.findall(text)) < 6 * len(foreign)
    if encoding == "cp1252":
        return 3 * sum(len(run) for run in _RUN.findall(text) if len(set(run)) > 2) < len(foreign)
    ideographs = _IDEOGRAPH.findall(foreign)
    if _STANDARD[encoding] == "euc_kr":
        syllables = _HANGUL.findall(foreign)
        return 2 * sum(syllable in _EVERYDAY_HANGUL for syllable in syllables) >= len(syllables) + len(ideographs)
    if len(ideographs) >= 14 and 10 * sum(character in _EVERYDAY for character in ideographs) < len(ideographs):
        return False
    return sum(_eastern_bits(character, _STANDARD[encoding]) for character in foreign) < 16 * len(foreign)


@cache
def _russian_bits(character: str) -> int:
    if character.isascii():
        return _ASCII_BITS
    if "А" <= character <= "я" or character in "ёЁ":
        return _RUSSIAN_BITS.get(character.lower(), 9) + character.isupper()
    return 6 if character in _WESTERN_SIGNS or character in "°µ«»─│═║" else 16


def _western_bits(character: str, in_word: bool) -> int:
    if character in "µ°":
        return 4
    if character in _WESTERN_SIGNS:
        return 6
    return 9 if in_word and character in "äöüßéèàçáíóúñâêôãõåæÄÖÜÉ" else 14


@cache
def _eastern_bits(character: str, standard: str) -> int:
    japanese = standard == "euc_jp"
    if _HANGUL.match(character):
        # The national standard has two bytes for each syllable that is in use.
        return 7 if character in _EVERYDAY_HANGUL else 14 if len(character.encode("euc_kr")) == 2 else 22
    if standard == "euc_kr" and _IDEOGRAPH.match(character):
        return 14 if character in _EVERYDAY else 22
    if character in _EVERYDAY:
        return 7
    if character in _SIGNS or character == "\u3000" or character in "（），：；．／～〜－＋＝％［］":
        return 8
    if "ぁ" <= character <= "ヶ":
        return 7 if japanese else 13
    if "０" <= character <= "ｚ" and character.isalnum():
        return 9
    if "ｦ" <= character <= "ﾟ":
        return 10
    if not _IDEOGRAPH.match(character):
        return 30 if "\ue000" <= character <= "\uf8ff" or character < "\xa0" else 16
    if _is_first_level(character, standard):
        return 13
    return 16 if any(_is_first_level(character, other) for other in _FIRST_LEVEL) else 20


def _is_first_level(character: str, standard: str) -> bool:
    low, high = _FIRST_LEVEL[standard]
    return low <= int.from_bytes(character.encode(standard, "ignore")) <= high
