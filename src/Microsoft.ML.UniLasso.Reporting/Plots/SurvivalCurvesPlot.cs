using OxyPlot;
using OxyPlot.Axes;

namespace Microsoft.ML.UniLasso.Reporting;

internal static class SurvivalCurvesPlot
{
    private static readonly double[] DefaultScores = Array.ConvertAll([0.25, 0.5, 1, 2, 4], Math.Log);

    public static string Draw(UniLassoReport report, ReportOptions options)
    {
        // A model without features gives every row the score 0.
        double[] scores = options.SurvivalScores ?? (report.Coefficients.Count == 0 ? [0] : DefaultScores);
        var lines = scores.Select(
            (score, index) => (Score: score, Steps: Steps(report.GetSurvivalCurve(score)), Color: Canvas.Palette[index % Canvas.Palette.Length])).ToArray();
        var labels = new MarginLabels(
            lines.Select(line => new MarginLabel(
                $"Score {Display.Number(line.Score, 3)} (hazard × {Display.Number(Math.Exp(line.Score), 3)})", line.Steps[^1], line.Color)),
            options.Width);

        var model = Canvas.Create(right: labels.Margin);
        model.Annotations.Add(labels);
        var time = Canvas.Axis(AxisPosition.Bottom, "Time");
        time.MinimumPadding = 0;
        var probability = Canvas.Axis(AxisPosition.Left, "Probability of no event yet");
        (probability.Minimum, probability.Maximum) = (0, 1.02);
        model.Axes.Add(time);
        model.Axes.Add(probability);
        foreach (var line in lines)
            model.AddLine(line.Steps, line.Color, 2);
        return model.ToSvg("Survival curves", options.Width, Math.Max(380, 80 + (int)(lines.Length * MarginLabels.LineHeight)));
    }

    private static List<DataPoint> Steps(SurvivalCurve curve)
    {
        List<DataPoint> steps = [new(0, 1)];
        foreach (var (time, probability) in curve.Times.Zip(curve.Probabilities))
            steps.AddRange([new(time, steps[^1].Y), new(time, probability)]);
        steps.Add(new(curve.LastObservedTime, steps[^1].Y));
        return steps;
    }
}
