using static Microsoft.ML.UniLasso.Reporting.Display;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>How well a model predicts: what a model's page leads with, and all of an evaluation's page.</summary>
internal static class AccuracySection
{
    // A larger confusion matrix is too wide to read, so its most frequent mistakes are listed instead.
    private const int MostClassesInMatrix = 12;
    private const int MostMistakes = 15;

    public static string WritePage(UniLassoAccuracy accuracy, ReportOptions options)
    {
        var page = new HtmlPage(options.Title ?? "Accuracy of the model");
        page.Paragraph(Source(accuracy));
        page.Facts([.. Facts(accuracy)]);
        page.Terms(Glossary.Of(accuracy));
        page.Warnings(options.Warnings ?? []);
        WriteDetails(page, accuracy, options);
        if (accuracy.Classes.Count > 0)
        {
            page.Heading("h2", "Each class against the rest");
            page.Table(
                ["Class", .. ClassHeadings],
                accuracy.ClassNames.Select((name, k) => new TableRow([name, .. ClassCells(accuracy, k)])),
                "matrix");
        }

        return page.Finish(options);
    }

    public static string[] ClassHeadings => ["Rows", "Recall", "Precision", "AUC"];

    /// <summary>How one class of a multiclass model fares.</summary>
    public static string[] ClassCells(UniLassoAccuracy accuracy, int index)
    {
        IReadOnlyList<IReadOnlyList<double>> matrix = accuracy.ConfusionMatrix;
        double right = matrix[index][index], actual = matrix[index].Sum(), predicted = matrix.Sum(line => line[index]);
        AccuracyFigure auc = accuracy.Classes[index].Figures[0];
        return [Rows(actual), Percent(right / actual), Percent(right / predicted), Value(auc.Metric, auc.Model)];
    }

    /// <summary>Which rows were measured.</summary>
    public static string Source(UniLassoAccuracy accuracy)
    {
        string events = accuracy.EventCount is { } count ? $" with {Count(count)} events" : "";
        string rows = $"{Count(accuracy.RowCount)} rows{events}";
        string skipped = accuracy.SkippedRowCount == 0
            ? ""
            : $" Another {Count(accuracy.SkippedRowCount)} lacked a feature or a known label, and were skipped.";
        return accuracy.NumberOfFolds switch
        {
            0 => $"Measured on {rows}.{skipped}",
            1 => $"Accuracy is measured on a validation set of {rows}.",
            int folds => $"Accuracy is measured on held-out rows{events}, by {Count(folds)}-fold cross-validation.",
        };
    }

    public static IEnumerable<Fact> Facts(UniLassoAccuracy accuracy) =>
        from figure in Shown(accuracy)
        select new Fact(figure.Metric.ShortName, Value(figure.Metric, figure.Model), Details(figure));

    /// <summary>The root of the mean squared error stands for it.</summary>
    public static IEnumerable<AccuracyFigure> Shown(UniLassoAccuracy accuracy) =>
        accuracy.Figures.Where(figure => figure.Metric != ComparisonMetric.MeanSquaredError);

    /// <summary>The plots, and the confusion matrix.</summary>
    public static void WriteDetails(HtmlPage page, UniLassoAccuracy accuracy, ReportOptions options)
    {
        var figures = new List<(string Svg, string Caption)>();
        if (accuracy.RocCurve.Count > 0)
        {
            figures.Add((
                AccuracyPlots.Roc(accuracy, options),
                "ROC curve. The nearer it comes to the top left corner, the better the model tells the classes apart. "
                + "Guessing follows the diagonal."));
        }

        if (accuracy.Calibration.Count > 0)
            figures.Add((AccuracyPlots.Calibration(accuracy, options), CalibrationCaption(accuracy)));
        page.SmallFigures(figures);

        if (accuracy.RiskGroups.Count > 0)
        {
            page.Figure(AccuracyPlots.RiskGroups(accuracy, options));
            page.Paragraph("Kaplan-Meier curves: what became of the thirds of the rows with the lowest (green), "
                + "middle (blue) and highest scores (orange), within any strata. The further apart they are, the "
                + "better the model.");
        }

        if (accuracy.ConfusionMatrix.Count > MostClassesInMatrix)
            WriteMistakes(page, accuracy);
        else if (accuracy.ConfusionMatrix.Count > 0)
            WriteMatrix(page, accuracy);
    }

    private static string[] Details(AccuracyFigure figure)
    {
        string featureless = $"no features: {Value(figure.Metric, figure.Featureless)}";
        return figure.CovariatesOnly is { } value
            ? [$"covariates only: {Value(figure.Metric, value)}", featureless, Direction(figure.Metric)]
            : [featureless, Direction(figure.Metric)];
    }

    private static string CalibrationCaption(UniLassoAccuracy accuracy) => accuracy.Family == UniLassoFamily.Binomial
        ? "Calibration. Each point is a group of rows with similar probabilities, and its bar a 95% interval for the "
            + "share that is true. Probabilities that can be trusted lie on the diagonal."
        : "Predicted against actual. Each point is the mean of a group of rows with similar predictions, and its bar "
            + "reaches one standard deviation of their labels either side. Short bars on the diagonal are best.";

    private static void WriteMatrix(HtmlPage page, UniLassoAccuracy accuracy)
    {
        page.Paragraph("Confusion matrix: the number of rows by actual and predicted class.");
        page.Table(
            ["Actual", .. accuracy.ClassNames.Select(name => $"Predicted {name}")],
            accuracy.ConfusionMatrix.Select((line, k) =>
                new TableRow([accuracy.ClassNames[k], .. line.Select(Rows)]) { Marked = k + 1 }),
            "matrix");
    }

    private static void WriteMistakes(HtmlPage page, UniLassoAccuracy accuracy)
    {
        IReadOnlyList<string> names = accuracy.ClassNames;
        TableRow[] mistakes = [.. accuracy.ConfusionMatrix
            .SelectMany((line, actual) => line.Select((rows, predicted) => (actual, predicted, rows)))
            .Where(cell => cell.actual != cell.predicted && cell.rows > 0)
            .OrderByDescending(cell => cell.rows)
            .Take(MostMistakes)
            .Select(cell => new TableRow([$"{names[cell.actual]} → {names[cell.predicted]}", Rows(cell.rows)]))];
        page.Paragraph(mistakes.Length == 0 ? "Every row is in its right class." : "The most frequent mistakes.");
        if (mistakes.Length > 0)
            page.Table(["Actual → predicted", "Rows"], mistakes, "matrix");
    }
}
