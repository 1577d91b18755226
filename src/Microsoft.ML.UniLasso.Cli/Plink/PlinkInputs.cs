using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;
using Kind = Microsoft.ML.UniLasso.UniLassoWarningKind;

namespace Microsoft.ML.UniLasso.Cli.Plink;

/// <summary>The input of a model that the tool fitted to PLINK files. Its columns are the covariates.</summary>
internal sealed class PlinkInputs(Manifest manifest) : IModelInputs
{
    public IReadOnlyList<ColumnDecision> Columns { get; } = [.. manifest.Columns.Where(column => column.IsCovariate)];

    public string[] Numeric => NamesOf(ColumnUse.Number);

    public string[] Categorical => NamesOf(ColumnUse.Categories);

    /// <summary>The wording of the warnings whose usual advice is about tables; null for the others.</summary>
    public static string? Word(UniLassoWarning warning) => warning.Kind switch
    {
        Kind.FeaturesWithoutScore =>
            $"Left out {Count((long)warning.Figures["features"], "variant")} that --sumstats has no effect for.",
        Kind.FeaturesSeenOnce or Kind.DominatedFeatures => $"{warning.Finding} --maf leaves out rare variants.",
        Kind.PossibleLeak => $"{warning.Finding} If that is a covariate, name the others with --covariates.",
        Kind.LargeMean => $"{warning.Finding} Subtract a constant in the file.",
        Kind.WeightsLookLikeCounts => warning.Finding,
        _ => null,
    };

    public ColumnDecision[] Required(SavedModel model) => [.. Columns];

    public IReadOnlyList<ViewColumn> Bind(SavedModel model, ScoringFile file) =>
        throw new InvalidOperationException("A table holds no genotypes.");

    private string[] NamesOf(ColumnUse use) =>
        [.. Columns.Where(column => column.Use == use).Select(column => column.Name)];
}
