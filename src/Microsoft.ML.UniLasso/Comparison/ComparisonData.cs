using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Comparison.Tasks;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Persistence;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>
/// The rows of a comparison, split into folds, with a featurizer fitted for each fold and one for all rows.
/// </summary>
internal sealed class ComparisonData
{
    private readonly MLContext _context;
    private readonly ComparisonOptions _options;
    private readonly IDataView _rows;
    private readonly IEstimator<ITransformer>? _featurizer;
    private readonly FoldRoles _roles;
    private readonly ITransformer?[] _foldFeaturizers;

    public ComparisonData(
        ComparisonTask task,
        UniLassoOptions shared,
        IDataView data,
        IEstimator<ITransformer>? featurizer,
        List<string> warnings)
    {
        _context = task.Environment.Context;
        _options = task.Options;
        _featurizer = featurizer;

        // Folds go by position, so the source is read once: it may be slow, or give another order the next time.
        // ML.NET's cache would drop a column such as an image.
        bool canCache = data.Schema.All(column => column.Type is PrimitiveDataViewType or VectorDataViewType);
        string[] names = [.. data.Schema.Where(column => !column.IsHidden).Select(column => column.Name)];
        _rows = canCache ? _context.Data.Cache(data, names) : data;

        // The label may exist only after the featurizer. No fold's model sees this fit; it gives the folds, and serves
        // a refit.
        var all = new FilteredView(_rows, null, _options.CancellationToken);
        Featurizer = FitFeaturizer(all);
        var featurized = Chains.RunAll(Featurizer, all);
        var features = FeaturizedColumns.Find(
            featurized, _options.FeatureColumnName, "feature", nameof(_options.FeatureColumnName), ColumnKind.Features);
        FeatureCount = ((VectorDataViewType)features.Type).Size;
        _roles = new FoldRoles(featurized.Schema, shared, features);

        var outcomes = task.ReadOutcomes(featurized);
        long rowCount = Drain(all);
        if (outcomes.Labels.Length != rowCount)
            throw new ArgumentException(
                Invariant($"The featurizer turns {rowCount} rows into {outcomes.Labels.Length}. ")
                + "Filter the data before the comparison.");

        Folds = new OuterFolds(task, featurized, outcomes, warnings);
        _foldFeaturizers = new ITransformer?[Folds.Count];
    }

    /// <summary>The featurizer as fitted on all rows.</summary>
    public ITransformer Featurizer { get; }

    public int FeatureCount { get; }

    public OuterFolds Folds { get; }

    public IDataView FeaturizeAll(CancellationToken cancellation) =>
        Materialize(Chains.RunAll(Featurizer, _rows), cancellation);

    /// <summary>
    /// A fold's featurizer is kept but its output is not, so that memory does not grow with the number of folds.
    /// </summary>
    public (IDataView Training, IDataView HeldOut) Featurize(int fold, CancellationToken cancellation)
    {
        double[] training = Folds.TrainingWeights(fold), heldOut = Folds.HeldOutWeights(fold);
        _foldFeaturizers[fold] ??= FitFeaturizer(new FilteredView(Rows(training), null, cancellation));
        return (Run(training), Run(heldOut));

        IDataView Rows(double[] weights) => new FilteredView(_rows, row => weights[row] > 0, default);

        IDataView Run(double[] weights)
        {
            IDataView featurized = Chains.RunAll(_foldFeaturizers[fold]!, Rows(weights));
            if (Folds.SplitsRows)
            {
                float[] counts = [.. weights.Where(weight => weight > 0).Select(weight => (float)weight)];
                int column = featurized.Schema[_options.ExampleWeightColumnName!].Index;
                featurized = new FilteredView(featurized, _ => true, default) { Replacement = (column, counts) };
            }

            return Materialize(featurized, cancellation);
        }
    }

    /// <summary>
    /// Fits a candidate on featurized rows. The normaliser is null unless the candidate asks for one.
    /// </summary>
    public (ITransformer? Normalizer, ITransformer Model) Fit(
        ComparisonCandidate candidate, IDataView featurized, CancellationToken cancellation)
    {
        var (estimator, normalize) = candidate.Create(options =>
        {
            options.CancellationToken = cancellation;
            _roles.Translate(options, featurized.Schema);
        });
        if (!normalize)
            return (null, estimator.Fit(featurized));
        var normalizer = _context.Transforms.NormalizeMinMax(_options.FeatureColumnName).Fit(featurized);
        return (normalizer, estimator.Fit(Materialize(normalizer.Transform(featurized), cancellation)));
    }

    private ITransformer FitFeaturizer(IDataView rows) =>
        _featurizer?.Fit(rows) ?? new TransformerChain<ITransformer>();

    /// <summary>Computes the features now, so that their cost is not put down to a trainer.</summary>
    private FilteredView Materialize(IDataView view, CancellationToken cancellation)
    {
        var cached = new FilteredView(_context.Data.Cache(view), null, cancellation);
        Drain(cached, cached.Schema[_options.FeatureColumnName]);
        return cached;
    }

    private static long Drain(FilteredView view, params DataViewSchema.Column[] columns)
    {
        using var cursor = view.GetRowCursor(columns);
        long count = 0;
        while (cursor.MoveNext())
            count++;
        return count;
    }
}
