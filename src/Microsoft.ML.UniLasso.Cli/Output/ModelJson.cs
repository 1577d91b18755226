using System.Text.Json.Nodes;
using Microsoft.ML.UniLasso.Cli.Evaluation;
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
        ["textColumns"] =
            Json.Array(manifest.Columns.Where(each => each.Use == ColumnUse.Text).Select(each => each.Name)),
        ["columnDecisions"] = Json.Array(manifest.Columns.Select(OfColumn)),
    };

    public static JsonObject Of(SavedModel model, TestResult? test = null)
    {
        var result = OfTask(model.Manifest, model.Inputs);
        result["requiredColumns"] = Json.Array(model.Inputs.Required(model).Select(column => column.Name));
        result["horizons"] = Json.Array(model.Horizons.Select(horizon => Json.Number(horizon)));
        result["candidate"] = model.Manifest.Candidate;
        result["plink"] = model.Manifest.Plink?.ToJson();
        result["fits"] = Json.Array(model.Reports.Select(OfFit));
        result["heldOut"] = model.HeldOutAccuracy is { } heldOut ? AccuracySummary.ToJson(heldOut) : null;
        result["test"] = test is null ? null : AccuracySummary.ToJson(test);
        result["metrics"] = (result["test"] ?? result["heldOut"])?["metrics"]?.DeepClone();
        return result;
    }

    private static JsonObject OfColumn(ColumnDecision column) => new()
    {
        ["name"] = column.Name,
        ["use"] = Json.Word(column.Use),
        ["covariate"] = column.IsCovariate,
        ["missing"] = column.Missing,
        ["note"] = column.Note,
        ["unit"] = column.Unit,
        ["origin"] = column.Origin?.ToString("yyyy-MM-dd", null),
    };

    private static JsonObject OfFit(UniLassoReport report) => new()
    {
        ["class"] = report.ClassName,
        ["method"] = Json.Word(report.Method),
        ["polished"] = report.Unpolished is not null,
        ["autoPolish"] = report.PolishDecision is not { } decision ? null : new JsonObject
        {
            ["errorWithoutPolish"] = Json.Number(decision.ErrorWithoutPolish),
            ["errorWithPolish"] = Json.Number(decision.ErrorWithPolish),
            ["gainStandardError"] = Json.Number(decision.GainStandardError),
            ["reason"] = $"{decision}",
        },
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
            ["role"] = Json.Word(coefficient.Role),
            ["effect"] = Json.Number(coefficient.Value * report.FeatureStandardDeviations[coefficient.Index]),
            ["univariateSlope"] = Json.Number(coefficient.UnivariateSlope),
            ["signFlipped"] = coefficient.IsSignFlipped,
        })),
    };
}
