using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>
/// Decides what each column is used as: by its role, by a flag, or else by <see cref="ColumnGuesser"/>.
/// </summary>
internal sealed class ColumnChooser
{
    private const string NoValues = "no values";
    private const string OneValue = "only one value";

    private readonly Table _table;
    private readonly TrainingRequest _request;
    private readonly Dictionary<int, ColumnUse> _given;
    private readonly HashSet<int> _covariates;

    public ColumnChooser(Table table, TrainingRequest request, Roles roles)
    {
        _table = table;
        _request = request;
        _given = roles.All.ToDictionary(role => role.Value, role => role.Key);

        // A role, and then --ignore, outweighs a flag that only says how to read the column.
        foreach (var (flag, use, values) in request.Uses.OrderByDescending(each => each.Use == ColumnUse.LeftOut))
        {
            foreach (int column in table.RequireAll(values, flag))
            {
                if (!_given.TryAdd(column, use) && _given[column] < ColumnUse.LeftOut && _given[column] != use)
                    throw ToolException.Usage($"Two flags say how to read column {NameOf(column)}. Keep one.");
            }
        }

        _covariates = [.. table.RequireAll(request.Covariates, "--covariates")];
        foreach (int column in _covariates.Where(column => _given.GetValueOrDefault(column) >= ColumnUse.LeftOut))
            throw ToolException.Usage(
                $"Column {NameOf(column)} is named by another flag, so it cannot be a covariate.");
    }

    /// <summary>The columns whose distinct numbers the survey must list.</summary>
    public IEnumerable<int> ListedColumns => _table.NamedColumns.Where(column =>
        _given.GetValueOrDefault(column) == ColumnUse.Categories || ColumnNames.SuggestsCodes(_table.Names[column]));

    /// <summary>A decision for each column that has a name or a value, with its position.</summary>
    public List<(ColumnDecision Column, int Position)> Decide(Survey survey)
    {
        ColumnProfile[] profiles =
            [.. survey.Columns.Where(each => each.FilledCount > 0 || _table.Names[each.Column].Length > 0)];
        bool hasOneCandidate = profiles.Count(each => _given.GetValueOrDefault(each.Column) < ColumnUse.LeftOut
            && _table.Names[each.Column].Length > 0 && each is { FilledCount: > 0, IsConstant: false }) == 1;
        ColumnGuess[] guesses = [.. profiles.Select(profile => Choose(profile, hasOneCandidate))];
        Survey.Refuse(profiles.Zip(guesses, (profile, guess) => Problem(survey, profile, guess)));

        var decisions = new List<(ColumnDecision Column, int Position)>();
        foreach (var (profile, guess) in profiles.Zip(guesses))
        {
            if (guess.Warning is not null)
                _table.Feedback.Warn(guess.Warning);
            decisions.Add((Complete(survey, profile, guess), profile.Column));
        }

        foreach (var same in decisions.Select(each => each.Column).Where(each => each.Note is NoValues or OneValue)
            .GroupBy(each => each.Note, each => each.Name))
        {
            _table.Feedback.Warn($"Left out for having {same.Key}: {List([.. same])}.");
        }

        if (!decisions.Any(each => each.Column.IsFeature))
            throw new ToolException($"{_table.FileName} has no column left to predict from. {_table.DescribeHeader()}");

        // A model finds its columns by name, which fails for two of one name.
        foreach (var (column, _) in decisions.Where(each => each.Column.IsFeature))
            _table.Find(column.Name);
        return decisions;
    }

    /// <summary>The parts of a date that vary, over a period in which they come round.</summary>
    private static IEnumerable<DatePart> PartsSpanned(DateProfile dates, DateProfile.Period period)
    {
        double days = (period.Last - period.First).TotalDays;
        yield return DatePart.Trend;
        if (days >= 364 && period.Months > 1)
            yield return DatePart.Month;

        // Monthly dates fall on the first or the last day, and so on any weekday by chance.
        if (days >= 13 && period.Weekdays > 1 && period.DaysOfMonth > 4)
            yield return DatePart.Weekday;
        if ((days >= 1 || !dates.HasDays) && period.Hours > 1)
            yield return DatePart.Hour;
    }

    /// <summary>R and pandas write row numbers or names first. Dates there are worth using.</summary>
    private static bool AreRowNames(ColumnProfile profile) => profile.WordCount == 0
        ? profile.Numbers.Ascend || profile.Numbers.CountRows
        : profile.Dates is null && profile.Values.All(value => value.Count == 1);

    /// <summary>Whether the values come up often enough to be of use as categories.</summary>
    private static bool Repeat(ColumnProfile profile) =>
        !profile.HasTooManyValues && 4 * profile.Values.Count <= profile.FilledCount;

    private string NameOf(int column) => Quote(_table.Names[column]);

    private ColumnGuess Choose(ColumnProfile profile, bool isOnlyCandidate)
    {
        int column = profile.Column;
        bool isGiven = _given.TryGetValue(column, out ColumnUse use);
        if (isGiven && use >= ColumnUse.LeftOut)
            return new ColumnGuess(use, use == ColumnUse.LeftOut ? "--ignore" : null);
        if (profile.FilledCount == 0)
        {
            return _covariates.Contains(column)
                ? throw new ToolException($"Column {NameOf(column)} (--covariates) has no values.")
                : new ColumnGuess(ColumnUse.LeftOut, NoValues);
        }

        if (_table.Names[column].Length == 0)
        {
            return column == 0 && AreRowNames(profile)
                ? new ColumnGuess(ColumnUse.LeftOut, "row names")
                : new ColumnGuess(ColumnUse.LeftOut, "no name", $"Column {column + 1} has no name, and is left out. "
                    + "To use it, name it in the header.");
        }

        if (isGiven)
            return new ColumnGuess(use);
        if (column == _table.Source.KeyColumn && !_covariates.Contains(column))
            return new ColumnGuess(ColumnUse.LeftOut, "the samples' names");
        if (profile.IsConstant && !_covariates.Contains(column))
            return new ColumnGuess(ColumnUse.LeftOut, OneValue);
        ColumnGuess guess = new ColumnGuesser(_table, profile, isOnlyCandidate).Guess();
        return guess.Use == ColumnUse.LeftOut && _covariates.Contains(column)
            ? new ColumnGuess(profile.WordCount == 0 ? ColumnUse.Number : ColumnUse.Categories)
            : guess;
    }

    private string? Problem(Survey survey, ColumnProfile profile, ColumnGuess guess) => guess.Use switch
    {
        ColumnUse.Number => survey.NumberProblem(profile.Column, _given.ContainsKey(profile.Column) || !Repeat(profile)
            ? ""
            : $" If the column holds categories, pass --categorical {NameOf(profile.Column)}."),
        ColumnUse.Date => survey.DateProblem(profile.Column, profile.Dates?.HasDays == true),
        _ => null,
    };

    private ColumnDecision Complete(Survey survey, ColumnProfile profile, ColumnGuess guess)
    {
        var decision = new ColumnDecision(_table.Names[profile.Column], guess.Use)
        {
            Note = guess.Note,
            Missing = profile.MissingCount,
            HasMissingFeature = _request.AddsMissingFeatures && guess.Use < ColumnUse.Text
                && profile.MissingCount >= Featurizer.FewestRowsOfAFeature,
            IsCovariate = _covariates.Contains(profile.Column),
            KeepsNa = _table.KeepsNa(profile.Column),
            Unit = guess.Use is ColumnUse.Number or >= ColumnUse.Label && profile.FirstNonNumber is null
                ? profile.Unit
                : null,
        };
        if (guess.Use == ColumnUse.Categories)
            WarnOfCategories(profile);
        if (guess.Use != ColumnUse.Date)
            return decision;

        bool? isDayFirst = Conventions.FindDateOrder(survey, profile.Column);
        DateProfile dates = profile.Dates!;
        DateProfile.Period period = dates.Read(isDayFirst ?? true);
        DatePart[] parts =
            [.. dates.HasDays && _request.DateParts is [_, ..] given ? given : PartsSpanned(dates, period)];
        bool hasTrend = parts.Contains(DatePart.Trend);
        return decision with
        {
            DateParts = parts,
            Origin = hasTrend && dates.HasDays ? DateOnly.FromDateTime(period.First) : null,
            IsDayFirst = isDayFirst,
            HasMissingFeature = decision.HasMissingFeature && hasTrend,
            Note = !dates.HasDays ? "24 hours are 1"
                : dates.HasShortYears ? $"years from {Dates.FirstShortYear} to {Dates.FirstShortYear + 99}"
                : guess.Note,
        };
    }

    private void WarnOfCategories(ColumnProfile profile)
    {
        // They stay apart, because letter case can matter: AA, Aa and aa are three genotypes.
        if (Spelling.FindLookalike(_table, profile.Values.Select(value => (value.First, value.Count))) is { } lookalike)
            _table.Feedback.Warn($"{lookalike} They count as two categories. If they are one, spell them alike.");

        IEnumerable<string> codes = profile.Values.Select(value => value.First.Text);

        // Among EU and APAC it is North America, and among NL and NO Namibia.
        if (profile.FirstNa is { } na && codes.Any(code => code.Length == 2 || code is "EMEA" or "APAC" or "LATAM")
            && codes.All(code => code.Length is >= 2 and <= 5 && code.All(char.IsAsciiLetterUpper))
            && !codes.Contains("YES"))
        {
            _table.Feedback.Warn($"{_table.Describe(na)} is read as missing, but is like the column's other codes. "
                + $"If it is one, pass --keep-na {NameOf(profile.Column)}.");
        }
    }
}
