using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Reporting;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>Describes a model to a person.</summary>
internal static class ModelSummary
{
    public static string ToHtml(SavedModel model, string path) => model.Reports.ToHtml(PageOptions(model.Manifest, path));

    public static ReportOptions PageOptions(Manifest manifest, string path)
    {
        string? outcome = manifest.Positive is { } positive && (manifest.Label ?? manifest.Event) is { } column ? $"{column} = {positive}" : manifest.Label;
        return new ReportOptions { Title = outcome is null ? Path.GetFileName(path) : $"{Path.GetFileName(path)}: {outcome}" };
    }

    public static void WriteTask(Manifest manifest, IModelInputs inputs, bool isInferred, Terminal terminal)
    {
        string task = manifest.Task switch
        {
            TaskKind.Regression => "regression",
            TaskKind.Poisson => "Poisson regression",
            TaskKind.Survival => "survival",
            _ => $"{Json.Word(manifest.Task)} classification",
        };
        string of = manifest.Label is { } label ? $" of {Quote(label)}" : manifest.Time is { } time ? $" by {Quote(time)}" : "";
        terminal.WriteLine($"Task: {task}{of}{(isInferred ? " (inferred; --task overrides it)" : "")}");
        if (manifest.Task == TaskKind.Binary)
            terminal.WriteLine($"Positive class: {Quote(manifest.Classes[1])}, against {Quote(manifest.Classes[0])}");
        else if (manifest.Task == TaskKind.Multiclass)
            terminal.WriteLine($"Classes: {List(manifest.Classes, most: 20)}");
        else if (manifest is { Event: { } column, Positive: { } positive })
            terminal.WriteLine($"Event: {Quote(positive)} in {Quote(column)}");
        if (manifest.Rows is { } rows)
            terminal.WriteLine($"Rows: {rows}{(manifest.SkippedRows > 0 ? $", and {manifest.SkippedRows} skipped" : "")}");
        terminal.WriteLine($"Columns: {inputs.Numeric.Length} numeric, {inputs.Categorical.Length} categorical");
    }

    public static void Write(SavedModel model, bool isInferred, Terminal terminal)
    {
        WriteTask(model.Manifest, model.Inputs, isInferred, terminal);
        if (model.Horizons is { Length: > 0 } horizons)
            terminal.WriteLine($"Horizons: {string.Join(", ", horizons)}");
        terminal.WriteLine();
        if (model.Reports.Count == 0)
            terminal.WriteLine($"This {model.Manifest.Candidate ?? "ML.NET"} model carries no uniLasso report, so there are no coefficients to show.");
        foreach (var report in model.Reports)
            Write(report, terminal);
    }

    /// <summary>Passes on what the trainer warned of. Classes share most warnings, which are given once.</summary>
    public static void Warn(SavedModel model, Terminal terminal)
    {
        var warnings = model.Reports.SelectMany(report => report.Warnings, (report, text) => (report.ClassName, Text: LibraryAdvice.Reword(text)));
        foreach (var same in warnings.GroupBy(each => each.Text))
            terminal.Warn(same.Count() == model.Reports.Count ? same.Key : $"Class {List([.. same.Select(each => each.ClassName ?? "")])}: {same.Key}");
    }

    private static void Write(UniLassoReport report, Terminal terminal)
    {
        string method = report.Method switch
        {
            UniLassoMethod.UniReg => "uniReg",
            UniLassoMethod.Lasso => "Lasso",
            _ => report.Unpolished is null ? "uniLasso" : "Polished uniLasso",
        };
        string forClass = report.ClassName is { } name ? $" for class {Quote(name)}" : "";
        terminal.WriteLine($"{method}{forClass} keeps {report.Coefficients.Count} of {Count(report.FeatureNames.Count, "feature")} at lambda {Figure(report.Lambda)}.");
        if (report.Path[report.SelectedIndex] is { CrossValidationError: not double.NaN } point)
        {
            string metric = report is { Metric: CrossValidationMetric.Deviance, Family: UniLassoFamily.Gaussian } ? "squared error" : Json.Word(report.Metric);
            terminal.WriteLine(
                $"Cross-validated {metric}: {Figure(point.CrossValidationError)}, "
                + $"standard error {Figure(point.CrossValidationStandardError)}, over {report.NumberOfFolds} folds.");
        }

        bool isSurvival = report.Family == UniLassoFamily.Cox;
        var rows = report.Coefficients.Select(each => new[]
        {
            each.IsSignFlipped ? $"{each.Name} (sign flipped)" : each.Name, Figure(each.Value), Figure(each.UnivariateSlope), Figure(each.HazardRatio),
        });
        string[] headings = isSurvival ? ["Feature", "Coefficient", "Slope alone", "Hazard ratio"] : ["Feature", "Coefficient", "Slope alone"];
        terminal.WriteTable(headings, rows.Prepend(["(intercept)", Figure(report.Intercept), "", ""]).Select(row => row.Take(headings.Length)));
    }
}
