"""Duty cycles as people save them."""

import pytest

from rollbook.model.errors import RollbookError
from rollbook.query.design.cycles import read_cycle, steps_of

STEPS = [[2, 1, 0.45, 15, 0.2], [1.5, 1, 0.2, 40, 0.5], [1, 0, 0.1, 0, 0.3]]
PLAIN = "2,1,0.45,15,20\n1.5,1,0.2,40,50\n1,0,0.1,0,30\n"
HEADER = "radial_kn,axial_kn,moment_knm,speed_rpm,share\n"


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "cycle.csv").write_bytes(text.encode(encoding))
    steps = [list(step.values()) for step in steps_of(tmp_path / "cycle.csv")]
    return [pytest.approx([*step[:-1], step[-1] / sum(other[-1] for other in steps)]) for step in steps]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (HEADER + PLAIN, "utf-8-sig"),
        ("#," + HEADER + "-,-,-,-,-,-\n# lift, hold\n" + "".join(f"#1,{row}\n" for row in PLAIN.split()), "utf-8"),
        ("Fr kN,Fa kN,M kN·m,rpm,share\n" + PLAIN, "cp1252"),
        ("Radial load Fr (kN), Axial load Fa [kN], Tilting moment M in kNm, Speed n, Time %\n" + PLAIN, "utf-16"),
        ("RADIAL-KN,Axial Kn,Moment (kN-m),n (min⁻¹),q (%)\n" + PLAIN, "utf-8"),
        ("径向负荷(kN),轴向负荷(kN),力矩(kN·m),转速(r/min),时间占比\n" + PLAIN, "gb18030"),
        ("ラジアル荷重kN,アキシアル荷重kN,モーメントkNm,回転数,割合\n" + PLAIN, "cp932"),
        ("Gelenk 2\n\nSchritt;Drehzahl 1/min;Radiallast N;Axiallast N;Kippmoment Nm;Zeitanteil\n1;15;2.000;1.000;450,0;20 %\n2;40;1.500;1.000;200,0;50 %\n3;0;1.000;-;100,0;30 %\nSumme;;;;;100 %\n", "cp1252"),
        ("Fr\tFa\tM\tn\tt\tRemark\nN\tkN\tN·mm\tdeg/s\ts\t\n2000\t1\t450000\t90\t24\tlift\n1500\t1\t200000\t240\t1 min\t\n1000\t0\t100000\t0\t36\thold\n", "utf-16"),
        (HEADER + '2 kN,1000 N,"0,45",15 rpm,20%\n"1,5",1,"0,2",40,50%\n1,0,"0,1",0,30%\n', "utf-8"),
    ],
)  # fmt: skip
def test_one_cycle_in_many_spellings(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == STEPS


def test_a_load_without_a_column_does_not_act(tmp_path):
    assert read(tmp_path, "step,M,rpm,seconds of time\n1,0.4,10,5\n") == [[0, 0, 0.4, 10, 1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Fr,Fa,momnet,rpm,share\n" + PLAIN, 'line 1: the column "momnet" is not understood. Head it moment_knm'),
        ("Fr (t),Fa,M,rpm,share\n" + PLAIN, r'the unit of "Fr \(t\)" is not known'),
        ("radial kg,Fa,M,rpm,share\n" + PLAIN, 'the unit of "radial kg" is not known'),
        ("Fr,Fa,M,speed m/s,share\n" + PLAIN, 'the unit of "speed m/s" is not known'),
        ("Fr,radial,M,rpm,share\n" + PLAIN, '"Fr" and "radial" both look like radial_kn'),
        ("Fr,Fa,M,rpm\n1,1,1,1\n", "no column is headed share"),
        (HEADER, "no step under the header"),
        (PLAIN, "Begin the file with a header"),
        (HEADER + "1,,1,1,1\n", 'line 2: the cell under "axial_kn" is empty'),
        (HEADER + "1,-2,1,1,1\n", 'line 2: "-2" under "axial_kn" is negative'),
        (HEADER + "#DIV/0!,1,1,1,1\n", '"#DIV/0!" under "radial_kn" is no number'),
        (HEADER + "1,two,1,1,1\n", '"two" under "axial_kn" is no number'),
        (HEADER + "1,1,1,1,20%\n1,1,1,1,0.8\n", 'line 3: the share "0.8" is not in the unit of "20%"'),
        ("Fr;rpm;share\n1,500;10;1\n", "may be 1500 or 1.500"),
    ],
)
def test_what_might_be_misread_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(RollbookError, match=message):
        read(tmp_path, text)


def test_steps_from_python_come_by_name_or_in_order():
    assert steps_of([{"share": 3, "speed_rpm": 2, "axial_kn": 1}]) == steps_of([(0, 1, 0, 2, 3)])
    with pytest.raises(RollbookError, match="Step 2 of the cycle"):
        steps_of([(0, 1, 0, 2, 3), {"radial": 1, "speed_rpm": 1, "share": 1}])


@pytest.mark.parametrize(
    "text",
    [
        HEADER + PLAIN + "Итого,4.5,2,0.75,100\n",
        "Loads in N, moments in N·m\nFr,Fa,M,rpm,share\n2000,1000,450,15,20\n1500,1000,200,40,50\n1000,0,100,0,30\n",
        "N,kN,Nm,1/min,%\nFr,Fa,M,n,q\n2000,1,450,15,20\n1500,1,200,40,50\n1000,0,100,0,30\n",
        "Payload 200 kg, arm of 1.2 m\n" + HEADER + PLAIN,
        "Fr,Fa,Kippmoment,Drehmoment (Nm),n,q\n2,1,0.45,7,15,20\n1.5,1,0.2,7,40,50\n1,0,0.1,7,0,30\n",
        "Радиальная нагрузка (кН),Осевая нагрузка (кН),Опрокидывающий момент (кН·м),Частота вращения (об/мин),Доля времени\n" + PLAIN,
        "반경 방향 하중(kN),축방향 하중(kN),모멘트(kN·m),회전수(rpm),시간 비율(%)\n" + PLAIN,
    ],
)  # fmt: skip
def test_units_above_the_header_count_and_what_is_no_load_does_not(tmp_path, text):
    assert read(tmp_path, text) == STEPS


def test_pounds_and_kips_are_converted(tmp_path):
    text = "Radial load in pounds,Fa (kips),rpm,share\n1000,1,10,1\n"
    assert read(tmp_path, text) == [[4.448222, 4.448222, 0, 10, 1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + PLAIN + "4.5,2,0.75,55,100\n", "line 5: this row looks like a total"),
        (HEADER + PLAIN + "1.5,0.67,0.25,18.3,33.3\n", "line 5: this row looks like a total"),
        ("step,Fr,rpm,t (s)\na,4,10,9\nb,2,30,3\nalles,3.6,15,12\n", "line 4: this row looks like a total"),
        ("step,Fr,rpm,t (s)\na,4,10,9\nb,2,30,3\nMittelwert,3.3,17,1\n", "line 4: this row looks like a total"),
        ("Radial load in tonnes,rpm,share\n1,1,1\n", '"tonnes" makes it another quantity'),
        ("径向载荷公斤,转速,占比\n1,1,1\n", '"公斤" makes it another quantity'),
        ("单位：吨\n径向载荷,转速,占比\n1,1,1\n", 'line 1: "单位:吨" leaves in doubt'),
        ("# all forces in stone\nFr,rpm,share\n1,1,1\n", "line 1: .* leaves in doubt"),
        ("Loads in 1000 N\nFr,rpm,share\n1,1,1\n", "line 1: .* leaves in doubt"),
        ("By N. Miller\nFr,rpm,share\n1,1,1\n", "line 1: .* leaves in doubt"),
        ("Speed in m/s\nFr,n,share\n1,1,1\n", "line 1: .* leaves in doubt"),
        ("Fr (N),Fa,rpm,share\n900,800,1,1\n", '"N" leaves in doubt which unit the column "Fa" is in'),
        ("Fr,unit,rpm,share\n900,N,1,1\n2,kN,1,1\n", '"N" leaves in doubt'),
        ("Fr,rpm,Start time (s)\n1,1,5\n", '"Start" makes it another quantity'),
        ("Fr,rpm,Time (s)\n1,10,0\n2,20,4\n", "only rise"),
        ("Fr,rpm,%\n1,10,20\n2,20,70\n7,5,100\n", "add up to 190 %"),
        ("Fr,rpm,Share of revolutions (%)\n1,1,100\n", '"revolutions" makes it another quantity'),
        ("Fr,rpm,Umdrehungsanteil\n1,1,100\n", '"Umdrehungsanteil" is not understood'),
        ("Fr,Drehmoment (Nm),rpm,share\n1,1,1,1\n", r'"Drehmoment \(Nm\)" is not understood'),
        ("Fr,驱动力矩,rpm,share\n1,1,1,1\n", '"驱动" makes it another quantity'),
    ],
)
def test_what_would_give_a_wrong_life_is_refused(tmp_path, text, message):
    with pytest.raises(RollbookError, match=message):
        read(tmp_path, text)


def test_what_was_understood_is_echoed(tmp_path):
    (tmp_path / "cycle.csv").write_text("In N\nname,Fr,n (1/s),q\na,900,1,1\nTotal,,,1\n")
    assert read_cycle(tmp_path / "cycle.csv").understood == [
        '"name" is not used.',
        '"Fr" is the radial load in N.',
        '"n (1/s)" is the speed in 1/s.',
        '"q" is the share of the time.',
        "Line 4 is a total, and no step.",
    ]
