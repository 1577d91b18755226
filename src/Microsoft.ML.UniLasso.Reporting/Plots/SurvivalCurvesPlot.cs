using OxyPlot;
using OxyPlot.Axes;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>A named step function from 1 down.</summary>
internal sealed record SurvivalLine(string Name, List<DataPoint> Steps, OxyColor Color);

internal static class SurvivalCurvesPlot
{
    // Smaller steps cannot be seen, and there may be one for each of a million events.
    private const double SmallestStep = 1e-3;

    private static readonly double[] s_defaultScores = Array.ConvertAll([0.25, 0.5, 1, 2, 4], Math.Log);

    /// <summary>The strata that are drawn: the chosen one, or the first few.</summary>
    public static string[] Strata(UniLassoReport report, ReportOptions options) =>
        options.Stratum is { } chosen ? [chosen] : [.. report.Strata.Take(Canvas.Palette.Length)];

    public static string Draw(UniLassoReport report, ReportOptions options)
    {
        // A model without features gives every row the score 0, and several strata are curves enough.
        string[] strata = Strata(report, options);
        bool isOneEnough = report.Coefficients.Count == 0 || strata.Length > 1;
        double[] scores = options.SurvivalScores ?? (isOneEnough ? [0] : s_defaultScores);
        string Name(double score) =>
            $"Score {Display.Number(score, 3)} (hazard × {Display.Number(Math.Exp(score), 3)})";

        IEnumerable<(string Name, SurvivalCurve Curve)> curves = strata.Length == 0
            ? scores.Select(score => (Name(score), report.GetSurvivalCurve(score)))
            : strata.SelectMany(_ => scores, (stratum, score) => (
                $"{report.StrataColumnName} {stratum}" + (scores is [0] ? "" : $", score {Display.Number(score, 3)}"),
                report.GetSurvivalCurve(score, stratum)));
        return Draw([.. curves.Select((each, index) => Of(each.Name, each.Curve, index))], "Survival curves", options);
    }

    public static string Draw(SurvivalLine[] lines, string description, ReportOptions options)
    {
        var labels = new MarginLabels(
            lines.Select(line => new MarginLabel(line.Name, line.Steps[^1], line.Color)), options.Width);
        PlotModel model = Canvas.Create(right: labels.Margin);
        model.Annotations.Add(labels);
        LinearAxis time = Canvas.Axis(AxisPosition.Bottom, "Time");
        time.MinimumPadding = 0;
        LinearAxis probability = Canvas.Axis(AxisPosition.Left, "Probability of no event yet");
        (probability.Minimum, probability.Maximum) = (0, 1.02);
        model.Axes.Add(time);
        model.Axes.Add(probability);
        foreach (SurvivalLine line in lines)
            model.AddLine(line.Steps, line.Color, 2);
        int height = Math.Max(380, 80 + (int)(lines.Length * MarginLabels.LineHeight));
        return model.ToSvg(description, options.Width, height);
    }

    public static List<DataPoint> Steps(IReadOnlyList<double> times, IReadOnlyList<double> probabilities, double end)
    {
        List<DataPoint> steps = [new(0, 1)];
        for (int i = 0; i < times.Count; i++)
        {
            DataPoint last = steps[^1];
            if (i == times.Count - 1 || last.Y - probabilities[i] > SmallestStep)
                steps.AddRange([new(times[i], last.Y), new(times[i], probabilities[i])]);
        }

        steps.Add(new(end, steps[^1].Y));
        return steps;
    }

    private static SurvivalLine Of(string name, SurvivalCurve curve, int index) => new(
        name,
        Steps(curve.Times, curve.Probabilities, curve.LastObservedTime),
        Canvas.Palette[index % Canvas.Palette.Length]);
}
