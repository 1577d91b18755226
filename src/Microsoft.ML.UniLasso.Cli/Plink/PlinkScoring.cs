using Microsoft.ML.UniLasso.Cli.Evaluation;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Genomics;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Plink;

/// <summary>Applies a model of genotypes to other PLINK files.</summary>
internal sealed class PlinkScoring(MLContext ml, SavedModel model, PlinkRequest plink, Feedback feedback)
{
    private readonly PolygenicScore _score = ScoreOf(model);

    /// <summary>The strata that the survival probabilities need, if any.</summary>
    private Dictionary<ColumnUse, string> InputRoles => model.Manifest.Columns
        .Where(column => column.Use == ColumnUse.Strata && model.Horizons.Length > 0)
        .ToDictionary(column => column.Use, column => column.Name);

    public static PolygenicScore ScoreOf(SavedModel model)
    {
        try
        {
            return PolygenicScore.FromModel(model.Transformer, model.InputSchema);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            throw new ToolException(
                "This model was not fitted to the genotypes of PLINK files, so --plink cannot feed it.");
        }
    }

    /// <summary>Without the files that the predictions need, there are still the genetic scores.</summary>
    public PlinkRows Predict(bool keepsIds)
    {
        string[] lacking =
        [
            .. plink is { CovariateFile: null, PhenotypeFile: null } ? _score.Covariates : [],
            .. plink.PhenotypeFile is null ? InputRoles.Values.ToArray() : [],
        ];
        if (lacking.Length > 0)
        {
            feedback.Warn($"Only the genetic scores are given. Predictions also need {List(lacking)}: "
                + (InputRoles.Count > 0
                    ? "pass --pheno, and --covar for covariates that are not there."
                    : "pass --covar."));
        }

        PlinkData data = Load(lacking.Length > 0 ? [] : InputRoles, hasCovariates: lacking.Length == 0);
        return new PlinkRows(
            data, _score.Compute(data), lacking.Length > 0 ? null : new Predictions(model, data), keepsIds);
    }

    public TestResult Measure(TestRequest request)
    {
        Dictionary<ColumnUse, string> roles = TestSet.RoleNames(model.Manifest, request);
        if (!request.Roles.ContainsKey(ColumnUse.Weights) && roles.Remove(ColumnUse.Weights, out string? weights))
            feedback.Warn(
                $"{Quote(weights)} weighted the training samples. These count alike unless --weights is given.");
        PlinkData data = Load(roles, hasCovariates: true);
        PlinkRoles.Check(data, roles, model.Manifest.Task);
        var options = new UniLassoEvaluationOptions
        {
            LabelColumnName = roles.GetValueOrDefault(ColumnUse.Label, ""),
            TimeColumnName = roles.GetValueOrDefault(ColumnUse.Time, ""),
            EventColumnName = roles.GetValueOrDefault(ColumnUse.Event, ""),
            ExampleWeightColumnName = roles.GetValueOrDefault(ColumnUse.Weights),
            StrataColumnName = roles.GetValueOrDefault(ColumnUse.Strata),
            EntryTimeColumnName = roles.GetValueOrDefault(ColumnUse.Entry),
        };
        return TestSet.Measure(ml, model, data, options, plink.Name, data.SkippedSampleCount, feedback);
    }

    private PlinkData Load(Dictionary<ColumnUse, string> roles, bool hasCovariates)
    {
        PlinkRequest files = plink.Missing.Length > 0 ? plink : plink with { Missing = model.Manifest.Missing };
        PlinkOptions options = files.Options(roles, model.Manifest.Task, feedback);
        options.MatchTo = _score;
        options.Covariates = hasCovariates ? null : [];
        return files.Load(ml, options, feedback);
    }
}
