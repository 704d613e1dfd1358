"""Tables that resemble a known layout but mean something else."""

import math

import pytest
from scipy.stats import norm

from ..common import causes_of, notes_naming, read

RATIOS = "Trial,HR,Lower,Upper\nA,0.74,0.59,0.93\nB,0.81,0.67,0.98\n"
POOLED = "0.78,0.67,0.90"  # A and B by inverse variance
Z_OF_A = -math.log(0.74) / (math.log(0.93 / 0.59) / (2 * norm.ppf(0.975)))


@pytest.mark.parametrize(
    "header",
    [
        "Relative risk reduction (95% CI)",
        "Reduction in hazard ratio (95% CI)",
        "Efficacy (1 − RR)",
        "1-HR (95% CI)",
        "log10 HR (95% CI)",
        "HR (bpm)",
        "Change in HR (95% CI)",
        "Assumed HR (95% CI)",
        "HR (95% prediction interval)",
        "Median difference (IQR)",
        "Mean difference (range)",
        "Death or stroke (95% CI)",
    ],
)
def test_another_quantity_is_not_taken_for_an_estimate(header):
    with pytest.raises(ValueError, match="No results were recognised"):
        read(f"Trial\t{header}\nA\t0.26 (0.07 to 0.41)")


@pytest.mark.parametrize(
    "table",
    [
        "Trial,Estimate,SE²\nA,0.5,0.04",
        "Trial,Estimate,SE^2\nA,0.5,0.04",
        "Trial,Estimate,1/variance\nA,0.5,25",
        "Trial\t|z|\tN\tYear\nA\t2.5\t100\t2001",
        "Trial,1 - p one-sided\nA,0.99",
        "Trial,One-sided p (%)\nA,0.5",
        "Trial,One-sided p (harm)\nA,0.005",
        "Trial,Events per 100 patient-years drug,Events per 100 patient-years placebo\nA,1,2",
    ],
)
def test_transformed_columns_are_not_used(table):
    with pytest.raises(ValueError, match=r"No results were|without a standard error|no column gives"):
        read(table)


@pytest.mark.parametrize(
    ("header", "measure"),
    [
        ("Risk difference for death or MI", "RD"),
        ("RISK RATIO, DEATH OR STROKE", "RR"),
        ("Mean difference in range of motion", "MD"),
        ("Mean difference in HR", None),
        ("HR for dose reduction", "HR"),
        ("Adjusted OR mortality", "OR"),
        ("Mortality OR for aspirin", "OR"),
        ("OR for death or MI", "OR"),
        ("HR, drug vs placebo", "HR"),
    ],
)
def test_an_outcome_s_name_does_not_set_the_measure(header, measure):
    table = f"Trial\t{header}\tSE\nA\t0.5\t0.2"
    if measure is None:
        with pytest.raises(ValueError, match="Say which column is what"):
            read(table)
    else:
        assert read(table).measure == measure


@pytest.mark.parametrize(
    "table",
    [
        "Trial,HR,Lower 2.5%,Upper 97.5%\nA,0.74,0.59,0.93",
        "Trial,HR,CI 2.5,CI 97.5\nA,0.74,0.59,0.93",
        "Trial,HR,lower 0.025,upper 0.975\nA,0.74,0.59,0.93",
        "Trial,HR (2.5%-97.5%)\nA,0.74 (0.59-0.93)",
        "Trial,HR (one-sided 97.5% CI)\nA,0.74 (0.59-0.93)",
    ],
)
def test_tails_are_not_taken_for_the_level(table):
    assert read(table).z == pytest.approx([Z_OF_A])


@pytest.mark.parametrize(
    "header", ["HR placebo vs. drug", "Mean difference (control − treatment)", "RR (placebo/aspirin)"]
)
def test_a_reversed_comparison_asks_for_the_direction(header):
    table = f"Trial\t{header}\tSE\nA\t1.5\t0.2"
    with pytest.raises(ValueError, match=r"reverse of the usual.*benefit="):
        read(table)
    assert read(table, benefit="higher").z[0] > 0


@pytest.mark.parametrize(
    "table",
    [
        "Trial,z,Direction\nA,2.8,harm\nB,2.5,benefit",
        "Trial,One-sided p,Direction\nA,0.01,harm\nB,0.02,benefit",
        "Trial,MD,SE,Favours\nA,3,1,placebo\nB,2.5,1,neither",
    ],
)
def test_a_direction_must_agree_with_the_result(table):
    with pytest.raises(ValueError, match=r"One row cannot be used:\nA, column .* contradicts the result"):
        read(table)
    assert len(read(table, columns={"direction": None})) == 2


def test_a_design_column_gives_no_direction():
    assert read("Trial,Allocation ratio,One-sided p\nA,2,0.01").z == pytest.approx([norm.isf(0.01)])


@pytest.mark.parametrize(
    "name",
    [
        "Both trials",
        "All",
        "Pooled analysis of A and B",
        "Integrated analysis",
        "Mantel-Haenszel",
        "Overall I2=0%",
        "RE Model for All Studies",
        "Weighted average",
    ],
)
def test_more_names_of_pooled_rows(name):
    assert read(f"{RATIOS}{name},{POOLED}").names == ("A", "B")


@pytest.mark.parametrize(
    ("row", "warns"),
    [
        (f"Programme,{POOLED}", True),
        ("Doses combined,0.60,0.40,0.90", True),
        ("ALL (2009),0.60,0.52,0.69", False),  # as precise as the pool, but elsewhere
        ("C,0.78,0.70,0.87", False),  # in the same place, but more precise
    ],
)
def test_a_doubtful_row_stays_with_a_warning(row, warns):
    trials = read(RATIOS + row)
    assert len(trials) == 3
    assert (trials.names[2:] in causes_of(trials).values()) == warns


def test_a_nameless_row_among_named_ones_is_refused():
    with pytest.raises(ValueError, match="Trial 3, column 'Trial': the name is missing"):
        read(f"{RATIOS},{POOLED}")
    assert len(read("Trial,z\n,1\n,2")) == 2


def test_merged_outcome_cells_cover_the_rows_below():
    trials = read("Outcome,Trial,z\nDeath,A,1\n,B,2\nStroke,A,3\n,B,4", where={"Outcome": "Death"})
    assert trials.z.tolist() == [1, 2]
    assert notes_naming(trials, "'Outcome'")[0] == trials.notes[0]
    with pytest.raises(ValueError, match="'Outcome' is empty for A"):
        read("Outcome,Trial,z\n,A,1\nDeath,B,2\nStroke,C,3", where={"Outcome": "Death"})


def test_outcomes_under_an_unknown_name_are_asked_for():
    with pytest.raises(ValueError, match="'Event' shows several"):
        read("Trial,Event,z\nA,Death,1\nB,Death,2\nA,Stroke,3\nB,Stroke,4")
    assert len(read("Trial,Country,z\nLee,Korea,1\nLee,Canada,2\nMeier,Germany,3")) == 3


def test_unnamed_estimates_that_could_be_ratios_get_a_warning():
    assert "maybe-ratios" in causes_of(read("Trial,Effect,SE\nA,0.74,0.12"))
    assert read("Trial,Effect,SE\nA,0.74,0.12\nB,-0.1,0.2").notes == ()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Trial,RD,SE\nA,5%,0.02", "A, column 'SE'.*both be percentages"),
        ("Trial,HR (95% CI)\nA,74% (59%-93%)", "A, column 'HR.*is a percentage"),
        ("Trial,Events year 1,N year 1,Events year 2,N year 2\nA,3,20,1,20", "Say which column"),
        ("Trial,Vitamin C,Vitamin E\nA,3/20,1/20", "Say which column"),
    ],
)
def test_units_and_arms_are_not_guessed(table, message):
    with pytest.raises(ValueError, match=message):
        read(table)


@pytest.mark.parametrize(
    "table",
    [
        "Trial,RD,SE\nA,5%,2%",
        "Trial\tRD\tSE\nA\t5 (95% CI 1.1 to 8.9)\t2",
        "Trial\tRD\tSE\nA\t5, 95% CI 1 to 9\t2",
    ],
)
def test_percentages_on_both_sides_or_neither(table):
    assert read(table).z == pytest.approx([2.5])


def test_event_free_patients_are_not_events():
    counts = "Trial,Events drug,Event-free drug,Events placebo,Event-free placebo\nA,10,90,20,80"
    assert read(counts).estimate == pytest.approx([math.log(10 * 80 / (90 * 20))])


@pytest.mark.parametrize(
    ("outcome", "measure", "warns"),
    [
        ("Responders", "OR", True),
        ("Responders", "RD", False),
        ("Deaths", "RD", True),
        ("Deaths", "OR", False),
    ],
)
def test_a_doubtful_default_direction_stays_with_a_warning(outcome, measure, warns):
    table = f"Trial,{outcome} drug,N drug,{outcome} placebo,N placebo\nA,10,100,20,100"
    trials = read(table, measure=measure)
    assert trials.benefit == {"OR": "lower", "RD": "higher"}[measure]
    assert ("contradicted" in causes_of(trials)) == warns
    assert read(table, measure=measure, benefit=trials.benefit).notes == ()


@pytest.mark.parametrize(
    ("header", "kept", "dropped"),
    [("Include", "yes", "No"), ("included_in_analysis", "x", ""), ("Excluded?", "FALSE", "TRUE")],
)
def test_a_tables_own_selection_is_pointed_out(header, kept, dropped):
    table = f"Trial,z,{header}\nA,2.1,{kept}\nB,2.6,{kept}\nC,3.4,{dropped}"
    trials = read(table)
    assert trials.names == ("A", "B", "C")
    assert causes_of(trials)["marked-out"] == ("C",)
    assert notes_naming(trials, repr(header))
    followed = read(table, where={header: kept})
    assert followed.names == ("A", "B")
    assert list(causes_of(followed)) == ["defaulted"]


def test_few_degrees_of_freedom_are_pointed_out():
    table = "Trial,estimate,std.error,df\nA,-3,1,{}\nB,3,1,120"
    assert causes_of(read(table.format(12.4)))["few-degrees-of-freedom"] == ("A",)
    assert not any("'df'" in note for note in read(table.format(30)).notes)
