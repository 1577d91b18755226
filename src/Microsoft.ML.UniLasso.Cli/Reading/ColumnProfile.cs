namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>A cell that a message can point to.</summary>
internal sealed record Cell(int Line, int Column, string Text);

/// <summary>A distinct value of a column: where it first stands, and how often.</summary>
internal sealed class Occurrence(Cell first)
{
    public Cell First { get; } = first;

    public long Count { get; set; }
}

/// <summary>What one pass found in a column, in bounded memory.</summary>
/// <param name="column">The column's position.</param>
/// <param name="listsNumbers">Whether <see cref="Values"/> has numbers as well as words.</param>
internal sealed class ColumnProfile(int column, bool listsNumbers)
{
    /// <summary>More distinct values than this are not listed.</summary>
    public const int MostValues = 1000;

    private const int FewestRowsOfAnId = 10;

    private readonly Dictionary<string, Occurrence> _values = [];
    private double _least = double.PositiveInfinity;
    private double _greatest = double.NegativeInfinity;
    private double _sum;
    private bool _isIncreasing = true;

    public int Column => column;

    public long NumberCount { get; private set; }

    public long WordCount { get; private set; }

    /// <summary>The words that are a number with something attached, such as a unit.</summary>
    public long DecoratedCount { get; private set; }

    public long FilledCount => NumberCount + WordCount;

    public bool IsMostlyNumbers => NumberCount > 0 && NumberCount >= WordCount;

    public bool HasOnlyWholeNumbers { get; private set; } = true;

    public Cell? FirstWord { get; private set; }

    public Cell? FirstMissing { get; private set; }

    public Cell? FirstNegative { get; private set; }

    /// <summary>The first number that makes sense only with a decimal point, such as 1.5.</summary>
    public Cell? FirstWithPoint { get; private set; }

    /// <summary>The first number that makes sense only with a decimal comma, such as 1,5.</summary>
    public Cell? FirstWithComma { get; private set; }

    /// <summary>The first number like 1.234, whose point may separate thousands.</summary>
    public Cell? FirstDoubtfulPoint { get; private set; }

    /// <summary>The first number like 1,234.</summary>
    public Cell? FirstDoubtfulComma { get; private set; }

    public IReadOnlyCollection<Occurrence> Values => _values.Values;

    public bool HasTooManyValues => _values.Count > MostValues;

    /// <summary>Whether the numbers count the rows: in order with few gaps, or shuffled with none.</summary>
    public bool CountsRows
    {
        get
        {
            double span = _greatest - _least + 1;
            bool isShuffled = span == NumberCount && _sum == NumberCount * (_least + _greatest) / 2;
            return HasOnlyWholeNumbers && NumberCount >= FewestRowsOfAnId && (isShuffled || (_isIncreasing && span <= 2 * NumberCount));
        }
    }

    public void AddMissing(int line) => FirstMissing ??= new Cell(line, column, "");

    public void Add(ReadOnlySpan<char> content, int line)
    {
        bool withPoint = Numbers.TryParse(content, '.', out double value);
        bool hasMark = content.ContainsAny('.', ',');
        bool withComma = hasMark ? Numbers.TryParse(content, ',', out _) : withPoint;
        bool isNumber = withPoint || withComma;
        if (isNumber)
        {
            AddNumber(withPoint ? value : double.NaN, content, line);
            if (hasMark)
                AddMark(withPoint, withComma, content, line);
        }
        else
        {
            WordCount++;
            DecoratedCount += Numbers.IsDecorated(content) ? 1 : 0;
            FirstWord ??= At(line, content);
        }

        if ((listsNumbers || !isNumber) && !HasTooManyValues)
        {
            string text = Cells.Text(content);
            if (!_values.TryGetValue(text, out var occurrence))
                _values[text] = occurrence = new Occurrence(new Cell(line, column, text));
            occurrence.Count++;
        }
    }

    private void AddNumber(double value, ReadOnlySpan<char> content, int line)
    {
        NumberCount++;
        HasOnlyWholeNumbers &= double.IsInteger(value);
        _isIncreasing &= value > _greatest;
        _least = Math.Min(_least, value);
        _greatest = Math.Max(_greatest, value);
        _sum += value;
        if (FirstNegative is null && (value < 0 || (double.IsNaN(value) && content[0] is '-' or '\u2212')))
            FirstNegative = At(line, content);
    }

    private void AddMark(bool withPoint, bool withComma, ReadOnlySpan<char> content, int line)
    {
        if (!withComma)
            FirstWithPoint ??= At(line, content);
        else if (!withPoint)
            FirstWithComma ??= At(line, content);
        else if (content.Contains('.'))
            FirstDoubtfulPoint ??= At(line, content);
        else
            FirstDoubtfulComma ??= At(line, content);
    }

    private Cell At(int line, ReadOnlySpan<char> content) => new(line, column, Cells.Text(content));
}
