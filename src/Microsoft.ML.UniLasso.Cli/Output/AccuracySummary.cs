using System.Text.Json.Nodes;
using Microsoft.ML.UniLasso.Cli.Evaluation;
using Microsoft.ML.UniLasso.Cli.Models;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>Describes how well a model predicts, to a person or to a script.</summary>
internal static class AccuracySummary
{
    private const int MostClassesInMatrix = 10;

    public static JsonObject ToJson(UniLassoAccuracy accuracy) => new()
    {
        ["rows"] = accuracy.RowCount,
        ["events"] = accuracy.EventCount,
        ["metrics"] = Metrics(accuracy, figure => figure.Model),
        ["featurelessMetrics"] = Metrics(accuracy, figure => figure.Featureless),
        ["covariatesOnlyMetrics"] = Metrics(accuracy, figure => figure.CovariatesOnly),
        ["confusionMatrix"] =
            Json.Array(accuracy.ConfusionMatrix.Select(row => Json.Array(row.Select(n => Json.Number(n))))),
    };

    public static JsonObject ToJson(TestResult test)
    {
        JsonObject result = ToJson(test.Accuracy);
        result["skippedRows"] = test.SkippedRows;
        if (test.UnoConcordance is { } uno)
            result["metrics"]![Json.Key(ComparisonMetric.UnoConcordance)] = Json.Number(uno);
        return result;
    }

    public static void Write(TestResult test, Manifest manifest, Terminal terminal)
    {
        terminal.WriteLine(Title(test));
        WriteTables(test.Accuracy, Table(test), manifest, terminal);
    }

    public static void WriteHeldOut(UniLassoAccuracy accuracy, Manifest manifest, Terminal terminal)
    {
        string rows = accuracy.NumberOfFolds > 1
            ? $"held-out rows, over {Count(accuracy.NumberOfFolds, "fold")}"
            : $"the validation set of {Count(accuracy.RowCount, "row")}, which also chose lambda";
        terminal.WriteLine($"Accuracy on {rows}{Events(accuracy)}");
        WriteTables(accuracy, Table(accuracy), manifest, terminal);
    }

    public static string Title(TestResult test) =>
        $"Accuracy on {Count(test.Accuracy.RowCount, "row")} of {test.FileName}{Events(test.Accuracy)}";

    /// <summary>The headings, then a row for each metric.</summary>
    public static List<string[]> Table(TestResult test)
    {
        List<string[]> table = Table(test.Accuracy);
        ComparisonMetric uno = ComparisonMetric.UnoConcordance;
        if (test.UnoConcordance is { } value)
            table.Add([uno.ShortName, Show(uno, value), .. table[0].Skip(2).Select(_ => "")]);
        return table;
    }

    private static List<string[]> Table(UniLassoAccuracy accuracy)
    {
        (string Heading, Func<AccuracyFigure, double?> Value)[] models =
        [
            ("Model", figure => figure.Model),
            ("Covariates only", figure => figure.CovariatesOnly),
            ("No features", figure => figure.Featureless),
        ];
        models = [.. models.Where(model => model.Value(accuracy.Figures[0]) is not null)];
        string[] Row(AccuracyFigure figure) =>
            [figure.Metric.ShortName, .. models.Select(model => Show(figure.Metric, model.Value(figure)))];

        // The root mean squared error says what its square would.
        return
        [
            ["Metric", .. models.Select(model => model.Heading)],
            .. accuracy.Figures.Where(figure => figure.Metric != ComparisonMetric.MeanSquaredError).Select(Row),
        ];
    }

    private static string Events(UniLassoAccuracy accuracy) =>
        accuracy.EventCount is { } events ? $", with {Count(events, "event")}" : "";

    private static void WriteTables(
        UniLassoAccuracy accuracy, List<string[]> figures, Manifest manifest, Terminal terminal)
    {
        terminal.WriteTable(figures[0], figures.Skip(1));
        if (accuracy.ConfusionMatrix.Count is > 0 and <= MostClassesInMatrix)
        {
            terminal.WriteTable(
                ["Actual \\ predicted", .. manifest.Classes],
                accuracy.ConfusionMatrix.Zip(
                    manifest.Classes, (row, name) => row.Select(n => $"{n:0.#}").Prepend(name)));
        }

        // With a rare class, the accuracy looks good although the model never names that class.
        if (accuracy.ConfusionMatrix is [[_, 0], [> 0, 0]] && manifest.Positive is { } positive)
        {
            terminal.WriteLine($"No row is predicted as {Quote(positive)}, so the accuracy says nothing. "
                + "Go by the AUC, and by each row's probability.");
        }
    }

    /// <summary>The metrics that rise with accuracy are shares, which read best with fixed decimals.</summary>
    private static string Show(ComparisonMetric metric, double? value) => value is null or double.NaN ? "undefined"
        : metric.HigherIsBetter ? $"{value:0.000;-0.000;0.000}"
        : Figure(value.Value);

    private static JsonObject? Metrics(UniLassoAccuracy accuracy, Func<AccuracyFigure, double?> value) =>
        accuracy.Figures.All(figure => value(figure) is null)
            ? null
            : new(accuracy.Figures.Select(figure =>
                KeyValuePair.Create(Json.Key(figure.Metric), Json.Number(value(figure)))));
}
