"""Recognises other programs' tables by their headings.

Each entry supplies what `column`, `ignore` and the other options would otherwise have to say.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from bffref.cases.spellings import fold
from bffref.reading import stand_ins


@dataclass(frozen=True)
class Lender:
    """A row that is no case, but holds a number for the cases above it."""

    label: str  # a pattern for one of its cells
    column: str  # that has the number
    field: str  # that the number is


@dataclass(frozen=True)
class Layout:
    name: str
    marks: str  # headings that it always has, parted by spaces; a bar parts alternatives
    columns: Mapping[str, str] = field(default_factory=dict)  # as --column
    ignore: str = ""  # as --ignore
    values: Mapping[str, str] = field(default_factory=dict)  # as options, but only to fill gaps
    by_test: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # fields to rename
    lender: Lender | None = None
    footnotes: bool = False  # a letter after a number is one
    regression: bool = False  # its t is a coefficient's
    gaps: bool = False  # a row without a statistic, such as the first model's, is no case
    nested: bool = False  # each F has the residual df of the largest model compared
    adjusted: bool = False  # its p may be adjusted for many tests
    joint_tests: str = ""  # the heading under which a row's name may end in, say, _2DF
    # Its statistic's heading has other meanings, so it is a guess where other numbers go unread.
    ambiguous: bool = False

    @property
    def source(self) -> str | None:
        """Of the statistic, if the layout names one."""
        return stand_ins.best_source(self.columns)


_RESIDUAL = Lender(
    r"(?:residuals?|(?:pure |residual )?error|within(?:.groups)?)(?: ?\(.*\))?", "df", "df2"
)
_COUNT = Lender(r"n|n of valid cases", "stat", "n")
_CHI2 = {"test": "chi2"}
_STATCHECK = {"t": {"df2": "df"}, "r": {"df2": "df", "stat": "correlation"}}

# Every entry that fits is used, but only one gives the statistic. Where two speak of one thing,
# the earlier holds.
LAYOUTS = (
    Layout(
        "statcheck",
        "test_type test_value|test_comp",
        {"stat": "test_value", "relation": "test_comp"},
        by_test=_STATCHECK,
    ),
    Layout(
        "statcheck",
        "Statistic Value df2",
        {"test": "Statistic", "stat": "Value", "relation": "Test.Comparison"},
        by_test=_STATCHECK,
    ),
    Layout("broom", "statistic p.value parameter|num.df", {"df": "parameter", "test": "method"}),
    Layout(
        "broom",
        "statistic rss sumsq df df.residual",
        values={"test": "f"},
        gaps=True,
        nested=True,
    ),
    Layout("broom", "statistic r.squared df df.residual", values={"test": "f"}),
    Layout("broom", "statistic sumsq df", values={"test": "f"}, lender=_RESIDUAL),
    Layout("broom", "term estimate std.error statistic", regression=True),
    Layout("SPSS", "F Sig. t df", ignore="F Sig."),  # Levene's test stands beside the t test
    Layout(
        "SPSS",
        "Value df AsymptoticSignificance(2-sided)|Asymp.Sig.(2-sided)",
        {"stat": "Value"},
        values=_CHI2,
        lender=_COUNT,
        footnotes=True,
        gaps=True,
    ),
    Layout("SPSS", "Sig. F MeanSquare", gaps=True),
    Layout("SPSS", "Sig. F Hypothesisdf", {"df": "Hypothesis df"}),
    Layout("SPSS", "Sig.|Sig.(2-tailed) t|F", footnotes=True),
    Layout("SPSS", "B Std.Error t Sig.", regression=True),
    Layout("JASP", "Value df p", {"stat": "Value", "test": ""}, lender=_COUNT),
    Layout("JASP", "Unstandardized StandardError t", regression=True),
    Layout("jamovi", "Predictor Estimate SE t", regression=True),
    Layout("jamovi", "Statistic df p", {"test": ""}),
    Layout("R's models", "Res.Df RSS Df F", {"df2": "Res.Df"}, gaps=True, nested=True),
    Layout("R's models", "Resid.Df Resid.Dev Df F", {"df2": "Resid.Df"}, gaps=True, nested=True),
    Layout("R's models", "Df Deviance Pr(>Chi)", {"p": "Pr(>Chi)"}, values=_CHI2, gaps=True),
    Layout("R's models", "logLik Chisq Df", gaps=True),
    Layout("car", "LRChisq Df", {"stat": "LR Chisq"}, values=_CHI2),
    Layout("car", "F Df Df.res", {"df2": "Df.res"}),
    # The term's own Df, and a statistic such as Pillai's trace, stand beside F and its df.
    Layout("MANOVA", "numDf|dfnum denDf|dfden approxF", ignore="Df teststat", gaps=True),
    Layout("MANOVA", "numDf|dfnum denDf|dfden Df", ignore="Df", values={"test": "f"}, gaps=True),
    Layout("emmeans", "contrast t.ratio|z.ratio", adjusted=True),
    Layout("statsmodels", "df_resid df_diff F", {"df": "df_diff"}, gaps=True, nested=True),
    Layout("statsmodels", "coef stderr t P>|t|", regression=True),
    Layout("ANOVA table", "F|F_value|F_statistic|F_ratio|F_stat df", lender=_RESIDUAL),
    Layout("R's coefficients", "Estimate Std.Error t_value", regression=True),
    Layout("pingouin", "ddof1 ddof2", {"df": "ddof1", "df2": "ddof2"}),
    Layout("pingouin", "ddof1 H p-unc", {"stat": "H", "df": "ddof1"}, values=_CHI2),
    Layout("pingouin", "n|dof r CI95%|CI95 p-val|p-unc", {"correlation": "r"}),
    Layout("pingouin", "test lambda chi2 cramer", ignore="test"),
    Layout("metafor", "n1i n2i", {"n1": "n1i", "n2": "n2i"}),
    Layout("metafor", "ni", {"n": "ni"}),
    Layout(
        "metafor",
        "yi vi|sei",
        {"estimate": "yi", "se": "sei", "variance": "vi"},
        values={"test": "z"},
    ),
    Layout("metafor", "ti ni|n1i", {"stat": "ti"}, values={"test": "t"}, ambiguous=True),
    Layout("metafor", "ri ni", {"correlation": "ri"}, ambiguous=True),
    Layout("PLINK", "OBS_CT", {"n": "OBS_CT"}, "TEST ALT", regression=True, joint_tests="TEST"),
    Layout("PLINK", "T_OR_F_STAT", {"stat": "T_OR_F_STAT"}, values={"test": "t"}),
    Layout("PLINK", "Z_OR_F_STAT", {"stat": "Z_OR_F_STAT"}, values={"test": "z"}),
    Layout("PLINK", "SNP TEST AFF UNAFF", ignore="TEST"),
    Layout("PLINK", "NMISS SNP", {"n": "NMISS"}, "TEST", regression=True, joint_tests="TEST"),
    Layout("PLINK", "NMISS STAT BETA", values={"test": "t"}),
    Layout("PLINK", "NMISS STAT OR", values={"test": "z"}),
    Layout("PLINK", "SNP F_A F_U CHISQ", values={"df": "1"}),
    Layout("REGENIE", "GENPOS CHISQ LOG10P", ignore="TEST", values={"df": "1"}, joint_tests="TEST"),
    Layout("genetic variants", "REF ALT", ignore="ALT"),
)

_MARKS = [
    [{fold(name) for name in mark.split("|")} for mark in layout.marks.split()]
    for layout in LAYOUTS
]


def fitting(folded_headings: Collection[str]) -> list[Layout]:
    return [
        layout
        for layout, marks in zip(LAYOUTS, _MARKS, strict=True)
        if not any(mark.isdisjoint(folded_headings) for mark in marks)
    ]


def with_one_source(
    fitted: list[Layout], named_headings: Collection[str], test: str | None
) -> tuple[list[Layout], list[Layout]]:
    """The layouts to use, and those set aside because they take the statistic from elsewhere."""

    def rank(layout: Layout) -> tuple[bool, bool, bool, int]:
        return (
            {fold(heading) for heading in layout.columns.values()}.isdisjoint(named_headings),
            test is None or layout.values.get("test") != test,
            layout.ambiguous,
            list(stand_ins.SOURCES).index(layout.source or "p"),
        )

    rivals = sorted((one for one in fitted if one.source not in (None, "p")), key=rank)[1:]
    return [one for one in fitted if one not in rivals], rivals
