import pytest


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("1400702000075", {"kind": "lamp", "nominal_watts": 70, "gear": "2000", "level": 75, "circuit_watts": None}),
        ("100600000100", {"code": "0100600000100", "apparatus": "filament lamp"}),
        ("1,400,702,000,100", {"code": "1400702000100"}),
        ("1400702000100.0", {"code": "1400702000100"}),
        ("92 0003 0000 100", {"kind": "control", "circuit_watts": 3}),
        ("9500000000100", {"circuit_watts": 0}),
        ("9800000000100", {"circuit_watts": None}),
        ("7902050", {"code": "7902050000100", "kind": "traffic", "nominal_watts": 50, "variant": "000"}),
        ("8130560000100", {"kind": "miscellaneous", "circuit_watts": 560}),
        ("8130548000100", {"circuit_watts": 560}),
        ("8480548000100", {"apparatus": "radio relay station", "circuit_watts": None}),
        ("6001450", {"kind": "motorway", "level_watts": {"quiescent": 50, "dim": 200, "bright": 400}}),
        ("6001444", {"apparatus": "enhanced matrix indicator 442"}),
    ],
)
def test_a_code_is_divided_as_section_2_says(output_of, typed, expected):
    facts = output_of("lighting", "code", typed, "--json")
    assert {key: facts[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("1.4007E+12", "format the column as text"),
        ("1,4007E+12", "format the column as text"),
        ("140070200010", "13 digits, not 12"),
        ("1400702", "13 digits, not 7"),
        ("0200600000100", "unknown type of apparatus, 02"),
        ("7927050000100", "unknown type of apparatus, 27"),
        ("8030050000100", "unknown type of apparatus, 803"),
        ("1400702000000", "001 to 100"),
        ("1400702000101", "001 to 100"),
        ("7902050000066", "must end in 100"),
        ("14OO702000100", "digits only"),
        ("0000000000000", "no apparatus"),
    ],
)
def test_a_wrong_code_is_refused_before_any_is_explained(refusal_of, typed, cause):
    assert cause in refusal_of("lighting", "code", "1400702000100", typed)


def test_several_codes_and_unquoted_groups(output_of):
    text = output_of("lighting", "code", "1400702000075", "9300030000100", "6001069")
    for words in ("high-pressure sodium", "low loss", "75%", "3, only while the lamp is off", "480 dim, 890 bright"):
        assert words in text
    assert output_of("lighting", "code", "94", "0001", "1000", "100", "--json")["code"] == "9400011000100"
