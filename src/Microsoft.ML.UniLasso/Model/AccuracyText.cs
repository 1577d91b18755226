using static System.FormattableString;
using static Microsoft.ML.UniLasso.Model.TextTable;

namespace Microsoft.ML.UniLasso.Model;

/// <summary>An accuracy as plain text.</summary>
internal static class AccuracyText
{
    private const int MostClassesInMatrix = 10;

    public static List<string> Lines(UniLassoAccuracy accuracy)
    {
        List<string> lines = [Heading(accuracy), .. TextTable.Lines(Figures(accuracy))];
        if (accuracy.ConfusionMatrix.Count is > 0 and <= MostClassesInMatrix)
            lines.AddRange(["", .. TextTable.Lines(ConfusionMatrix(accuracy))]);
        return lines;
    }

    private static string Heading(UniLassoAccuracy accuracy)
    {
        string events = accuracy.EventCount is { } count ? Invariant($", {count:N0} events") : "";
        string skipped = accuracy.SkippedRowCount > 0 ? Invariant($", {accuracy.SkippedRowCount:N0} skipped") : "";
        return accuracy.NumberOfFolds switch
        {
            0 => Invariant($"Accuracy on {accuracy.RowCount:N0} rows{events}{skipped}:"),
            1 => Invariant($"Accuracy on {accuracy.RowCount:N0} validation rows{events}:"),
            int folds => Invariant($"Accuracy on held-out rows ({folds} folds{events}):"),
        };
    }

    private static List<string[]> Figures(UniLassoAccuracy accuracy)
    {
        bool hasCovariates = accuracy.Figures[0].CovariatesOnly is not null;
        string[] Row(string name, string model, string covariates, string featureless) =>
            hasCovariates ? [name, model, covariates, featureless] : [name, model, featureless];

        List<string[]> rows = [Row("", "Model", "Covariates only", "No features")];
        foreach (AccuracyFigure figure in accuracy.Figures)
        {
            // Its root is shown.
            if (figure.Metric == ComparisonMetric.MeanSquaredError)
                continue;
            string Cell(double value) => Value(figure.Metric, value);
            string name = figure.Metric.ShortName.Replace("²", "-squared", StringComparison.Ordinal);
            rows.Add(Row(name, Cell(figure.Model), Cell(figure.CovariatesOnly ?? 0), Cell(figure.Featureless)));
        }

        return rows;
    }

    /// <summary>The metrics that rise with accuracy are all shares, which read best with fixed decimals.</summary>
    private static string Value(ComparisonMetric metric, double value) =>
        metric.HigherIsBetter && Math.Abs(value) < 10 ? Invariant($"{value:0.0000;-0.0000;0.0000}") : Number(value);

    private static List<string[]> ConfusionMatrix(UniLassoAccuracy accuracy)
    {
        List<string[]> rows = [["Actual \\ predicted", .. accuracy.ClassNames.Select(Printable)]];
        foreach ((string name, IReadOnlyList<double> counts) in accuracy.ClassNames.Zip(accuracy.ConfusionMatrix))
            rows.Add([Printable(name), .. counts.Select(count => Invariant($"{count:#,0.#}"))]);
        return rows;
    }
}
