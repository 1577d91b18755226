using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>
/// A use for a column, with a few words of reason for the table, and a warning where it may be wrong.
/// </summary>
internal sealed record ColumnGuess(ColumnUse Use, string? Note = null, string? Warning = null);

/// <summary>
/// Tells from a column's name and values what it holds. One that is nearly all numbers or dates is taken for those, so
/// that its stray cells are refused.
/// </summary>
/// <param name="table">The file.</param>
/// <param name="profile">The column, which has a name and some value.</param>
/// <param name="isOnlyCandidate">Whether there would be no feature without it.</param>
internal sealed class ColumnGuesser(Table table, ColumnProfile profile, bool isOnlyCandidate)
{
    private const int FewestValuesOfAnId = 10;
    private const int FewestCodes = 5;
    private const int MostGrades = 12;
    private const int HoursOfADay = 24;
    private const int FewestRowsOfAnIdCategory = 10;

    private readonly string _name = table.Names[profile.Column];

    private string Name => Quote(_name);

    private int Distinct => profile.Values.Count;

    private string DistinctValues =>
        $"{(profile.HasTooManyValues ? "over " : "")}{Distinct - (profile.HasTooManyValues ? 1 : 0)} different values";

    /// <summary>
    /// Whether a column is mostly quantities in a few units, such as 500k and 1.2M, rather than codes.
    /// </summary>
    public static bool HasMixedUnits(ColumnProfile profile)
    {
        const int MostUnits = 4;
        if (profile.DecoratedCount == 0 || 2 * (profile.DecoratedCount + profile.NumberCount) <= profile.FilledCount
            || profile.Values.Count <= ColumnProfile.MostCategoriesWithUnits)
            return false;
        string[] units = [.. profile.Values.Where(value => !value.IsNumber && Amounts.IsDecorated(value.First.Text))
            .Select(value => string.Concat(
                value.First.Text.Where(c => !char.IsDigit(c) && c is not ('.' or ',' or ' ' or '-'))))
            .Distinct()];
        return units.Length <= MostUnits && !units.Contains("th") && !units.Contains("A");
    }

    public ColumnGuess Guess()
    {
        if (profile.Dates is { } dates && HoldsDates(dates))
            return new ColumnGuess(ColumnUse.Date);
        if (profile.WordCount == 0)
            return OfNumbers();
        if ((profile.HoldsAmounts && profile.FirstNonNumber is null) || HasMixedUnits(profile))
            return new ColumnGuess(ColumnUse.Number);
        return profile.NumberCount > 0 ? OfNumbersAndWords() : OfWords();
    }

    private bool HoldsDates(DateProfile dates) =>
        profile.WordCount == 0 ? profile.FirstNonDate is null && !ColumnNames.IsId(_name)
        : dates.HasDays ? dates.Count >= 0.8 * profile.FilledCount
            || (2 * dates.Count >= profile.FilledCount && Repeats(0.25) is false)
        : profile.FirstNonDate is null && Distinct > HoursOfADay;

    /// <summary>Whether the distinct values are at most this share of the cells, or too few to tell.</summary>
    private bool Repeats(double share) =>
        !profile.HasTooManyValues && (Distinct < FewestValuesOfAnId || Distinct <= share * profile.FilledCount);

    private ColumnGuess OfNumbers()
    {
        if (!profile.Numbers.AreWhole)
            return new ColumnGuess(ColumnUse.Number);
        string keep = $"If it holds amounts, pass --numeric {Name}.";
        bool isId = ColumnNames.IsId(_name);
        if (isId && !Repeats(0.9))
            return RowId(keep);
        if ((profile.Numbers.CountRows || profile.Numbers.Ascend) && profile.FirstPadded is null
            && !ColumnNames.IsScale(_name))
        {
            return profile.Numbers.CountRows && !isOnlyCandidate
                ? RowId(keep)
                : new ColumnGuess(ColumnUse.Number, "may be a row id", $"Column {Name} looks like a row id, but is "
                    + $"used as a feature. Pass --ignore {Name} to leave it out.");
        }

        string? sign = profile.FirstPadded is { } padded ? $"{Quote(padded.Text)} starts with a zero"
            : isId ? "its name is that of an id"
            : ColumnNames.IsPostalCode(_name) ? "its name is that of a postal code"
            : null;
        if (sign is null)
            return new ColumnGuess(
                ColumnUse.Number, profile.Numbers.MayBeCodes ? "if codes, pass --categorical" : null);
        return isId && !Repeats(1.0 / FewestRowsOfAnIdCategory) ? SubjectId()
            : OfCodes(sign, isId ? $"{keep} If the model is to predict for new ones, pass --group {Name}." : keep);
    }

    /// <summary>As categories, ids with a few rows each would be learned by heart, and flatter the accuracy.</summary>
    private ColumnGuess SubjectId() => new(
        ColumnUse.LeftOut,
        "ids that repeat",
        $"Column {Name} holds ids that repeat, and is left out. Pass --group {Name} to keep each id's rows in one "
        + "fold, or else the accuracy may be flattered.");

    private ColumnGuess RowId(string remedy) =>
        new(ColumnUse.LeftOut, "a row id", $"Column {Name} looks like a row id, and is left out. {remedy}");

    private ColumnGuess OfCodes(string sign, string remedy) => Repeats(0.5)
        ? new(
            ColumnUse.Categories, "codes", $"Column {Name} is read as {Distinct} categories, because {sign}. {remedy}")
        : new(ColumnUse.LeftOut, "codes that mostly differ", $"Column {Name} is left out: it holds codes ({sign}), and "
            + $"with {DistinctValues} few of them repeat. {remedy}".TrimEnd());

    private ColumnGuess OfNumbersAndWords()
    {
        Occurrence[] words = [.. profile.Values.Where(value => !value.IsNumber)];
        Occurrence[] codes =
            [.. words.Where(word => word.First.Text.Any(char.IsDigit) && word.First.Text.Any(char.IsLetter))];
        if (IsProse())
            return new ColumnGuess(ColumnUse.Text);
        if (codes.Length >= FewestCodes
            || (profile.Numbers.AreWhole && codes.Length > 1 && 10 * codes.Length >= Distinct))
            return OfCodes($"{Quote(codes[0].First.Text)} is not a number", "");

        // Grades such as 0, 1, 2 and 3+ lose little as categories. Many numbers would lose their order.
        bool areGrades = Distinct <= MostGrades
            && (profile.WordCount >= Featurizer.FewestRowsOfAFeature || !profile.IsMostlyNumbers);
        if (!areGrades && (profile.IsMostlyNumbers || words.Length < FewestCodes))
            return new ColumnGuess(ColumnUse.Number);
        return OfWords() is { Use: not ColumnUse.Categories } other ? other : new ColumnGuess(
            ColumnUse.Categories,
            "numbers and words",
            $"{table.Describe(profile.FirstWord!)} is among {Count(profile.NumberCount, "number")}, so the column "
            + "is read as categories. If its words stand for missing values, name them with --missing.");
    }

    private bool IsProse() => profile.ProseWordCount >= 2.5 * profile.FilledCount && !Repeats(0.25);

    private ColumnGuess OfWords()
    {
        if (IsProse())
            return new ColumnGuess(ColumnUse.Text);
        bool hasStrayWord = profile.HoldsAmounts && profile.DecoratedCount < profile.WordCount;
        if (hasStrayWord && (Distinct > MostGrades || 2 * Distinct > profile.FilledCount))
            return new ColumnGuess(ColumnUse.Number);
        if (Repeats(0.9))
        {
            return ColumnNames.IsId(_name) && !Repeats(1.0 / FewestRowsOfAnIdCategory)
                ? SubjectId()
                : new ColumnGuess(ColumnUse.Categories);
        }


        string remedy = profile.ProseWordCount > 1.5 * profile.FilledCount ? $" To use its words, pass --text {Name}."
            : profile.HasTooManyValues && profile.FilledCount > 10 * Distinct
                ? $" If they repeat, pass --categorical {Name}."
            : "";
        return new ColumnGuess(
            ColumnUse.LeftOut,
            "ids or names",
            $"Column {Name} looks like a row id or a name, and is left out: it has {DistinctValues}.{remedy}");
    }
}
