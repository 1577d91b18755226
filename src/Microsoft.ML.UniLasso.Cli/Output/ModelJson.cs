using System.Text.Json.Nodes;
using Microsoft.ML.UniLasso.Cli.Models;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>Describes a model to a script. Properties may be added, but never renamed or removed.</summary>
internal static class ModelJson
{
    /// <summary>The start of every result that is about training data.</summary>
    public static JsonObject OfTask(Manifest manifest, IModelInputs inputs) => new()
    {
        ["task"] = Json.Word(manifest.Task),
        ["label"] = manifest.Label,
        ["time"] = manifest.Time,
        ["event"] = manifest.Event,
        ["classes"] = Json.Array(manifest.Task == TaskKind.Survival ? [] : manifest.Classes),
        ["positive"] = manifest.Positive,
        ["rows"] = manifest.Rows,
        ["skippedRows"] = manifest.SkippedRows,
        ["numericColumns"] = Json.Array(inputs.Numeric),
        ["categoricalColumns"] = Json.Array(inputs.Categorical),
    };

    public static JsonObject Of(SavedModel model, Terminal terminal)
    {
        var result = OfTask(model.Manifest, model.Inputs);
        result["requiredColumns"] = Json.Array(model.Inputs.Required(model));
        result["horizons"] = Json.Array(model.Horizons.Select(horizon => Json.Number(horizon)));
        result["candidate"] = model.Manifest.Candidate;
        result["fits"] = Json.Array(model.Reports.Select(OfFit));
        result["warnings"] = terminal.Warnings;
        return result;
    }

    private static JsonObject OfFit(UniLassoReport report) => new()
    {
        ["class"] = report.ClassName,
        ["method"] = Json.Word(report.Method),
        ["polished"] = report.Unpolished is not null,
        ["featureCount"] = report.FeatureNames.Count,
        ["lambda"] = Json.Number(report.Lambda),
        ["crossValidation"] = report.NumberOfFolds == 0 ? null : new JsonObject
        {
            ["scheme"] = Json.Word(report.CrossValidation),
            ["folds"] = report.NumberOfFolds,
            ["metric"] = Json.Word(report.Metric),
            ["error"] = Json.Number(report.Path[report.SelectedIndex].CrossValidationError),
            ["standardError"] = Json.Number(report.Path[report.SelectedIndex].CrossValidationStandardError),
        },
        ["intercept"] = Json.Number(report.Intercept),
        ["coefficients"] = Json.Array(report.Coefficients.Select(coefficient => new JsonObject
        {
            ["name"] = coefficient.Name,
            ["value"] = Json.Number(coefficient.Value),
            ["univariateSlope"] = Json.Number(coefficient.UnivariateSlope),
            ["signFlipped"] = coefficient.IsSignFlipped,
        })),
    };
}
