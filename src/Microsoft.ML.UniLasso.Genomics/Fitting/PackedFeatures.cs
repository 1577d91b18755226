using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Genomics.Packed;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Fitting;

/// <summary>A fit's features: covariates as floats, then variants that stay packed in their mapped files.</summary>
/// <param name="genotypes">The variants, or in a derived class the first of them. This then owns them.</param>
/// <param name="fills">What each variant's missing genotypes count as.</param>
/// <param name="covariates">Each covariate, by sample.</param>
/// <param name="order">Which samples the rows are.</param>
internal unsafe class PackedFeatures(
    MappedGenotypes genotypes, float[] fills, float[][] covariates, SampleOrder order)
    : FeatureMatrix(order.SampleOfRow.Length, covariates.Length + fills.Length), IDesignSource
{
    // A column's tables, and what the design, its penalty and the solver keep for it.
    private const int DesignBytesPerVariant = 200;

    public override long Bytes => (long)fills.Length * genotypes.BytesPerVariant;

    public long DesignBytes => (long)DesignBytesPerVariant * FeatureCount;

    public virtual Design BuildDesign(DesignRequest request, Workers workers, Action<int>? onFeatures)
    {
        (VariantFitter fitter, PackedColumns store) = CreateStore(StageOneRows.Of(request));
        var design = new Design(request.Settings, new FeatureSummary(FeatureCount), new ReorderedColumns(store, order));
        AddMapped(request, design, fitter, store, workers, onFeatures);
        return design;
    }

    public override void CopyColumn(int feature, Span<double> values)
    {
        values.Clear();
        AddTo(values, feature, 1, new RowRange(0, RowCount));
    }

    /// <summary>The variants are summed in the order of the file, centred, and as floats.</summary>
    public override void Score(LinearModel model, RowRange rows, double[] scores)
    {
        int first = model.Indices.Count(feature => feature < covariates.Length);
        var columns = new PackedColumn[model.Indices.Length - first];
        float[] factors = new float[columns.Length];
        double intercept = model.Intercept, unit = model.Values.Skip(first).Sum(Math.Abs);
        for (int k = 0; k < columns.Length; k++)
        {
            int variant = model.Indices[first + k] - covariates.Length;
            float fill = fills[variant];
            columns[k] = new PackedColumn(GenotypesOf(variant), ColumnTables.Plain(ByGenotype.Dosages(fill) - fill));
            factors[k] = (float)(model.Values[first + k] / unit);
            intercept += model.Values[first + k] * fill;
        }

        base.Score(new LinearModel(intercept, model.Indices[..first], model.Values[..first]), rows, scores);
        if (columns.Length == 0)
            return;

        using var scratch = new RowScratch(order.PaddedSamples);
        RowVector sums = scratch.Rent();
        for (int panel = 0; panel < PackedMatrix.PanelCount(sums); panel++)
            PackedMatrix.Add(PackedKernels.Plain, columns, factors, panel, sums);
        Span<float> bySample = sums.Span;
        for (int row = rows.Start; row < Math.Min(rows.End, RowCount); row++)
            scores[row - rows.Start] += unit * bySample[order.SampleOfRow[row]];
    }

    public override void Dispose() => genotypes.Dispose();

    protected virtual byte* GenotypesOf(int variant) => genotypes[variant];

    protected (VariantFitter Fitter, PackedColumns Store) CreateStore(StageOneRows rows)
    {
        var memory = new RowScratch(order.PaddedSamples);
        var fitter = new VariantFitter(rows, order, memory);
        return (fitter, new PackedColumns(FeatureCount, fitter.Weights, fitter.Kernels, memory));
    }

    /// <summary>Stage 1 for the covariates, and for the variants that are mapped here.</summary>
    protected void AddMapped(
        DesignRequest request, Design design, VariantFitter fitter, PackedColumns store, Workers workers,
        Action<int>? onFeatures)
    {
        AddCovariates(request, design, store);
        onFeatures?.Invoke(covariates.Length);
        fitter.FitAll(genotypes, fills, workers, AddVariant, onFeatures);

        void AddVariant(int variant, VariantFit fit)
        {
            int slot = covariates.Length + variant;
            if (fitter.Admit(request, design, slot, fit) is { } tables)
                store.Set(slot, genotypes[variant], tables);
        }
    }

    protected override void AddColumn(int feature, double coefficient, RowRange rows, double[] scores) =>
        AddTo(scores, feature, coefficient, rows with { End = Math.Min(rows.End, RowCount) });

    private void AddTo(Span<double> sums, int feature, double factor, RowRange rows)
    {
        int[] samples = order.SampleOfRow;
        if (feature < covariates.Length)
        {
            float[] values = covariates[feature];
            for (int row = rows.Start; row < rows.End; row++)
                sums[row - rows.Start] += factor * values[samples[row]];
            return;
        }

        int variant = feature - covariates.Length;
        ByGenotype terms = ByGenotype.Dosages(fills[variant]) * factor;
        byte* codes = GenotypesOf(variant);
        for (int row = rows.Start; row < rows.End; row++)
            sums[row - rows.Start] += terms[MappedGenotypes.Code(codes, samples[row])];
    }

    /// <summary>The trainers make each of these slots a covariate, unless it is the offset.</summary>
    private void AddCovariates(DesignRequest request, Design design, PackedColumns store)
    {
        var weights = new RowSums([request.Response.Weights], leverages: null);
        var sample = new FeatureSample(this, weights, request.Response.UnitWeight);
        for (int slot = 0; slot < covariates.Length; slot++)
        {
            sample.Load(slot);
            if (request.Admit(design.Summary, slot, sample.Mean, sample.Deviation, sample.Variation)
                && design.SetColumn(slot, 0, sample.Deviation))
            {
                order.ToSamples(sample.X, 1 / sample.Deviation, store.AddDense(slot));
            }
        }
    }
}
