using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>Reads an <see cref="IDataView"/>, once, into <see cref="TrainingData"/>.</summary>
internal sealed class DataReader(TrainingColumns columns, FitContext context)
{
    private const int RowsPerProgressReport = 4096;

    private readonly UniLassoOptions _options = context.Options;
    private readonly LabelReader _labelReader = new(columns, context.Request);
    private readonly SkippedRows _skipped = new(columns);
    private readonly List<double> _labels = [];
    private readonly List<float> _weights = [];
    private readonly List<int> _groups = [], _samples = [];
    private readonly List<bool> _isValidationRow = [];
    private readonly List<UniLassoWarning> _warnings = [];
    private SurvivalReader? _survival;

    private bool HasSamplingKey => _options.SamplingKeyColumnName is not null;

    public TrainingData Read(IDataView input, FeatureRoles roles)
    {
        if (roles.Offset is { } offset
            && SlotAnnotations.IsNormalized(input.Schema, columns.Features, columns.Names[offset]))
            _warnings.Add(NormalizedOffset(offset));
        columns.Genotypes?.Check(input.GetRowCount(), context.Memory, _warnings);
        using var collector = new FeatureCollector(
            columns.Names.Count, input.GetRowCount(), context.Request.Layout, context.Memory, context.Workers);
        ReadRows(input, collector);
        _skipped.Judge(_labels.Count, _warnings);
        SurvivalOutcomes? survival = _survival?.ToOutcomes();
        _labelReader.CheckVariety(_labels, survival?.Events ?? []);

        Folds folds = MakeFolds(survival);
        int[] order = StorageOrder(folds, survival);
        double[] labels = new double[Simd.Pad(order.Length)], weights = new double[labels.Length];
        for (int i = 0; i < order.Length; i++)
            (labels[i], weights[i]) = (_labels[order[i]], _weights[order[i]]);
        if (WeightChecks.LookLikeCounts(_weights, _options) is { } warning)
            _warnings.Add(warning);

        return new TrainingData
        {
            Names = columns.Names,
            Labels = labels,
            UnitWeight = _options.WeightsAreCounts ? 1 / weights.Sum() : null,
            Weights = Response.Normalise(weights),
            Survival = survival?.Pick(order),
            Strata = _survival?.DescribeStrata(),
            Folds = folds.Pick(order),
            RowsPerGroup = HasSamplingKey ? (double)_groups.Count / (_groups.Max() + 1) : 1,
            CategoryRanges = SlotAnnotations.CategoryRanges(columns.Features),
            InputPositions = order,
            ClassNames = _labelReader.ReadClassNames(),
            SkippedRowCount = _skipped.Count,
            Warnings = _warnings,
            Features = columns.Genotypes is { SampleIndex: not null } packed
                ? packed.Open(Array.ConvertAll(order, row => _samples[row]), context)
                : collector.Build(order, roles.NamedSlots),
        };
    }

    private void ReadRows(IDataView input, FeatureCollector collector)
    {
        using DataViewRowCursor cursor = input.GetRowCursor(columns.All);
        Func<long, bool> tryAddFeatures = CreateFeatureReader(cursor, collector);
        Func<double> getLabel = _labelReader.Create(cursor);
        Func<float>? getWeight = columns.Weight is { } weightColumn
            ? LabelReader.Getter<float>(cursor, weightColumn)
            : null;
        GroupIdReader? groups = columns.Group is { } group
            ? GroupIdReader.Create(cursor, group, columns.GroupRole)
            : null;
        Func<bool>? isValidationRow = columns.Validation is { } validation
            ? LabelReader.Getter<bool>(cursor, validation)
            : null;
        if (columns.Event is { } flag)
            _survival = new SurvivalReader(cursor, flag, columns.Entry, columns.Strata);

        long row = 0;
        for (long? total = input.GetRowCount(); cursor.MoveNext(); row++)
        {
            context.Workers.ThrowIfCanceled();
            if (row % RowsPerProgressReport == 0)
                context.Report(UniLassoStage.Reading, row, total);

            float weight = getWeight?.Invoke() ?? 1;
            if (!(weight is >= 0 and < float.PositiveInfinity))
                throw BadWeight(weight, row);
            if (_options.WeightsAreCounts && !float.IsInteger(weight))
                throw WeightChecks.NotACount(columns.Weight!.Value.Name, weight, row);
            if (weight == 0)
            {
                _skipped.AddZeroWeight();
                continue;
            }

            double label = getLabel();
            if (double.IsNaN(label))
            {
                _skipped.AddMissingLabel();
                continue;
            }

            if (_survival?.IsEverAtRisk(label) == false)
                continue;
            if (!tryAddFeatures(row))
                continue;
            _labels.Add(label);
            _weights.Add(weight);
            _survival?.Add(label);
            if (groups is not null)
                _groups.Add(groups.Read());
            if (isValidationRow is not null)
                _isValidationRow.Add(isValidationRow());
        }

        _skipped.NeverAtRisk = _survival?.NeverAtRiskCount ?? 0;
        context.Report(UniLassoStage.Reading, row, row);
    }

    /// <summary>Packed genotypes stay in their file, and a row only says which sample it is.</summary>
    private Func<long, bool> CreateFeatureReader(DataViewRowCursor cursor, FeatureCollector collector)
    {
        if (columns.Genotypes?.SampleIndex is { } sampleIndex)
        {
            Func<int> getSample = LabelReader.Getter<int>(cursor, sampleIndex);
            return _ =>
            {
                _samples.Add(getSample());
                return true;
            };
        }

        ValueGetter<VBuffer<float>> getFeatures = cursor.GetGetter<VBuffer<float>>(columns.Features);
        VBuffer<float> features = default;
        return row =>
        {
            getFeatures(ref features);
            return TryAdd(in features, row, collector);
        };
    }

    private bool TryAdd(in VBuffer<float> features, long row, FeatureCollector collector)
    {
        if (features.Length != columns.Names.Count)
            throw WrongLength(features.Length, row);
        if (_labels.Count == FeatureMatrix.MostRows)
            throw new InvalidOperationException("There are more than two billion rows. Train on a sample of them.");

        int nonZeros = LayoutKernels.CountFiniteNonZeros(features.GetValues());
        if (nonZeros < 0)
            _skipped.AddMissingFeature(in features);
        else
            collector.Add(features.GetIndices(), features.GetValues(), nonZeros);
        return nonZeros >= 0;
    }

    private InvalidOperationException BadWeight(float weight, long row) => new(
        Invariant($"The weight column '{columns.Weight?.Name}' is {weight} in row {row} (from 0). ")
        + "Weights must be finite and not negative; give a row weight 0 to leave it out.");

    private InvalidOperationException WrongLength(int length, long row) => new(
        Invariant($"The feature column '{columns.Features.Name}' has {length} values in row {row} (from 0), ")
        + Invariant($"but its type says {columns.Names.Count}. Give every row the same length."));

    private Folds MakeFolds(SurvivalOutcomes? survival)
    {
        if (_options.CrossValidation == CrossValidationScheme.None)
            return Folds.None;
        if (columns.Group is null && _survival?.LooksLikeStartStop() == true)
            _warnings.Add(StartStopWithoutKey());

        var maker = new FoldMaker(columns, context.Request, _labelReader, _labels)
        {
            Survival = survival,
            Groups = columns.Group is null ? null : [.. _groups],
            Counts = _options.WeightsAreCounts ? _weights.ConvertAll(weight => (double)weight).ToArray() : null,
        };
        return columns.Validation is null ? maker.Deal(_warnings) : maker.SetAside([.. _isValidationRow]);
    }

    private UniLassoWarning NormalizedOffset(int slot) => new(
        UniLassoWarningKind.NormalizedOffset,
        $"The offset '{columns.Names[slot]}' was normalised, so a coefficient of 1 no longer means what it should.",
        "Concatenate it to the features after the normaliser. The trainer itself needs no normalisation.")
    {
        Features = [slot],
    };

    private static UniLassoWarning StartStopWithoutKey() => new(
        UniLassoWarningKind.StartStopWithoutKey,
        "Many rows start where the row before ends, as a subject's start-stop rows do. "
        + "The folds split such subjects, so the held-out error may be too low.",
        "Set SamplingKeyColumnName to the subject's id.");

    private int[] StorageOrder(Folds folds, SurvivalOutcomes? survival)
    {
        int[] rows = Enumerable.Range(0, _labels.Count).ToArray();
        if (survival is null)
            return folds.Count == 0 ? rows : FoldAssigner.SortBy(folds.OfRow, rows);

        // A non-negative float orders as its bits do. Appending the row makes the sort stable.
        long Bits(int row) => BitConverter.SingleToInt32Bits(Math.Abs((float)_labels[row]));
        Array.Sort(Array.ConvertAll(rows, row => (-Bits(row) << 32) + row), rows);
        return survival.Strata is null ? rows : FoldAssigner.SortBy(survival.Strata, rows);
    }
}
