using Microsoft.ML.Trainers;

namespace Microsoft.ML.UniLasso;

/// <summary>An estimator to compare, under a name.</summary>
public sealed class ComparisonCandidate
{
    private readonly Func<Action<UniLassoOptions>, IEstimator<ITransformer>> _create;

    /// <summary>Names an estimator.</summary>
    /// <param name="name">The name of its row.</param>
    /// <param name="estimator">
    /// A trainer or a pipeline that reads the featurizer's output and adds a <c>Score</c> column.
    /// </param>
    public ComparisonCandidate(string name, IEstimator<ITransformer> estimator)
        : this(name, _ => estimator) => ArgumentNullException.ThrowIfNull(estimator);

    /// <param name="name">The name of its row.</param>
    /// <param name="create">
    /// Makes the estimator for one fit, given what adapts this library's options to that fit.
    /// </param>
    internal ComparisonCandidate(string name, Func<Action<UniLassoOptions>, IEstimator<ITransformer>> create)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Name = name;
        _create = create;
    }

    /// <summary>The name of its row.</summary>
    public string Name { get; }

    /// <summary>
    /// Whether the features are normalised first. By default they are for a trainer that asks for it, and not for a
    /// pipeline.
    /// </summary>
    public bool? Normalize { get; init; }

    internal (IEstimator<ITransformer> Estimator, bool Normalize) Create(Action<UniLassoOptions> adapt)
    {
        var estimator = _create(adapt);
        var trainer = estimator as ITrainerEstimator<IPredictionTransformer<object>, object>;
        return (estimator, Normalize ?? trainer?.Info.NeedNormalization ?? false);
    }
}
