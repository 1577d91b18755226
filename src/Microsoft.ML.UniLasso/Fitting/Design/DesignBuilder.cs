namespace Microsoft.ML.UniLasso;

/// <summary>Runs stage 1 over all features on one set of weights, and stores what it makes of each as a column.</summary>
internal sealed class DesignBuilder
{
    private const int ValuesPerTask = 1 << 16;

    private readonly FeatureMatrix _features;
    private readonly Recipe _recipe;
    private readonly StageOne _stageOne;
    private readonly FeatureSummary _summary;

    public DesignBuilder(FeatureMatrix features, Family family, double[] weights, Recipe recipe, UniLassoOptions options)
    {
        (_features, _recipe, _summary) = (features, recipe, new FeatureSummary(features.FeatureCount));
        bool isSparse = features is SparseFeatures;
        _stageOne = recipe.FitsSlopes
            ? family.CreateStageOne(weights, options.UnivariateIterations, options.UnivariateRidge, isSparse)
            : new StageOne(new RowSums([weights], isSparse ? [0] : null), [], NullLevel: 0, CreateFitter: null);
    }

    /// <summary>Stage 1 alone.</summary>
    public FeatureSummary Summarise(Workers workers, Action<int> onFeatures)
    {
        ForEachFeature(workers, onFeatures, (work, feature) => Fit(work, feature));
        return _summary;
    }

    /// <param name="memory">Where the columns go.</param>
    /// <param name="mayOverwrite">Whether the features are not needed afterwards, so that dense columns can take their place.</param>
    /// <param name="workers">The threads to use.</param>
    /// <param name="onFeatures">Told how many more features are done.</param>
    public Design Build(ColumnMemory memory, bool mayOverwrite, Workers workers, Action<int>? onFeatures = null)
    {
        ColumnWriter writer = _features is DenseFeatures dense
            ? new DenseColumnWriter(dense, memory, mayOverwrite)
            : new SparseColumnWriter(_features, _recipe.LeaveOneOut ? _stageOne.Basis : [], memory);
        var design = new Design(_recipe, _summary, writer.Columns);
        try
        {
            ForEachFeature(workers, onFeatures, (work, feature) =>
            {
                if (Fit(work, feature))
                    Store(work, feature, design, writer);
            });
            return design;
        }
        catch
        {
            design.Dispose();
            throw;
        }
    }

    private void ForEachFeature(Workers workers, Action<int>? onFeatures, Action<Work, int> body)
    {
        int count = _features.FeatureCount, perTask = Math.Max(ValuesPerTask / _features.PaddedRows, 1);
        workers.For((count + perTask - 1) / perTask, () => new Work(new FeatureSample(_features, _stageOne.Rows), _stageOne), (work, task) =>
        {
            int first = task * perTask, end = Math.Min(count, first + perTask);
            for (int feature = first; feature < end; feature++)
                body(work, feature);
            onFeatures?.Invoke(end - first);
        });
    }

    /// <summary>Returns false if the feature is left out.</summary>
    private bool Fit(Work work, int feature)
    {
        FeatureSample sample = work.Sample;
        sample.Load(feature);
        (_summary.Means[feature], _summary.Deviations[feature]) = (sample.Mean, sample.Deviation);
        _summary.Statuses[feature] = sample.Variation switch
        {
            _ when _recipe.Whole?.IsLeftOut(feature) == true => _recipe.Whole.Statuses[feature],
            Variation.Constant => FeatureStatus.Constant,
            Variation.SeenOnce when _recipe.UsesLabels => FeatureStatus.SeenOnce,
            _ when _recipe.ExternalSlopes?[feature] is double.NaN => FeatureStatus.NoScore,
            Variation.Varies when sample.IsDominated() => FeatureStatus.Dominated,
            _ => FeatureStatus.Used,
        };

        if (_summary.IsLeftOut(feature))
        {
            _summary.Intercepts[feature] = _stageOne.NullLevel;
            return false;
        }

        (_summary.Slopes[feature], _summary.Intercepts[feature]) = work.Fitter?.Fit(sample) is { } line
            ? (line.Slope, line.Level - line.Slope * sample.Mean)
            : (_recipe.ExternalSlopes?[feature] ?? 0, _recipe.ExternalIntercepts?[feature] ?? 0);
        return true;
    }

    private void Store(Work work, int feature, Design design, ColumnWriter writer)
    {
        FeatureSample sample = work.Sample;
        Span<double> values = sample.Scratch, mix = work.Mix.AsSpan(0, writer.Columns.Basis.Length);
        double slope = _summary.Slopes[feature];

        // Without leave-one-out the column is the feature itself, and its slope matters only to the penalty.
        double columnSlope = _recipe.LeaveOneOut ? slope : _recipe.IsLasso ? 1 : Math.Sign(slope);
        if (_recipe.LeaveOneOut)
            work.Fitter!.LeaveOneOut(sample, values);
        else
            VectorKernels.Affine(sample.X, columnSlope, 0, values);
        if (sample.IsPooled)
            values[sample.ListedRows.Length] = -columnSlope * sample.Mean;
        if (!mix.IsEmpty && _recipe.LeaveOneOut)
            work.Fitter!.MixForZeros(sample, mix);
        else if (!mix.IsEmpty)
            mix[0] = -columnSlope * sample.Mean;

        double centre = VectorKernels.Dot(values, sample.Weights);
        double spread = Math.Sqrt(VectorKernels.WeightedSquares(values, sample.Weights) - centre * centre);
        double unit = !_recipe.UseMagnitude ? Math.Abs(columnSlope) * sample.Deviation : _recipe.LeaveOneOut ? 1 : 1 / Math.Abs(slope);
        double penalty = unit / spread;
        if (!(penalty is > 0 and < double.PositiveInfinity))
            return;

        (design.Penalties[feature], design.Factors[feature], design.Shifts[feature]) = (penalty, columnSlope / spread, -centre / spread);
        writer.Write(feature, sample, values, mix, centre, 1 / spread);
    }

    /// <summary>One thread's scratch.</summary>
    private sealed class Work(FeatureSample sample, StageOne stageOne)
    {
        public FeatureSample Sample => sample;

        public UnivariateFitter? Fitter { get; } = stageOne.CreateFitter?.Invoke();

        public double[] Mix { get; } = new double[1 + stageOne.Basis.Length];
    }
}
