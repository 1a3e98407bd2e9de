"""Words that a figure shares with the report and the terminal. Nothing here imports matplotlib."""

from bihalving.storage.shared_ancestor import MemberRow


def chromosomes_in_words(row: MemberRow, kind: str = "") -> str:
    """An ancestor's number of chromosomes, with its range if other numbers are plausible.

    >>> chromosomes_in_words({"ancestral_chromosomes": 7, "chromosomes_low": 7, "chromosomes_high": 9})
    '7 chromosomes (range 7 to 9)'
    >>> chromosomes_in_words({"ancestral_chromosomes": 1}, "given ")
    '1 given chromosome'
    """
    count = row["ancestral_chromosomes"]
    low, high = row.get("chromosomes_low", count), row.get("chromosomes_high", count)
    return f"{count} {kind}chromosome{'s' * (count != 1)}" + f" (range {low} to {high})" * (low < high)
