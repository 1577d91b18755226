using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>A distinct value of a column: where it first stands, and how often.</summary>
internal sealed class Occurrence(Cell first, bool isNumber)
{
    public Cell First { get; } = first;

    public bool IsNumber { get; } = isNumber;

    public long Count { get; set; }
}

/// <summary>What one pass found in a column, in bounded memory. A word is any content but a bare number.</summary>
/// <param name="column">The column's position.</param>
/// <param name="listsNumbers">Whether <see cref="Values"/> has numbers as well as words.</param>
internal sealed class ColumnProfile(int column, bool listsNumbers)
{
    /// <summary>More distinct values than this are not listed.</summary>
    public const int MostValues = 10_000;

    // With few distinct values, "10 mg" and "20 mg" do well as categories.
    public const int MostCategoriesWithUnits = 10;

    private const int MostListedCharacters = 2_000_000;

    private Dictionary<string, Occurrence>? _values;
    private long _listedCharacters;
    private long _amountCount;
    private Cell? _firstPlainWord;
    private Cell? _firstOtherUnit;
    private Cell? _firstBareAmount;

    public int Column => column;

    public long NumberCount { get; private set; }

    public long WordCount { get; private set; }

    public long MissingCount { get; private set; }

    /// <summary>The words that are a number with something attached, such as a unit.</summary>
    public long DecoratedCount { get; private set; }

    /// <summary>The number of words in the ordinary sense, over all cells.</summary>
    public long ProseWordCount { get; private set; }

    public long FilledCount => NumberCount + WordCount;

    public bool IsMostlyNumbers => NumberCount > 0 && NumberCount >= WordCount;

    public NumberProfile Numbers { get; } = new();

    public DecimalEvidence Marks { get; } = new();

    /// <summary>Null if no cell is a date.</summary>
    public DateProfile? Dates { get; private set; }

    public Cell? FirstWord { get; private set; }

    public Cell? FirstNonDate { get; private set; }

    public Cell? FirstMissing { get; private set; }

    /// <summary>The first cell that is missing for reading NA.</summary>
    public Cell? FirstNa { get; private set; }

    public Cell? FirstNegative { get; private set; }

    public Cell? FirstZero { get; private set; }

    public Cell? FirstFraction { get; private set; }

    /// <summary>The first number like 02139.</summary>
    public Cell? FirstPadded { get; private set; }

    /// <summary>The first number with a unit.</summary>
    public Cell? FirstAmount { get; private set; }

    /// <summary>The unit of <see cref="FirstAmount"/>.</summary>
    public string? Unit { get; private set; }

    /// <summary>Whether the column is mostly numbers with units, of a kind or variety that categories lack.</summary>
    public bool HoldsAmounts => _amountCount > 0 && 2 * (_amountCount + NumberCount) >= FilledCount
        && (Amounts.IsCurrency(Unit) || Unit == "%"
            || (_amountCount > NumberCount && Values.Count > MostCategoriesWithUnits));

    /// <summary>
    /// The first cell that keeps the column from being numbers in one unit. Money may lack its sign here and there,
    /// but 0.5 among percentages, or 500 among "12k", may be on another scale.
    /// </summary>
    public Cell? FirstNonNumber =>
        Amounts.IsCurrency(Unit) ? _firstPlainWord ?? _firstOtherUnit
        : _amountCount > NumberCount || (_amountCount > 0 && _firstBareAmount is null)
            ? _firstPlainWord ?? _firstOtherUnit ?? _firstBareAmount
            : FirstWord;

    public IReadOnlyCollection<Occurrence> Values => (IReadOnlyCollection<Occurrence>?)_values?.Values ?? [];

    public bool HasTooManyValues => Values.Count > MostValues || _listedCharacters > MostListedCharacters;

    /// <summary>Whether every row has one and the same value.</summary>
    public bool IsConstant => MissingCount == 0 && (WordCount == 0
        ? Numbers.IsConstant && Marks is { DoubtfulComma: null, DoubtfulPoint: null }
        : NumberCount == 0 && Values.Count == 1);

    /// <summary>Whether the numbers may be codes, so that they must be listed to tell.</summary>
    public bool NeedsListing =>
        !listsNumbers && (FirstPadded is not null || (NumberCount > 0 && WordCount > 0 && !HoldsAmounts));

    public void AddMissing(ReadOnlySpan<char> content, int line)
    {
        MissingCount++;
        FirstMissing ??= new Cell(line, column, "");
        if (content is "NA")
            FirstNa ??= At(line, content);
    }

    /// <returns>Whether the content is a bare number.</returns>
    public bool Add(ReadOnlySpan<char> content, int line)
    {
        double? value = ReadNumber(content, line);
        string unit = "";
        if (value is null && Amounts.Split(content) is { } parts)
            (value, unit) = (ReadNumber(parts.Bare, line), parts.Unit);
        if (value is { } number)
            AddValue(number, content, line);

        bool isNumber = value is not null && unit.Length == 0;
        if (isNumber)
            AddNumber(value!.Value, content, line);
        else
            AddWord(value is null ? null : unit, content, line);

        // 20240131 is a date only in a column of its like.
        if ((!isNumber || (content.Length == 8 && FirstNonDate is null)) && Reading.Dates.Parse(content) is { } date)
        {
            Dates ??= new DateProfile();
            Dates.Add(date, At(line, content));
        }
        else
        {
            FirstNonDate ??= At(line, content);
        }

        if ((listsNumbers || !isNumber) && !HasTooManyValues)
            List(content, line, isNumber);
        return isNumber;
    }

    /// <summary>Under either decimal mark. The trainers take only what a float can hold.</summary>
    private double? ReadNumber(ReadOnlySpan<char> text, int line)
    {
        var (withPoint, withComma) = Marks.Add(text, line, column);
        double value = double.IsNaN(withPoint) ? withComma : withPoint;
        return float.IsFinite((float)value) ? value : null;
    }

    private void AddValue(double value, ReadOnlySpan<char> content, int line)
    {
        Numbers.Add(value, line);
        if (value < 0)
            FirstNegative ??= At(line, content);
        else if (value == 0)
            FirstZero ??= At(line, content);
        if (!double.IsInteger(value))
            FirstFraction ??= At(line, content);
    }

    private void AddNumber(double value, ReadOnlySpan<char> content, int line)
    {
        NumberCount++;
        if (value != 0)
            _firstBareAmount ??= At(line, content);
        if (content is ['0', _, ..] && !content.ContainsAnyExceptInRange('0', '9'))
            FirstPadded ??= At(line, content);
    }

    private void AddWord(string? unit, ReadOnlySpan<char> content, int line)
    {
        WordCount++;
        FirstWord ??= At(line, content);
        DecoratedCount += unit is not null || Amounts.IsDecorated(content) ? 1 : 0;
        if (unit is null)
        {
            _firstPlainWord ??= At(line, content);
            for (int i = 0; i < content.Length; i++)
                ProseWordCount += char.IsLetter(content[i]) && (i == 0 || char.IsWhiteSpace(content[i - 1])) ? 1 : 0;
            return;
        }

        _amountCount++;
        Unit ??= unit;
        FirstAmount ??= At(line, content);
        if (!Spelling.IsSameUnit(unit, Unit))
            _firstOtherUnit ??= At(line, content);
    }

    private void List(ReadOnlySpan<char> content, int line, bool isNumber)
    {
        _values ??= [];
        string text = Cells.Text(content);
        if (!_values.TryGetValue(text, out Occurrence? occurrence))
        {
            occurrence = new Occurrence(new Cell(line, column, text), isNumber);
            _values.Add(text, occurrence);
            _listedCharacters += text.Length;
        }

        occurrence.Count++;
    }

    private Cell At(int line, ReadOnlySpan<char> content) => new(line, column, Cells.Text(content));
}
