using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Runs stage 1 over dense or sparse features, and stores what it makes of each as a column.</summary>
internal sealed class DesignBuilder
{
    private const int ValuesPerTask = 1 << 16;

    private readonly FeatureMatrix _features;
    private readonly DesignRequest _request;
    private readonly StageOne _stageOne;
    private readonly FeatureSummary _summary;

    private DesignBuilder(FeatureMatrix features, DesignRequest request)
    {
        (_features, _request, _summary) = (features, request, new FeatureSummary(features.FeatureCount));
        StageOneSettings settings = request.StageOneSettings;
        double[] weights = request.Response.Weights;
        if (!request.Settings.FitsSlopes)
            _stageOne = new StageOne(new RowSums([weights], settings.IsSparse ? [0] : null), [], 0, CreateFitter: null);
        else if (request.Settings.TakesOneStep)
            _stageOne = OneStepFitter.Create(weights, request.WorkingResponse(), settings);
        else
            _stageOne = request.Response.Family.CreateStageOne(weights, settings);
    }

    /// <summary>Stage 1 alone.</summary>
    public static FeatureSummary Summarise(FeatureMatrix features, DesignRequest request, Action<int> onFeatures)
    {
        Workers workers = request.Context.Workers;
        if (features is IDesignSource source)
        {
            using Design design = source.BuildDesign(request, workers, onFeatures);
            return design.Summary;
        }

        var builder = new DesignBuilder(features, request);
        builder.ForEachFeature(workers, onFeatures, (work, feature) => builder.Fit(work, feature));
        return builder._summary;
    }

    /// <param name="features">The features, in any store.</param>
    /// <param name="request">What to make of them.</param>
    /// <param name="mayOverwrite">
    /// Whether they are not needed afterwards, so that dense columns can replace them.
    /// </param>
    /// <param name="workers">The threads to use.</param>
    /// <param name="onFeatures">Told how many more features are done.</param>
    public static Design Build(
        FeatureMatrix features, DesignRequest request, bool mayOverwrite, Workers workers,
            Action<int>? onFeatures = null)
    {
        if (features is IDesignSource source)
            return source.BuildDesign(request, workers, onFeatures);

        var builder = new DesignBuilder(features, request);
        ColumnMemory memory = request.Context.Memory;
        ColumnWriter writer = features is DenseFeatures dense
            ? new DenseColumnWriter(dense, memory, mayOverwrite)
            : new SparseColumnWriter(features, request.Settings.LeaveOneOut ? builder._stageOne.Basis : [], memory);
        var design = new Design(request.Settings, builder._summary, writer.Columns);
        builder.ForEachFeature(workers, onFeatures, (work, feature) =>
        {
            if (builder.Fit(work, feature))
                Store(work, feature, design, writer);
        });
        return design;
    }

    private static void Store(Work work, int feature, Design design, ColumnWriter writer)
    {
        FeatureSample sample = work.Sample;
        Span<double> values = sample.Scratch, mix = work.Mix.AsSpan(0, writer.BasisSize);
        double slope = design.ColumnSlope(feature);
        if (design.HoldsLeaveOneOutFits(feature))
        {
            work.Fitter!.LeaveOneOut(sample, values);
            if (!mix.IsEmpty)
                work.Fitter.MixForZeros(sample, mix);
        }
        else
        {
            VectorKernels.Affine(sample.X, slope, 0, values);
            mix.Clear();
            work.Mix[0] = -slope * sample.Mean;
        }

        if (sample.IsPooled)
            values[sample.ListedRows.Length] = -slope * sample.Mean;
        (double centre, double squares) = VectorKernels.WeightedMoments(values, sample.Weights);
        double spread = Math.Sqrt(squares - centre * centre);
        if (design.SetColumn(feature, centre, spread))
            writer.Write(feature, sample, values, mix, centre, 1 / spread);
    }

    private void ForEachFeature(Workers workers, Action<int>? onFeatures, Action<Work, int> body)
    {
        int count = _features.FeatureCount, perTask = Math.Max(ValuesPerTask / _features.PaddedRows, 1);
        onFeatures?.Invoke(_features.Slots.OmittedCount);

        // A thread's sample and its fitter hold about this many doubles for each row.
        const long ScratchPerRow = 8;
        workers = workers.Holding(ScratchPerRow * sizeof(double) * _features.PaddedRows, _features.Bytes);
        workers.For((count + perTask - 1) / perTask, CreateWork, (work, task) =>
        {
            int first = task * perTask, end = Math.Min(count, first + perTask);
            for (int feature = first; feature < end; feature++)
                body(work, feature);
            onFeatures?.Invoke(end - first);
        });

        Work CreateWork() => new(new FeatureSample(_features, _stageOne.Rows, _request.Response.UnitWeight), _stageOne);
    }

    /// <summary>Returns false if the feature gets no column.</summary>
    private bool Fit(Work work, int feature)
    {
        FeatureSample sample = work.Sample;
        sample.Load(feature);
        if (!_request.Admit(_summary, feature, sample.Mean, sample.Deviation, sample.Variation))
        {
            _summary.Intercepts[feature] = _stageOne.NullLevel;
            return false;
        }

        if (work.Fitter is { } fitter && _summary.Statuses[feature] == FeatureStatus.Candidate)
            _summary.SetLine(feature, fitter.Fit(sample));
        return true;
    }

    /// <summary>One thread's scratch.</summary>
    private sealed class Work(FeatureSample sample, StageOne stageOne)
    {
        public FeatureSample Sample => sample;

        public UnivariateFitter? Fitter { get; } = stageOne.CreateFitter?.Invoke();

        public double[] Mix { get; } = new double[1 + stageOne.Basis.Length];
    }
}
