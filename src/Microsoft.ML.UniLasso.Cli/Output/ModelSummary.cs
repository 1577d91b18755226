using Microsoft.ML.UniLasso.Cli.Models;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>Describes a model to a person.</summary>
internal static class ModelSummary
{
    private const int MostCoefficients = 25;
    private const int MostCoefficientsOfAClass = 10;

    public static void WriteTask(Manifest manifest, IModelInputs inputs, bool isInferred, Terminal terminal)
    {
        string task = manifest.Task switch
        {
            TaskKind.Regression => "regression",
            TaskKind.Poisson => "Poisson regression",
            TaskKind.Survival => "survival",
            _ => $"{Json.Word(manifest.Task)} classification",
        };
        string of =
            manifest.Label is { } label ? $" of {Quote(label)}" : manifest.Time is { } time ? $" by {Quote(time)}" : "";
        terminal.WriteLine($"Task: {task}{of}{(isInferred ? " (inferred; --task overrides it)" : "")}");
        if (manifest.Task == TaskKind.Binary)
            terminal.WriteLine($"Positive class: {Quote(manifest.Classes[1])}, against {Quote(manifest.Classes[0])}");
        else if (manifest.Task == TaskKind.Multiclass)
            terminal.WriteLine($"Classes: {List(manifest.Classes, most: 20)}");
        else if (manifest is { Event: { } column, Positive: { } positive })
            terminal.WriteLine($"Event: {Quote(positive)} in {Quote(column)}");
        if (manifest.Rows is { } rows)
            terminal.WriteLine(
                $"Rows: {rows}{(manifest.SkippedRows > 0 ? $", and {manifest.SkippedRows} skipped" : "")}");
        foreach (string line in manifest.Plink?.Describe() ?? [])
            terminal.WriteLine(line);
        if (manifest.Columns.Length > 0)
            terminal.WriteTable(ColumnTable.Headings, ColumnTable.Rows(manifest.Columns), textColumns: [1, 3]);
        else
            terminal.WriteLine($"Columns: {inputs.Numeric.Length} numeric, {inputs.Categorical.Length} categorical");
    }

    public static void Write(SavedModel model, bool isInferred, Terminal terminal)
    {
        WriteTask(model.Manifest, model.Inputs, isInferred, terminal);
        if (model.Horizons is { Length: > 0 } horizons)
            terminal.WriteLine($"Horizons: {string.Join(", ", horizons)}");
        if (model.Reports.Count == 0)
        {
            terminal.WriteLine($"This {model.Manifest.Candidate ?? "ML.NET"} model carries no uniLasso report, "
                + "so there are no coefficients to show.");
        }

        foreach (UniLassoReport report in model.Reports)
        {
            WriteFit(report, terminal);
            WriteCoefficients(report, terminal);
        }

        if (model.HeldOutAccuracy is { } accuracy)
            AccuracySummary.WriteHeldOut(accuracy, model.Manifest, terminal);
    }

    private static void WriteFit(UniLassoReport report, Terminal terminal)
    {
        string method = report.Method switch
        {
            UniLassoMethod.UniReg => "uniReg",
            UniLassoMethod.Lasso => "Lasso",
            _ => report.Unpolished is null ? "uniLasso" : "Polished uniLasso",
        };
        string forClass = report.ClassName is { } name ? $" for class {Quote(name)}" : "";
        int kept = report.Coefficients.Count(each => each.Role == CoefficientRole.Selected);
        int offered = report.FeatureNames.Count - report.Covariates.Count - (report.OffsetFeature is null ? 0 : 1);
        terminal.WriteLine(
            $"{method}{forClass} keeps {kept} of {Count(offered, "feature")} at lambda {Figure(report.Lambda)}.");
        if (report.Path[report.SelectedIndex] is { CrossValidationError: not double.NaN } point)
        {
            bool isSquared = report is { Metric: CrossValidationMetric.Deviance, Family: UniLassoFamily.Gaussian };
            string scheme = report.Method == UniLassoMethod.Lasso ? "" : $" (--cv {Json.Word(report.CrossValidation)})";
            bool hasFolds = report.NumberOfFolds > 1;
            terminal.WriteLine($"{(hasFolds ? "Cross-validated" : "The validation set's")} "
                + $"{(isSquared ? "squared error" : Json.Word(report.Metric))}: "
                + $"{Figure(point.CrossValidationError)}, standard error {Figure(point.CrossValidationStandardError)}"
                + (hasFolds ? $", over {Count(report.NumberOfFolds, "fold")}{scheme}." : "."));
        }

        if (kept == 0 && report.Covariates.Count == 0 && report.ClassName is null && report.NumberOfFolds > 0)
            terminal.WriteLine("No feature improved the predictions for held-out rows, so the model uses none.");
        if (report.PolishDecision is { } decision)
            terminal.WriteLine($"{decision}");
    }

    /// <summary>The covariates and the offset, then the selected features with the largest effect first.</summary>
    private static void WriteCoefficients(UniLassoReport report, Terminal terminal)
    {
        double Effect(UniLassoCoefficient each) => each.Value * report.FeatureStandardDeviations[each.Index];
        string[] Row(UniLassoCoefficient each) =>
        [
            each.Name + (each.Role != CoefficientRole.Selected ? $" ({Json.Word(each.Role)})"
                : each.IsSignFlipped ? " (sign flipped)" : ""),
            Figure(each.Value),
            Figure(Effect(each)),
            each.Role == CoefficientRole.Selected ? Figure(each.UnivariateSlope) : "",
            Figure(each.HazardRatio),
        ];

        int most = report.ClassName is null ? MostCoefficients : MostCoefficientsOfAClass;
        var isSelected = report.Coefficients.OrderByDescending(each => Math.Abs(Effect(each)))
            .ToLookup(each => each.Role == CoefficientRole.Selected);
        string[][] rows =
        [
            ["(intercept)", Figure(report.Intercept), "", "", ""],
            .. isSelected[false].Take(most).OrderBy(each => each.Index).Concat(isSelected[true].Take(most)).Select(Row),
        ];
        string[] headings = ["Feature", "Coefficient", "Effect per SD", "Slope alone", "Hazard ratio"];
        int width = report.Family == UniLassoFamily.Cox ? headings.Length : headings.Length - 1;
        if (report.Coefficients.Count - (rows.Length - 1) is > 0 and var hidden)
            terminal.WriteLine($"The {hidden} with the smallest effects are not shown; --json and --report have all.");
        terminal.WriteTable(headings[..width], rows.Select(row => row[..width]));
    }
}
