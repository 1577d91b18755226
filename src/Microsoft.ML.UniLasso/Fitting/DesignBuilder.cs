using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Runs stage 1 over all features on one set of weights, and stores what it makes of each as a column.</summary>
internal sealed class DesignBuilder
{
    private const int ValuesPerTask = 1 << 16;

    private readonly FeatureMatrix _features;
    private readonly DesignSettings _settings;
    private readonly StageOne _stageOne;
    private readonly FeatureSummary _summary;

    public DesignBuilder(FeatureMatrix features, Family family, double[] weights, DesignSettings settings, UniLassoOptions options)
    {
        (_features, _settings, _summary) = (features, settings, new FeatureSummary(features.FeatureCount));
        bool isSparse = features is SparseFeatures;
        _stageOne = settings.FitsSlopes
            ? family.CreateStageOne(weights, new StageOneSettings(options.UnivariateIterations, options.UnivariateRidge, isSparse))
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
            : new SparseColumnWriter(_features, _settings.LeaveOneOut ? _stageOne.Basis : [], memory);
        var design = new Design(_settings, _summary, writer.Columns);
        design.Penalty.SetFree(writer.Columns.Intercept);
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
            _ when _settings.Whole?.IsLeftOut(feature) == true => _settings.Whole.Statuses[feature],
            Variation.Constant => FeatureStatus.Constant,
            Variation.SeenOnce when _settings.UsesLabels => FeatureStatus.SeenOnce,
            _ when _settings.ExternalSlopes?[feature] is double.NaN => FeatureStatus.NoScore,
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
            : (_settings.ExternalSlopes?[feature] ?? 0, _settings.ExternalIntercepts?[feature] ?? 0);
        return true;
    }

    private void Store(Work work, int feature, Design design, ColumnWriter writer)
    {
        FeatureSample sample = work.Sample;
        Span<double> values = sample.Scratch, mix = work.Mix.AsSpan(0, writer.BasisSize);
        double slope = _summary.Slopes[feature];

        // Without leave-one-out the column is the feature itself, and its slope matters only to the penalty.
        double columnSlope = _settings.LeaveOneOut ? slope : _settings.IsLasso ? 1 : Math.Sign(slope);
        if (_settings.LeaveOneOut)
            work.Fitter!.LeaveOneOut(sample, values);
        else
            VectorKernels.Affine(sample.X, columnSlope, 0, values);
        if (sample.IsPooled)
            values[sample.ListedRows.Length] = -columnSlope * sample.Mean;
        if (!mix.IsEmpty && _settings.LeaveOneOut)
            work.Fitter!.MixForZeros(sample, mix);
        else if (!mix.IsEmpty)
            mix[0] = -columnSlope * sample.Mean;

        double centre = VectorKernels.Dot(values, sample.Weights);
        double spread = Math.Sqrt(VectorKernels.WeightedSquares(values, sample.Weights) - centre * centre);
        double unit = !_settings.UseMagnitude ? Math.Abs(columnSlope) * sample.Deviation : _settings.LeaveOneOut ? 1 : 1 / Math.Abs(slope);
        double penalty = unit / spread;
        if (!(penalty is > 0 and < double.PositiveInfinity))
            return;

        design.Penalty.Set(feature, penalty, _settings.NonNegative);
        (design.Factors[feature], design.Shifts[feature]) = (columnSlope / spread, -centre / spread);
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
