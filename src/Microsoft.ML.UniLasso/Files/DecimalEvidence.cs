namespace Microsoft.ML.UniLasso.Files;

/// <summary>What some numbers show of their decimal mark: the first cell of each kind.</summary>
internal sealed class DecimalEvidence
{
    /// <summary>A number that makes sense only with a decimal point, such as 1.5.</summary>
    public Cell? Point { get; private set; }

    /// <summary>A number that makes sense only with a decimal comma, such as 1,5.</summary>
    public Cell? Comma { get; private set; }

    /// <summary>A number like 1.234, whose point may separate thousands.</summary>
    public Cell? DoubtfulPoint { get; private set; }

    /// <summary>A number like 1,234.</summary>
    public Cell? DoubtfulComma { get; private set; }

    /// <summary>The mark of the first number that leaves no doubt.</summary>
    public char? FirstMark => Earliest([Point, Comma]) is not { } first ? null : first == Point ? '.' : ',';

    public static DecimalEvidence Merge(IReadOnlyCollection<DecimalEvidence> parts) => new()
    {
        Point = Earliest(parts.Select(part => part.Point)),
        Comma = Earliest(parts.Select(part => part.Comma)),
        DoubtfulPoint = Earliest(parts.Select(part => part.DoubtfulPoint)),
        DoubtfulComma = Earliest(parts.Select(part => part.DoubtfulComma)),
    };

    /// <summary>
    /// Where no number shows the mark, one that cannot safely be read with a point. Files with semicolons come from the
    /// countries that write a thousand as 1.000.
    /// </summary>
    public Cell? Doubt(char? delimiter) => DoubtfulComma ?? (delimiter == ';' ? DoubtfulPoint : null);

    /// <summary>Reads a cell under both marks, and notes what that shows. A reading that fails is NaN.</summary>
    public (double WithPoint, double WithComma) Add(ReadOnlySpan<char> text, int line, int column)
    {
        bool fitsPoint = Numbers.TryParse(text, '.', out double withPoint);
        if (!text.ContainsAny('.', ','))
            return fitsPoint ? (withPoint, withPoint) : (double.NaN, double.NaN);

        bool fitsComma = Numbers.TryParse(text, ',', out double withComma);
        if (fitsPoint && !fitsComma)
            Point ??= new Cell(line, column, text.ToString());
        else if (fitsComma && !fitsPoint)
            Comma ??= new Cell(line, column, text.ToString());
        else if (fitsPoint && text.Contains('.'))
            DoubtfulPoint ??= new Cell(line, column, text.ToString());
        else if (fitsPoint)
            DoubtfulComma ??= new Cell(line, column, text.ToString());
        return (fitsPoint ? withPoint : double.NaN, fitsComma ? withComma : double.NaN);
    }

    private static Cell? Earliest(IEnumerable<Cell?> cells) => cells.OfType<Cell>().MinBy(cell => cell.Line);
}
