namespace Microsoft.ML.UniLasso.Studies;

/// <summary>One number from one draw, and the cell of the table that it belongs to.</summary>
internal readonly record struct Measurement(string Row, string Column, double Value);

/// <summary>A mean that was measured in R. Where its standard error is not known, our own spread over its number of draws stands in.</summary>
internal sealed record FigureInR(string Row, string Column, double Mean, int Draws, double? StandardError = null);

/// <summary>The measurements of all draws of one experiment.</summary>
internal sealed class Results
{
    private readonly Measurement[] _measurements;
    private readonly ILookup<(string Row, string Column), double> _cells;

    private Results(Measurement[] measurements) =>
        (_measurements, _cells) = (measurements, measurements.ToLookup(each => (each.Row, each.Column), each => each.Value));

    /// <summary>Each draw has its own seeded generator, so the results do not depend on the threads.</summary>
    public static Results Of(int draws, Func<Random, IEnumerable<Measurement>> experiment) =>
        new([.. Enumerable.Range(0, draws).AsParallel().AsOrdered()
            .Select(draw => experiment(new MathNet.Numerics.Random.MersenneTwister(draw + 1, threadSafe: false)).ToArray()).SelectMany(each => each)]);

    public static Results Join(IEnumerable<Results> parts) => new([.. parts.SelectMany(part => part._measurements)]);

    /// <summary>Adds a column of each row's difference from another row, paired by draw.</summary>
    public Results Against(string baseline, string column) => new([.. _measurements, .. _cells.Where(cell => cell.Key.Column == column && cell.Key.Row != baseline)
        .SelectMany(cell => cell.Zip(_cells[(baseline, column)], (value, other) => new Measurement(cell.Key.Row, $"{column} − {baseline}'s", value - other)))]);

    public void Print(string title, params FigureInR[] figures)
    {
        string[] columns = [.. _measurements.Select(each => each.Column).Distinct()];
        (int least, int most) = (_cells.Min(cell => cell.Count()), _cells.Max(cell => cell.Count()));
        Console.WriteLine($"{title}; {(least < most ? $"{least} to " : "")}{most} draws.{Environment.NewLine}");
        PrintTable(["", .. columns], _measurements.Select(each => each.Row).Distinct()
            .Select(row => columns.Select(column => _cells.Contains((row, column)) ? Cell(row, column).ToString() : "").Prepend(row)));
        if (figures.Length > 0)
            PrintTable(["", "ours", "R", "difference in standard errors"], figures.Select(Compare));
    }

    private static void PrintTable(string[] header, IEnumerable<IEnumerable<string>> rows)
    {
        foreach (IEnumerable<string> cells in rows.Prepend(header.Select(_ => "---")).Prepend(header))
            Console.WriteLine($"| {string.Join(" | ", cells)} |");
        Console.WriteLine();
    }

    private Estimate Cell(string row, string column) => Estimate.Of([.. _cells[(row, column)]]);

    private string[] Compare(FigureInR figure)
    {
        Estimate ours = Cell(figure.Row, figure.Column);
        double difference = ours.Mean - figure.Mean, error = double.Hypot(ours.StandardError, figure.StandardError ?? ours.Deviation / Math.Sqrt(figure.Draws));
        return [$"{figure.Row}, {figure.Column}", $"{ours}", $"{figure.Mean}{(figure.StandardError is { } known ? $" ({known})" : "")}",
            $"{(difference == 0 ? 0 : difference / error):+0.0;-0.0;0.0}"];
    }
}
