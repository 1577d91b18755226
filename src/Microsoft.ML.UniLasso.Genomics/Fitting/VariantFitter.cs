using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Genomics.Packed;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Fitting;

/// <summary>All that stage 1 learns from a variant's genotypes, as plain data that another process could use.</summary>
/// <param name="Fill">What a missing genotype counts as.</param>
/// <param name="Mean">The weighted mean dosage.</param>
/// <param name="Deviation">The weighted standard deviation.</param>
/// <param name="Variation">Whether it varies enough to be used.</param>
/// <param name="Step">The line of the centred working residual on the centred dosage.</param>
/// <param name="Centre">The weighted mean of the leave-one-out fits, where those are wanted.</param>
/// <param name="Spread">Their standard deviation.</param>
internal readonly record struct VariantFit(
    float Fill, double Mean, double Deviation, Variation Variation, WeightedLine Step, double Centre, double Spread)
{
    public ByGenotype Centred => ByGenotype.Dosages(Fill) - Mean;
}

/// <summary>
/// Stage 1 for variants: the step of <see cref="OneStepFitter"/>, from sums by genotype. <see cref="Fit"/> reads the
/// genotypes and <see cref="Admit"/> does not. Threads may share a fitter.
/// </summary>
internal sealed unsafe class VariantFitter
{
    private const int GenotypesPerTask = 1 << 22;

    private readonly double _ridge;
    private readonly SampleMask _weightedRows;
    private readonly SampleValues _weights;
    private readonly VariantVariation _variation;
    private readonly SampleValues? _v, _vz;
    private readonly ColumnForm _form = ColumnForm.Plain;

    // The mean working residual, and the units of the kernels' v and vz.
    private readonly double _meanResidual, _weightUnit, _residualUnit;

    /// <param name="rows">What to fit.</param>
    /// <param name="order">Where the rows are in the file.</param>
    /// <param name="memory">Holds the row vectors, which <see cref="Kernels"/> needs for as long as it is used.</param>
    public VariantFitter(StageOneRows rows, SampleOrder order, RowScratch memory)
    {
        _ridge = rows.Ridge;
        double[] w = rows.Weights;
        bool[] hasWeight = new bool[order.SampleCount];
        for (int row = 0; row < order.SampleOfRow.Length; row++)
            hasWeight[order.SampleOfRow[row]] = w[row] > 0;
        _weightedRows = new SampleMask(order.SampleCount, sample => hasWeight[sample]);
        _weights = Values(w);
        Weights = order.ToSamples(w, 1, memory.Rent());
        _variation = new VariantVariation(_weights, rows.UnitWeight, order.SampleCount);
        if (rows.Working is null)
            return;

        (double[] v, double[] residuals, NullLevel) = rows.Working;
        _meanResidual = residuals.Sum() / Math.Max(v.Sum(), 1e-300);
        double[] vz = [.. residuals.Select((residual, row) => residual - v[row] * _meanResidual)];
        (_v, _vz) = (Values(v), Values(vz));
        if (!rows.LeaveOneOut)
            return;

        // Of a row that stands for several, only one is left out.
        SampleValues OfOneRow(double[] values, SampleValues all) => rows.UnitWeight is { } unit
            ? Values([.. values.Select((value, row) => value * unit / Math.Max(w[row], unit))])
            : all;
        (SampleValues rowV, SampleValues rowVz) = (OfOneRow(v, _v), OfOneRow(vz, _vz));
        (_weightUnit, _residualUnit) = (rowV.Largest, rowVz.Largest);
        _form = rowV.IsUniform ? ColumnForm.EqualWeights : ColumnForm.UnequalWeights;
        Kernels = PackedKernels.For(_form, rowV.Scaled, rowVz.Scaled);

        SampleValues Values(double[] byRow) => new(byRow, _weightedRows.Size, order, memory);
    }

    /// <summary>Each sample's weight. They sum to 1.</summary>
    public RowVector Weights { get; }

    /// <summary>The loops for the columns that <see cref="Admit"/> describes.</summary>
    public PackedKernels Kernels { get; } = PackedKernels.Plain;

    /// <summary>The intercept of a feature that is left out.</summary>
    public double NullLevel { get; }

    /// <summary>Hands every variant's number and fit to <paramref name="use"/>, on any thread.</summary>
    public void FitAll(
        MappedGenotypes genotypes, float[] fills, Workers workers, Action<int, VariantFit> use, Action<int>? onVariants)
    {
        int perTask = Math.Max(GenotypesPerTask / Weights.Length, 1);
        workers.For((genotypes.VariantCount + perTask - 1) / perTask, task =>
        {
            int first = task * perTask, end = Math.Min(genotypes.VariantCount, first + perTask);
            for (int variant = first; variant < end; variant++)
                use(variant, Fit(genotypes[variant], fills[variant]));
            onVariants?.Invoke(end - first);
        });
    }

    public VariantFit Fit(byte* genotypes, float fill)
    {
        ByGenotype counts = _weightedRows.Count(genotypes), weights = _weights.Sum(genotypes, counts);
        double mean = weights.Dot(ByGenotype.Dosages(fill)) / weights.Total;
        ByGenotype x = ByGenotype.Dosages(fill) - mean;
        Variation variation = _variation.Of(genotypes, x, counts, weights);
        double deviation = variation == Variation.Constant ? 0 : Math.Sqrt(weights.Dot(x * x));
        var fit = new VariantFit(fill, mean, deviation, variation, default, 0, 0);
        if (_v is null || variation == Variation.Constant)
            return fit;

        fit = fit with { Step = FitLine(x, _v.Sum(genotypes, counts), _vz!.Sum(genotypes, counts)) };
        if (_form == ColumnForm.Plain)
            return fit;

        // Any scale near the fits' own keeps their squares within a float's range.
        double scale = Math.Abs(fit.Step.Line.Slope) * deviation + _residualUnit / fit.Step.TotalWeight;
        (double sum, double squares) = Kernels.Moments(new(genotypes, LeaveOneOutTables(fit, 0, scale)), Weights);
        return fit with { Centre = scale * sum, Spread = scale * Math.Sqrt(squares - sum * sum) };
    }

    /// <summary>Enters a variant in the design. Returns its column, or null if it has none.</summary>
    public ColumnTables? Admit(DesignRequest request, Design design, int slot, in VariantFit fit)
    {
        FeatureSummary summary = design.Summary;
        if (!request.Admit(summary, slot, fit.Mean, fit.Deviation, fit.Variation))
        {
            summary.Intercepts[slot] = NullLevel;
            return null;
        }

        if (_v is not null && summary.Statuses[slot] == FeatureStatus.Candidate)
            summary.SetLine(slot, fit.Step.Line with { Level = fit.Step.Line.Level + _meanResidual + NullLevel });
        if (design.HoldsLeaveOneOutFits(slot))
        {
            bool isUsed = design.SetColumn(slot, fit.Centre, fit.Spread);
            return isUsed ? LeaveOneOutTables(fit, fit.Centre, fit.Spread) : null;
        }

        double slope = design.ColumnSlope(slot), spread = Math.Abs(slope) * fit.Deviation;
        return design.SetColumn(slot, 0, spread) ? ColumnTables.Plain(fit.Centred * (slope / spread)) : null;
    }

    private WeightedLine FitLine(ByGenotype x, ByGenotype v, ByGenotype vz)
    {
        double total = Math.Max(v.Total, 1e-300), centre = v.Dot(x) / total;
        ByGenotype distance = x - centre;
        double curvature = Math.Max(v.Dot(distance * distance) + _ridge, 1e-200);
        double slope = vz.Dot(distance) / curvature;
        return new WeightedLine(new Line(-slope * centre, slope), total, centre, curvature);
    }

    /// <summary>The fits of <see cref="WeightedLine.LeaveOneOut"/>, less a centre and over a spread.</summary>
    private ColumnTables LeaveOneOutTables(in VariantFit fit, double centre, double spread)
    {
        WeightedLine step = fit.Step;
        ByGenotype distance = fit.Centred - step.Centre;
        ByGenotype leverage = distance * distance * (1 / step.Curvature) + 1 / step.TotalWeight;

        // No row has more leverage than 1, but a genotype that no row has may seem to, beyond a float's range.
        leverage = leverage.Map(_weightUnit, static (value, unit) => Math.Min(value, 1e12 / unit));
        if (_form == ColumnForm.EqualWeights)
        {
            leverage = leverage.Map(
                _weightUnit, static (value, unit) => value / Math.Max(1 - value * unit, ColumnTables.LeastRemainder));
        }

        return new ColumnTables(
            Fit: ((fit.Centred * step.Line.Slope - centre) * (1 / spread)).ToTable(),
            PerWeight: (leverage * distance * (step.Line.Slope * _weightUnit / spread)).ToTable(),
            PerResidual: (leverage * (-_residualUnit / spread)).ToTable(),
            Leverage: _residualUnit > 0 ? (float)(_weightUnit * spread / _residualUnit) : 0);
    }
}
