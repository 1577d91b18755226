using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Persistence;

namespace Microsoft.ML.UniLasso.Trainers;

/// <summary>What all five trainers do. It never changes after construction, so concurrent fits share nothing.</summary>
internal sealed class TrainerCore
{
    // TrainerInfo has no public constructor. Naive Bayes also wants neither normalisation nor caching.
    private static readonly Lazy<TrainerInfo> s_info =
        new(() => SharedContext.For().MulticlassClassification.Trainers.NaiveBayes().Info);

    private readonly MLEnvironment _environment;
    private readonly TrainingRequest _request;

    public TrainerCore(MLEnvironment environment, TrainingRequest request)
    {
        _environment = environment;
        _request = request with
        {
            Options = request.Options.Copy(),
            Seed = request.Options.Seed ?? environment.Seed,
            IsCanceled = () => environment.IsCanceled,
        };
        OptionsValidator.Validate(_request);
    }

    public static TrainerInfo Info => s_info.Value;

    /// <summary>Multiclass only: whether <c>Score</c> holds probabilities rather than log-odds.</summary>
    public bool UseProbabilities { get; init; } = true;

    public TTransformer Fit<TTransformer>(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        string? tempFolder = _environment.TempFolder;
        SharedContext.RequireUsable(tempFolder);
        using WarmUp? warmUp = WarmUp.StartOnce(_request, tempFolder);
        IReadOnlyList<UniLassoReport> reports = Training.Fit(input, _request with { TempFolder = tempFolder });
        ClassReports.Shrink(reports);
        foreach (string warning in ClassWarnings.Merge(reports))
            _environment.Warn(warning);

        DataViewSchema.Column features = input.Schema[_request.Options.FeatureColumnName];
        var model = new FittedModel(reports, features.Name, (VectorDataViewType)features.Type)
        {
            ClassColumn = _request.IsMulticlass ? input.Schema[_request.LabelColumnName] : null,
            UseProbabilities = UseProbabilities,
            EmbedReport = _request.Options.EmbedReport,
        };
        return (TTransformer)StockTransformers.Build(model, SharedContext.For(tempFolder));
    }

    public ExternalScores ComputeExternalScores(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        (FeatureTable table, IReadOnlyList<string> warnings) =
            Training.FitUnivariate(input, _request with { TempFolder = _environment.TempFolder });
        foreach (string warning in warnings)
            _environment.Warn(warning);

        string[] names = [.. Enumerable.Range(0, table.Names.Count).Select(index => table.Names[index])];
        if (table.Names.SlotNames is not null && names.Distinct().Count() == names.Length)
            return ExternalScores.FromNames(names, table.Slopes, table.Intercepts);

        _environment.Warn(
            $"The slots of '{table.Names.ColumnName}' have no distinct names, "
            + "so these scores are matched by position.");
        return ExternalScores.FromIndices(table.Slopes, table.Intercepts);
    }

    public SchemaShape GetOutputSchema(SchemaShape inputSchema) =>
        TrainerSchema.Propagate(inputSchema, _request, SharedContext.For(_environment.TempFolder));
}
