namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>Checks by arithmetic whether rows are the sum or the mean of others.</summary>
/// <param name="columns">The columns of numbers.</param>
/// <param name="outcome">The columns to predict. A total there is enough; elsewhere most columns must add up.</param>
/// <param name="decimalMark">The numbers' decimal mark.</param>
internal sealed class TotalCheck(int[] columns, int[] outcome, char decimalMark)
{
    // The rows may be rounded, where their total was made before rounding.
    private const double Tolerance = 2e-3;

    /// <summary>
    /// The candidates that add up all rows above them or those since the last total. The first row may also add up
    /// those below it.
    /// </summary>
    public HashSet<int> Find(Table table, HashSet<int> candidates, Func<int, bool> isMean)
    {
        var totals = new HashSet<int>();
        var all = new Block(columns.Length);
        var sinceTotal = new Block(columns.Length);
        var belowFirst = new Block(columns.Length);
        (int Line, double[] Values)? first = null;
        using Rows rows = table.ReadRows();
        while (rows.MoveNext())
        {
            double[] values = [.. columns.Select(column =>
                (rows.IsMissing(column) ? null : Amounts.Parse(rows[column], decimalMark)) ?? double.NaN)];
            bool isTotal = candidates.Contains(rows.Line) && (isMean(rows.Line)
                ? MostAgree(values, all.IsMean)
                : AddsUp(values, all) || AddsUp(values, sinceTotal));
            if (isTotal)
            {
                totals.Add(rows.Line);
                sinceTotal = new Block(columns.Length);
                continue;
            }

            all.Add(values);
            sinceTotal.Add(values);
            if (first is not null)
                belowFirst.Add(values);
            first ??= (rows.Line, values);
        }

        if (first is var (line, firstValues) && candidates.Contains(line) && AddsUp(firstValues, belowFirst))
            totals.Add(line);
        return totals;
    }

    private static bool MostAgree(double[] values, Func<double, int, bool> agrees) =>
        2 * values.Where(agrees).Count() > values.Count(double.IsFinite);

    private bool AddsUp(double[] values, Block block) => MostAgree(values, block.IsSum)
        || values.Where((value, i) => outcome.Contains(columns[i]) && block.IsSum(value, i)).Any();

    /// <summary>Some rows, as each column's sum, count and largest size.</summary>
    private sealed class Block(int width)
    {
        // The mean of a few rows is too easily met by chance.
        private const int FewestRowsOfAMean = 10;

        private readonly double[] _sums = new double[width];
        private readonly double[] _largest = new double[width];
        private readonly int[] _counts = new int[width];

        public void Add(double[] values)
        {
            for (int i = 0; i < width; i++)
            {
                if (double.IsNaN(values[i]))
                    continue;
                _sums[i] += values[i];
                _largest[i] = Math.Max(_largest[i], Math.Abs(values[i]));
                _counts[i]++;
            }
        }

        /// <summary>A sum that is no larger than one of its terms may be chance.</summary>
        public bool IsSum(double value, int i) => Math.Abs(value) > _largest[i] && IsNear(value, _sums[i]);

        public bool IsMean(double value, int i) =>
            _counts[i] >= FewestRowsOfAMean && IsNear(value, _sums[i] / _counts[i]);

        private static bool IsNear(double value, double exact) =>
            Math.Abs(value - exact) <= Tolerance * Math.Abs(exact);
    }
}
