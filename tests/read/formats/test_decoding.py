import pytest

from rollbook.model.errors import UnreadableFile
from rollbook.read.formats.decoding import decode

BODY = "\nXR 10\t10\t52\n"
TRADITIONAL, SIMPLIFIED, JAPANESE = "型號\t內徑\t外徑", "型号\t内径\t外径", "型番\t内径\t質量"
KOREAN = ["형번\t내경\t외경\t폭", "호칭 번호\t안지름\t바깥지름\t기본 동정격 하중\t질량", "모델\t무게"]
RUSSIAN = ["Обозначение\tМасса\tШирина", "ОБОЗНАЧЕНИЕ\tМАССА, КГ", "Тип\td, мм\tD, мм\tC, кН", "подшипник\tвес"]
GERMAN = [
    "Größe", "Außendurchmesser", "Höhe\tGröße\tMaße", "Kurzzeichen\tzulässige Drehzahl", "Öl\tFett", "über\tbis",
    "Maßtabelle für Kreuzrollenlager, Außen-Ø, Käfig, Stück, Gehäuse, größer, gemäß, Ölschmierung, äußere Größe",
]  # fmt: skip


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "gb18030"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_unicode_with_or_without_a_mark(encoding, mark):
    assert decode((mark + SIMPLIFIED + BODY).encode(encoding), "a") == SIMPLIFIED + BODY


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        (TRADITIONAL, "cp950"),
        (TRADITIONAL, "gbk"),
        (SIMPLIFIED, "gbk"),
        (JAPANESE, "cp932"),
        (JAPANESE, "euc_jp"),
        (JAPANESE, "iso2022_jp"),
        ("Runout μm", "gbk"),
        ("型號\t內徑\t外徑\t工業邨", "big5hkscs"),
        *((text, encoding) for text in KOREAN for encoding in ["euc_kr", "cp949", "iso2022_kr"]),
        (KOREAN[1], "johab"),
        *((text, encoding) for text in RUSSIAN for encoding in ["cp1251", "koi8-r", "cp866"]),
        ("형번\t내경\t외경\t똠", "cp949"),
        *((text, "cp1252") for text in GERMAN),
        *((text, "cp1252") for text in ["Runout µm", "80 °C", "ød\tøD", "ØD", "Maße", "±5", "N·m", "1\xa0020"]),
    ],
)
def test_one_header_row_tells_the_code_page(header, encoding):
    assert decode((header + BODY).encode(encoding), "a") == header + BODY


def test_a_declared_charset_settles_a_tie_and_a_false_claim_of_utf8_is_overruled():
    assert "M5×10" in decode('<meta charset="gb2312">M5×10'.encode("gbk"), "a")
    assert TRADITIONAL in decode(f'<meta charset="utf-8">{TRADITIONAL}'.encode("big5"), "a")


def test_a_tie_is_refused_with_both_readings():
    with pytest.raises(UnreadableFile, match=r"GBK \('M5×10'\) or EUC-JP .* Save it as UTF-8"):
        decode("M5×10".encode("gbk"), "a")


def test_another_alphabet_is_refused():
    with pytest.raises(UnreadableFile, match="none of"):
        decode("รุ่น\tน้ำหนัก\tความกว้าง\tเส้นผ่านศูนย์กลาง\n".encode("cp874"), "a")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "gbk"])
def test_text_cut_inside_a_character_is_refused(encoding):
    with pytest.raises(UnreadableFile, match="middle of a character"):
        decode((SIMPLIFIED + BODY + "外径").encode(encoding)[:-1], "a")


def test_a_stray_byte_in_utf8_is_refused_with_its_line():
    with pytest.raises(UnreadableFile, match="a line 2"):
        decode(SIMPLIFIED.encode() + b"\n1\xb52\n", "a")
