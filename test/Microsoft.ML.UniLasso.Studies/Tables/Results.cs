using MathNet.Numerics.Random;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>One number from one draw, and the cell of the table that it belongs to.</summary>
internal readonly record struct Measurement(string Row, string Column, double Value);

/// <summary>
/// A mean measured in R. Without its standard error, our own spread over its number of draws stands in.
/// </summary>
internal sealed record FigureInR(string Row, string Column, double Mean, int Draws, double? StandardError = null);

/// <summary>The measurements of all draws of one experiment.</summary>
internal sealed class Results
{
    private readonly Measurement[] _measurements;
    private readonly ILookup<(string Row, string Column), double> _cells;

    private Results(IEnumerable<Measurement> measurements)
    {
        _measurements = [.. measurements];
        _cells = _measurements.ToLookup(each => (each.Row, each.Column), each => each.Value);
    }

    private IEnumerable<string> Rows => _measurements.Select(each => each.Row).Distinct();

    /// <summary>Each draw has its own seeded generator, so the results do not depend on the threads.</summary>
    public static Results Of(int draws, Func<Random, IEnumerable<Measurement>> experiment) => new(Enumerable
        .Range(0, draws).AsParallel().AsOrdered()
        .Select(draw => experiment(new MersenneTwister(draw + 1, threadSafe: false)).ToArray())
        .SelectMany(each => each));

    public static Results Join(IEnumerable<Results> parts) => new(parts.SelectMany(part => part._measurements));

    public static void PrintTable(string[] header, IEnumerable<IEnumerable<string>> rows)
    {
        foreach (IEnumerable<string> cells in rows.Prepend(header.Select(_ => "---")).Prepend(header))
            Console.WriteLine($"| {string.Join(" | ", cells)} |");
        Console.WriteLine();
    }

    /// <summary>Adds a column of each row's difference from another row, paired by draw.</summary>
    public Results Against(string baseline, string column) => new(_measurements.Concat(
        from row in Rows
        where row != baseline
        from pair in _cells[(row, column)].Zip(_cells[(baseline, column)])
        select new Measurement(row, $"{column} − {baseline}'s", pair.First - pair.Second)));

    /// <summary>
    /// Adds the ratio of two columns' means. Its draws are linearised, which gives its standard error.
    /// </summary>
    public Results Ratio(string top, string bottom) => new(_measurements.Concat(
        from row in Rows
        let below = Cell(row, bottom).Mean
        let ratio = Cell(row, top).Mean / below
        from pair in _cells[(row, top)].Zip(_cells[(row, bottom)])
        select new Measurement(row, $"{top} / {bottom}", ratio + (pair.First - ratio * pair.Second) / below)));

    public void Print(string title, params FigureInR[] figures)
    {
        string[] columns = [.. _measurements.Select(each => each.Column).Distinct()];
        (int least, int most) = (_cells.Min(cell => cell.Count()), _cells.Max(cell => cell.Count()));
        Console.WriteLine($"{title}; {(least < most ? $"{least} to " : "")}{most} draws.{Environment.NewLine}");
        string Text(string row, string column) => _cells.Contains((row, column)) ? Cell(row, column).ToString() : "";
        PrintTable(["", .. columns], Rows.Select(row => columns.Select(column => Text(row, column)).Prepend(row)));
        if (figures.Length > 0)
            PrintTable(["", "ours", "R", "difference in standard errors"], figures.Select(Compare));
    }

    private Estimate Cell(string row, string column) => Estimate.Of([.. _cells[(row, column)]]);

    private string[] Compare(FigureInR figure)
    {
        Estimate ours = Cell(figure.Row, figure.Column);
        double difference = ours.Mean - figure.Mean;
        double error =
            double.Hypot(ours.StandardError, figure.StandardError ?? ours.Deviation / Math.Sqrt(figure.Draws));
        string theirs = figure.StandardError is { } known ? $"{figure.Mean} ({known})" : $"{figure.Mean}";
        double distance = difference == 0 ? 0 : difference / error;
        return [$"{figure.Row}, {figure.Column}", $"{ours}", theirs, $"{distance:+0.0;-0.0;0.0}"];
    }
}
