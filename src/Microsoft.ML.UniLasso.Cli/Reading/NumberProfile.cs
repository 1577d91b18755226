namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>What one pass found in the numbers of a column.</summary>
internal sealed class NumberProfile
{
    private const int FewestRowsOfAnId = 10;
    private const int FewestAscendingRows = 30;
    private const int FewestRowsBesideAnOutlier = 20;
    private const int MostCodes = 12;

    private long _count;
    private double _least = double.PositiveInfinity;
    private double _greatest = double.NegativeInfinity;
    private double _sum;
    private double _sumOfSquares;
    private bool _isIncreasing = true;
    private (double Value, int Line) _largest;

    // Numbers such as -999 are kept apart, and so is the range of the others.
    private double _leastOther = double.PositiveInfinity;
    private double _greatestOther = double.NegativeInfinity;

    public bool AreWhole { get; private set; } = true;

    /// <summary>Whether the last number is far larger than all before it, as their sum would be.</summary>
    public bool EndsFarAbove { get; private set; }

    /// <summary>Whether each number of a range occurs once, in any order.</summary>
    private bool AreConsecutive
    {
        get
        {
            double mean = (_least + _greatest) / 2;
            double squares = _count * ((mean * mean) + ((((double)_count * _count) - 1) / 12));
            return AreWhole && _count >= FewestRowsOfAnId && _greatest - _least + 1 == _count
                && Math.Abs(_sum - (_count * mean)) <= 1e-12 * Math.Abs(_sum)
                && Math.Abs(_sumOfSquares - squares) <= 1e-10 * squares;
        }
    }

    /// <summary>
    /// Whether each is a whole number above the one before, in too many rows for a sorted measurement.
    /// </summary>
    public bool Ascend => AreWhole && _isIncreasing && _count >= FewestAscendingRows;

    /// <summary>Whether the numbers count the rows: in order with few gaps, or shuffled with none.</summary>
    public bool CountRows => AreConsecutive || (Ascend && _greatest - _least + 1 <= 2 * _count);

    /// <summary>A number such as -999 or 9999 that lies far from all others, as a code for "missing" would.</summary>
    public double? FarPlaceholder => Placeholder is { } value && _greatestOther > _leastOther
        && (Math.Abs(value) > 4 * Math.Max(-_leastOther, _greatestOther) || (value < 0 && _leastOther >= 0))
            ? value
            : null;

    /// <summary>The first number such as -999 or 9999.</summary>
    public double? Placeholder { get; private set; }

    public bool IsConstant => _least == _greatest;

    /// <summary>
    /// Whether the numbers are 1, 2, 3 and a few more, which may be an amount or stand for categories.
    /// </summary>
    public bool MayBeCodes => AreWhole && _least == 1 && _greatest is >= 3 and <= MostCodes && _count >= 5 * _greatest;

    /// <summary>
    /// The line of a number that holds over nine tenths of the variance, as a slip of the keyboard would.
    /// </summary>
    public int? OutlierLine => _count > FewestRowsBesideAnOutlier && _largest.Value - (_sum / _count) is var distance
        && distance * distance > 0.9 * Math.Max(_sumOfSquares - (_sum * _sum / _count), 1e-9 * _sumOfSquares)
            ? _largest.Line
            : null;

    public void Add(double value, int line)
    {
        if (Math.Abs(value) > Math.Abs(_largest.Value))
            _largest = (value, line);
        EndsFarAbove = _count > 1 && Math.Abs(value) > 1.5 * Math.Max(-_least, _greatest);
        _count++;
        AreWhole &= double.IsInteger(value);
        _isIncreasing &= value > _greatest;
        _least = Math.Min(_least, value);
        _greatest = Math.Max(_greatest, value);
        _sum += value;
        _sumOfSquares += value * value;
        if (Math.Abs(value) is 999 or 9999 or 99999 or 999999 || value == -99)
        {
            Placeholder ??= value;
            return;
        }

        _leastOther = Math.Min(_leastOther, value);
        _greatestOther = Math.Max(_greatestOther, value);
    }
}
