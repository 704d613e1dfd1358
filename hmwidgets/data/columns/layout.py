"""Which rows are the trials of one analysis, and which column plays which role."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

from ...core.checks import MAX_TRIALS, InputError, brief, listing
from ..cells import is_missing
from ..roles import ARMS, ROLES
from ..source import OVERFLOW, SKIPPED_TEXT, Question, Row, Source, fold, unique
from . import headers, revman
from .evidence import prove_roles, with_role
from .headers import LABEL_ROLES, Meaning
from .offers import offer_of
from .sample import Sample
from .vocabulary import compact, listed, spaced
from .words import compared, is_control, stem_of, unqualified

_SUMMARY = (
    r"overall|totals?|pooled|summary|combined|gesamt|both|meta-?analysis|integrated|(weighted )?average"
)
_ALL = r"all(?!\W*\d{4})"  # "ALL (2009)" is a trial in leukaemia
_MODEL = (
    r"mantel.haenszel|dersimonian.laird|inverse.variance|(fixed|common|random)[- ]effects?|[rfce]e model"
    r"|[id][-+][vl] (overall|subtotal)|m-h (overall|pooled)"
)
_FILLER = (
    r"effects?|estimates?|results?|models?|analysis|events|pooled|total|hr|or|rr|iv|dl|mh|fixed|random"
    r"|trials|studies|patients|data|combined|two|three|four|five"
)
_ASIDE = r" (of|for|across) .*|,? i[²2^].*| ?[(\[:].*"
_STATISTICS_LINE = r"(heterogeneity|test for \w+|prediction interval)\b.*"
_TOO_MANY_TO_SEARCH = 100_000  # rows; they are then refused as too many trials
_POOLED = re.compile(
    rf"(grand |sub-?)?({_SUMMARY}|{_ALL}|{_MODEL})([ ,]+({_FILLER}))*({_ASIDE})?|{_STATISTICS_LINE}"
)

_MARKED_NOTE = r"[*†‡§¶#¹²³ᵃᵇᶜ].*"
_TITLED_NOTE = r"((foot)?notes?|abbreviations?|sources?|values|data|legend|exported|generated)\b.*"
_ABBREVIATION = r"(ci|hr|or|rr|sd|se|na|nr)( ?[:=].*)?"
_SENTENCE = r"(\S+ ){2,}\S+(?<! al)\."  # but "Smith et al." names a trial
_FOOTNOTE = re.compile(f"{_MARKED_NOTE}|{_TITLED_NOTE}|{_ABBREVIATION}|{_SENTENCE}", re.I)

_STARTS_WITH_NUMBER = re.compile(r"[^A-Za-z]{0,3}\d(?!\d*% ?[A-Za-z])")  # but not "95% CI"


def _label(cell: str) -> str:
    return cell.rstrip("*†‡§¶ ") or cell


def _same(cell: str, wanted: str) -> bool:
    return fold(cell).removesuffix(".0") == fold(wanted).removesuffix(".0")


@dataclass(frozen=True, eq=False)
class Layout:
    """Nothing here fails on an open question, so that a page can show the choices that would answer it."""

    source: Source

    @cached_property
    def is_revman(self) -> bool:
        return revman.is_revman(self.source)

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.source, self.selected)

    @cached_property
    def meanings(self) -> list[Meaning]:
        """By name, then by the values; the user's own choices stand above both."""
        found = headers.meanings(self.source.header)
        if self.is_revman:
            return self._as_chosen(revman.adjust(self.source, found))
        return self._as_chosen(prove_roles(self._as_chosen(found), self.sample))

    def _as_chosen(self, found: list[Meaning]) -> list[Meaning]:
        for role, chosen in self.source.options.columns.items():
            found = [replace(meaning, role=None) if meaning.role == role else meaning for meaning in found]
            if chosen is not None:
                index = self.source.column(chosen, "columns")
                found[index] = replace(found[index], role=role, rank=0, proof="")
        return found

    @cached_property
    def selected(self) -> list[int]:
        """The rows that ``where`` keeps, ticked or not."""
        wanted = [
            (self.source.column(name, "where"), value) for name, value in self.source.options.where.items()
        ]
        return [i for i, row in enumerate(self.source.rows) if all(_same(row.cells[j], v) for j, v in wanted)]

    def _with_role(self, role: str) -> list[int]:
        return sorted(with_role(self.meanings, role), key=lambda i: self.meanings[i].rank)

    @cached_property
    def name_column(self) -> int | None:
        def is_text(column: int) -> bool:
            cells = [row.cells[column] for row in self.source.rows[:50] if row.cells[column]]
            return any(re.search(r"[^\W\d_]", cell) for cell in cells)

        named = self._with_role("name")
        if not named and "name" not in self.source.options.columns:
            free = with_role(self.meanings, None, "comparison", "label_treatment")
            return next((i for i in free if is_text(i) and self.source.header[i] != OVERFLOW), None)
        # A column of running numbers gives way to one of real names.
        return next((i for i in named if is_text(i)), named[0] if named else None)

    def row_name(self, index: int) -> str:
        column = self.name_column
        return (
            "" if column is None else _label(self.source.rows[index].cells[column])
        ) or f"Trial {index + 1}"

    def _kind(self, index: int, row: Row, last_data: int) -> str:
        filled = [cell for i, cell in enumerate(row.cells) if cell and i not in self.grouping_columns]
        if not filled:
            return "empty"
        label = (
            self.row_name(index)
            if self.name_column is not None and row.cells[self.name_column]
            else filled[0]
        )
        if row.summary is False:
            return "trial" if row.ticked else "unticked"
        if row.summary or _POOLED.fullmatch(fold(label)[:200]):
            return "pooled"
        if index > last_data and not self._has_number(row) and _FOOTNOTE.fullmatch(filled[0][:300]):
            return "footnote"
        return "trial" if row.ticked else "unticked"

    def _has_number(self, row: Row) -> bool:
        numeric = [i for i, meaning in enumerate(self.meanings) if meaning.role not in (None, *LABEL_ROLES)]
        return any(_STARTS_WITH_NUMBER.match(row.cells[i]) for i in numeric)

    @cached_property
    def kinds(self) -> dict[int, str]:
        """Each selected row as "trial", "unticked", "pooled", "footnote" or "empty"."""
        rows = self.source.rows
        last_data = next((i for i in reversed(range(len(rows))) if self._has_number(rows[i])), len(rows))
        return {i: self._kind(i, rows[i], last_data) for i in self.selected}

    @cached_property
    def trial_rows(self) -> list[int]:
        return [i for i, kind in self.kinds.items() if kind == "trial"]

    def values(self, column: int, rows: list[int] | None = None) -> list[str]:
        """The different entries of a column among the trials."""
        cells = (self.source.rows[i].cells[column] for i in (self.trial_rows if rows is None else rows))
        return list({fold(cell): cell for cell in cells}.values())

    @cached_property
    def _labels(self) -> list[str]:
        labels = [self.row_name(i) for i in self.trial_rows]
        counts, years = Counter(labels), self._with_role("year")
        if not years:
            return labels
        dated = (self.source.rows[i].cells[years[0]] for i in self.trial_rows)
        return [f"{a} {year}".strip() if counts[a] > 1 else a for a, year in zip(labels, dated, strict=True)]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return unique(self._labels)

    @cached_property
    def repeated(self) -> list[str]:
        return [label for label, count in Counter(self._labels).items() if count > 1]

    @cached_property
    def splitting_column(self) -> int | None:
        """A column that shows these rows to belong to several analyses."""
        if len(self.trial_rows) > _TOO_MANY_TO_SEARCH:
            return None
        suspects = self._with_role("outcome")
        if self.repeated and "outcome" not in self.source.options.columns:
            columns = [i for i in range(len(self.source.header)) if i != self.name_column]
            suspects += [i for i in columns if self._may_split(i) and self._tells_repeats_apart(i)]
            suspects += [i for i in columns if self._crosses_names(i)]
        return next((i for i in suspects if len(self.values(i)) > 1), None)

    def _may_split(self, column: int) -> bool:
        name, role = spaced(self.source.header[column]), self.meanings[column].role
        is_named_so = listed("parts_of_a_trial").match(name) or listed("may_split_rows").match(name)
        return role == "comparison" or (role is None and bool(is_named_so))

    def _tells_repeats_apart(self, column: int) -> bool:
        entries = (fold(self.source.rows[i].cells[column]) for i in self.trial_rows)
        kinds = Counter(label for label, _ in set(zip(self._labels, entries, strict=True)))
        return 2 * sum(kinds[label] > 1 for label in self.repeated) >= len(self.repeated)

    def _crosses_names(self, column: int) -> bool:
        """Whether several trials each stand once under every entry of this column, whatever its name."""
        if self.meanings[column].role or column == self.name_column:
            return False
        entries = [fold(self.source.rows[i].cells[column]) for i in self.trial_rows]
        kinds, counts = len(set(entries)), Counter(self._labels).values()
        is_distinct = len(set(zip(self._labels, entries, strict=True))) == len(entries)
        return is_distinct and sum(count == kinds for count in counts) > 1

    @cached_property
    def grouping_columns(self) -> list[int]:
        """The columns that say which analysis a row belongs to."""
        chosen = [self.source.column(name, "where") for name in self.source.options.where]
        return [*chosen, *with_role(self.meanings, "outcome", "measure")]

    def _in_use(self, column: int) -> bool:
        cells = (self.source.rows[i].cells[column] for i in self.trial_rows)
        role = self.meanings[column].role or ""
        if not self.is_revman and role.startswith(("total", "time", "sd", "lower", "upper")):
            return True  # these only complete other columns, so an empty one is a gap to report
        if not self.is_revman or role.startswith(("events", "mean")):
            return not all(map(is_missing, cells))
        return not all(re.fullmatch(r"(0([.,]0*)?)?", cell) for cell in cells)

    @cached_property
    def candidates(self) -> dict[str, list[int]]:
        """The filled columns that could play each role, best first."""
        found = {role: [i for i in self._with_role(role) if self._in_use(i)] for role in ROLES}
        pairs = (
            found[f"{kind}_treatment"] and found[f"{kind}_control"] for kind in ("events", "percent", "mean")
        )
        if not (found["estimate"] or found["p"] or found["z"] or found["o_minus_e"] or any(pairs)):
            found = {role: self._with_role(role) for role in ROLES}  # still being typed: name its gaps
        found["name"] = [] if self.name_column is None else [self.name_column]
        if self.is_revman:
            unused = "events" if found["sd_treatment"] else "mean"
            found |= {f"{unused}_{arm}": [] for arm in ARMS}
            if not found["total_treatment"]:
                found |= {f"events_{arm}": [] for arm in ARMS}
        return {role: columns for role, columns in found.items() if columns}

    def has(self, *roles: str) -> bool:
        return all(role in self.candidates for role in roles)

    def only(self, role: str, among: list[int] | None = None) -> int:
        """The column for a role; two equally good ones are a question."""
        columns = among or self.candidates[role]
        tied = [i for i in columns if self.meanings[i].rank == self.meanings[columns[0]].rank]
        if len(tied) > 1:
            names = listing([repr(self.source.header[i]) for i in tied])
            raise Question(
                f"The columns {names} could each be the {ROLES[role].lower()}. Choose one.",
                "columns",
                [offer_of(i, role, self.sample) for i in tied],
            )
        return columns[0]

    def companions(self, role: str, estimate: int) -> list[int]:
        """The columns that could give this estimate's limit or spread, and not another's."""
        columns, header, own = self.candidates.get(role, []), self.source.header, self.meanings[estimate]
        if role in self.source.options.columns or self.is_revman:
            return columns
        estimates = [i for i, name in enumerate(header) if headers.meaning_of(name).role == "estimate"]
        other_measures = {self.meanings[i].measure for i in estimates} - {own.measure, None}
        stem = stem_of(header[estimate])
        if own.normal:
            other_measures = set()  # yi does not say which measure it is

        def fit(i: int) -> tuple[bool, ...]:
            found, its_stem = self.meanings[i], stem_of(header[i])
            follows = estimate < i and not any(estimate < other < i for other in set(estimates) - {*columns})
            same_measure = found.measure is not None and found.measure == own.measure
            return (
                its_stem == stem,
                its_stem <= stem,
                same_measure,
                found.log == own.log,
                follows and len(estimates) > 1,
            )

        ours = [
            i
            for i in columns
            if (self.meanings[i].proof or stem_of(unqualified(header[i])) <= stem)
            and self.meanings[i].measure not in other_measures
        ]
        return [i for i in ours if fit(i) == max(map(fit, ours))]

    @cached_property
    def asides(self) -> list[str]:
        """The text above and below the table."""
        trailing = takewhile(lambda row: not self._has_number(row), reversed(self.source.rows[-50:]))
        texts = [" ".join(filter(None, row.cells)) for row in trailing][::-1]
        above = [note.partition(": ")[2] for note in self.source.notes if note.startswith(SKIPPED_TEXT)]
        return [*above, *filter(None, texts)]

    def check(self) -> None:
        """Refuse unless the rows are one analysis of a workable size."""
        where = self.source.options.where
        if where and not self.selected:
            everything = list(range(len(self.source.rows)))
            offers = []
            for name in where:
                values = self.values(self.source.column(name, "where"), everything)
                offers.append(f"{name} has {listing([brief(value) for value in values])}")
            wanted = " and ".join(f"{name} = {value}" for name, value in where.items())
            raise InputError(f"No row has {wanted}. {'; '.join(offers)}.", "where")
        self._check_unlabelled()
        if not self.trial_rows:
            raise InputError("The table holds no trials. It needs column names, then one ticked row a trial.")
        if self.splitting_column is not None:
            self._check_not_arms(self.splitting_column)
            values = [brief(value, 80) for value in self.values(self.splitting_column)]
            raise Question(
                f"The column {self.source.header[self.splitting_column]!r} shows several outcomes or "
                "analyses: "
                f"{listing(values)}. Their rows are not independent trials, so choose one.",
                "where",
            )
        if len(self.trial_rows) > MAX_TRIALS:
            raise InputError(
                f"There are {len(self.trial_rows):,} trials; an analysis takes at most {MAX_TRIALS:,}."
            )
        if any(fold(name) == "(intercept)" for name in self._labels):
            raise InputError("The row (Intercept) shows these to be one model's terms. Give one row a trial.")

    def _check_not_arms(self, column: int) -> None:
        """Advice to keep one arm's rows would lead to a test of that arm against nothing."""
        name = self.source.header[column]
        has_control = any(is_control(value) and len(compared(value)) == 1 for value in self.values(column))
        if has_control or (
            compact(name) in ("arm", "group") and not any(map(self.has, ("estimate", "events_control")))
        ):
            raise InputError(
                f"The column {name!r} shows one row an arm, but the arms' results were not recognised. Give "
                "each arm's events and total, or its mean, SD and total; or else one row a trial."
            )

    def _check_unlabelled(self) -> None:
        """Choosing an outcome must not pass over results that state none."""
        chosen = {self.source.column(name, "where") for name in self.source.options.where}
        for column in chosen.intersection(self._with_role("outcome")):
            names = [
                self.row_name(i)
                for i, row in enumerate(self.source.rows)
                if not row.cells[column] and self._has_number(row) and self._kind(i, row, i) == "trial"
            ]
            if names:
                header = self.source.header[column]
                raise InputError(f"The column {header!r} is empty for {listing(names)}. Fill it in.", "where")

    def notes(self) -> list[str]:
        reasons = {
            "pooled": "Left out as pooled results or headings, not trials",
            "footnote": "Left out as text below the table",
            "unticked": "Left out by choice",
        }
        notes = []
        for kind, reason in reasons.items():
            rows = [i for i, found in self.kinds.items() if found == kind]
            texts = [" ".join(filter(None, self.source.rows[i].cells)) for i in rows]
            labels = (
                [brief(text, 200) for text in texts]
                if kind == "footnote"
                else [self.row_name(i) for i in rows]
            )
            notes += [f"{reason}: {listing(labels, 50)}."] if rows else []
        if where := self.source.options.where:
            wanted = " and ".join(f"{name} = {value}" for name, value in where.items())
            notes.append(
                f"Only the {len(self.selected)} of {len(self.source.rows)} rows with {wanted} were read."
            )
        return notes
