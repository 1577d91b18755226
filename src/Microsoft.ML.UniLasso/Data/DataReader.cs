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
    private readonly List<UniLassoWarning> _warnings = [];
    private SurvivalReader? _survival;

    public TrainingData Read(IDataView input)
    {
        columns.Genotypes?.Check(input.GetRowCount(), context.Memory, _warnings);
        using var collector = new FeatureCollector(
            columns.Names.Count, input.GetRowCount(), context.Request.Layout, context.Memory, context.Workers);
        ReadRows(input, collector);
        _skipped.Judge(_labels.Count, _warnings);
        SurvivalOutcomes? survival = _survival?.ToOutcomes();
        _labelReader.CheckVariety(_labels, survival?.Events ?? []);

        Folds folds = AssignFolds(survival);
        int[] order = StorageOrder(folds, survival);
        double[] labels = new double[Simd.Pad(order.Length)], weights = new double[labels.Length];
        for (int i = 0; i < order.Length; i++)
            (labels[i], weights[i]) = (_labels[order[i]], _weights[order[i]]);

        return new TrainingData
        {
            Names = columns.Names,
            Labels = labels,
            Weights = Response.Normalise(weights),
            Survival = survival?.Pick(order),
            Strata = _survival?.DescribeStrata(),
            Folds = folds.Count == 0 ? folds : folds with { OfRow = Array.ConvertAll(order, row => folds.OfRow[row]) },
            InputPositions = order,
            ClassNames = _labelReader.ReadClassNames(),
            SkippedRowCount = _skipped.Count,
            Warnings = _warnings,
            Features = columns.Genotypes is { SampleIndex: not null } packed
                ? packed.Open(Array.ConvertAll(order, row => _samples[row]), context)
                : collector.Build(order),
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

    private Folds AssignFolds(SurvivalOutcomes? survival)
    {
        if (_options.CrossValidation == CrossValidationScheme.None)
            return Folds.None;

        int[]? groups = columns.Group is null ? null : [.. _groups];
        if (groups?.Max() == 0)
        {
            throw new InvalidOperationException(
                $"Column '{columns.Group?.Name}' has the same value in every usable row, so no rows can be held out. "
                + "Give it at least two values, or set CrossValidation to None.");
        }

        int[] classes = Classes(survival);
        int[] assigned = groups is not null && _options.FoldColumnName is not null
            ? groups
            : SurvivalFolds.Assign(classes, survival?.Strata, groups, _options.NumberOfFolds, context.Request.Seed);
        if (columns.Group is { } group)
            CheckGroups(new GroupedFolds(columns.GroupRole, group.Name), assigned, classes);
        else if (_survival?.LooksLikeStartStop() == true)
            _warnings.Add(StartStopWithoutKey());

        int count = assigned.Max() + 1;
        if (count < _options.NumberOfFolds && _options.FoldColumnName is null)
        {
            string units = groups is null ? "row" : "group";
            string outcome = count > 1 ? "each is a fold of its own" : "there is no cross-validation";
            string finding = Invariant($"There are only {count} {units}(s) for {_options.NumberOfFolds} folds");
            var warning = new UniLassoWarning(UniLassoWarningKind.FewerFolds, $"{finding}, so {outcome}.");
            _warnings.Add(warning.With(("folds", count)));
        }

        return count > 1 ? new Folds(assigned, count) : Folds.None;
    }

    /// <summary>What the folds spread evenly: the classes, or the events.</summary>
    private int[] Classes(SurvivalOutcomes? survival)
    {
        if (survival is not null)
            return Array.ConvertAll(survival.Events, happened => happened ? 1 : 0);
        bool hasClasses = context.Request.Family == UniLassoFamily.Binomial;
        return hasClasses ? [.. _labels.Select(label => (int)label)] : new int[_labels.Count];
    }

    private void CheckGroups(GroupedFolds groups, int[] folds, int[] classes)
    {
        switch (context.Request.Family)
        {
            case UniLassoFamily.Binomial:
                groups.CheckClasses(folds, classes, id => $"rows of class '{_labelReader.ClassName(id)}'");
                break;
            case UniLassoFamily.Cox:
                groups.CheckEvents(folds, classes);
                break;
            case UniLassoFamily.Poisson:
                groups.CheckClasses(folds, [.. _labels.Select(Math.Sign)], id => id == 1 ? "counts above 0" : null);
                break;
        }

        groups.CheckIsNot(columns.Label.Name, columns.Event?.Name);
    }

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
