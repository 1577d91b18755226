namespace Microsoft.ML.UniLasso;

/// <summary>One fold of <see cref="SurvivalCatalog.CrossValidate"/>.</summary>
public sealed class SurvivalCrossValidationResult
{
    internal SurvivalCrossValidationResult(
        int fold, ITransformer model, SurvivalMetrics metrics, IDataView scoredHoldOutSet)
    {
        Fold = fold;
        Model = model;
        Metrics = metrics;
        ScoredHoldOutSet = scoredHoldOutSet;
    }

    /// <summary>The fold's number, from 0.</summary>
    public int Fold { get; }

    /// <summary>The model that was fitted on the other folds.</summary>
    public ITransformer Model { get; }

    /// <summary>Its metrics on this fold.</summary>
    public SurvivalMetrics Metrics { get; }

    /// <summary>This fold's rows, scored by it.</summary>
    public IDataView ScoredHoldOutSet { get; }
}
