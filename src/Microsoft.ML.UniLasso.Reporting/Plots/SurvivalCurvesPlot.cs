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

    public static string Draw(UniLassoReport report, ReportOptions options)
    {
        if (report.Strata.Count > 0)
            return DrawStrata(report, options);

        // A model without features gives every row the score 0.
        double[] scores = options.SurvivalScores ?? (report.Coefficients.Count == 0 ? [0] : s_defaultScores);
        SurvivalLine Line(double score, int index) => Of(
            $"Score {Display.Number(score, 3)} (hazard × {Display.Number(Math.Exp(score), 3)})",
            report.GetSurvivalCurve(score),
            index);
        return Draw([.. scores.Select(Line)], "Survival curves", options);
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

    /// <summary>The first strata, as many as there are colours, by default each at the score 0.</summary>
    private static string DrawStrata(UniLassoReport report, ReportOptions options)
    {
        SurvivalLine[] lines = [.. report.Strata.Take(Canvas.Palette.Length).SelectMany((stratum, index) =>
            (options.SurvivalScores ?? [0]).Select(score => Of(
                $"{report.StrataColumnName} {stratum}, score {Display.Number(score, 3)}",
                report.GetSurvivalCurve(score, stratum),
                index)))];
        return Draw(lines, "Survival curves by stratum", options);
    }

    private static SurvivalLine Of(string name, SurvivalCurve curve, int index) => new(
        name,
        Steps(curve.Times, curve.Probabilities, curve.LastObservedTime),
        Canvas.Palette[index % Canvas.Palette.Length]);
}
