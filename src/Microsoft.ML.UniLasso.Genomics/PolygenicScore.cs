using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Files;
using Microsoft.ML.UniLasso.Genomics.Loading;

namespace Microsoft.ML.UniLasso.Genomics;

/// <summary>A variant that a model selected.</summary>
public sealed class ScoredVariant
{
    internal ScoredVariant(Formats.Variant variant, double weight, double meanCopies)
    {
        (Id, EffectAllele, OtherAllele) = variant;
        Weight = weight;
        MeanCopies = meanCopies;
    }

    /// <summary>The id in the .bim file.</summary>
    public string Id { get; }

    /// <summary>The allele whose copies are counted.</summary>
    public string EffectAllele { get; }

    /// <summary>The allele that is not counted.</summary>
    public string OtherAllele { get; }

    /// <summary>What each copy of <see cref="EffectAllele"/> adds to the score.</summary>
    public double Weight { get; }

    /// <summary>The mean number of copies in the training files, which a missing genotype counts as.</summary>
    public double MeanCopies { get; }
}

/// <summary>The genetic part of a model: its variants' weights, without the intercept and the covariates.</summary>
public sealed class PolygenicScore
{
    private PolygenicScore(SlotLayout layout, UniLassoReport report)
    {
        Layout = layout;
        Covariates = Array.AsReadOnly(layout.Covariates.Select(slot => slot.Column).Distinct().ToArray());
        int first = layout.Covariates.Length;
        UniLassoCoefficient[] selected = [.. report.Coefficients.Where(coefficient => coefficient.Index >= first)];
        Positions = Array.ConvertAll(selected, coefficient => coefficient.Index - first);
        Variants = Array.AsReadOnly(Positions
            .Select((at, k) => new ScoredVariant(layout.Variants[at], selected[k].Value, layout.Means[at]))
            .ToArray());
    }

    /// <summary>The selected variants, in the order of the training files.</summary>
    public IReadOnlyList<ScoredVariant> Variants { get; }

    /// <summary>The columns of the covariate file that the model's predictions need beside the variants.</summary>
    public IReadOnlyList<string> Covariates { get; }

    internal SlotLayout Layout { get; }

    /// <summary>Where <see cref="Variants"/> are among all variants of <see cref="Layout"/>.</summary>
    internal int[] Positions { get; }

    /// <summary>The score of a regression, binary or survival model that was fitted to PLINK files.</summary>
    /// <param name="model">A fitted or loaded model.</param>
    /// <param name="inputSchema">
    /// The schema of the training data, which holds the alleles and means. Give it to <c>Model.Save</c>, and
    /// <c>Model.Load</c> returns it.
    /// </param>
    /// <exception cref="ArgumentException">The model's features are not that schema's genotypes.</exception>
    public static PolygenicScore FromModel(ITransformer model, DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(model);
        UniLassoReport report = model.GetUniLassoReport();
        if (inputSchema?.Select(SlotLayout.Of).LastOrDefault(found => found is not null) is not { } layout)
        {
            throw new ArgumentException(
                "The schema is not that of PLINK files. Fit the model to the result of LoadFromPlink, and save it "
                + "with that data's Schema.", nameof(inputSchema));
        }

        // After a step such as normalisation, a weight would no longer be that of one copy.
        DataViewSchema.Column features = model.GetOutputSchema(inputSchema)[report.Features.Names.ColumnName];
        if (SlotLayout.Of(features) is null || report.Features.Names.Count != layout.Count
            || report.Coefficients.Any(coefficient => coefficient.Name != layout.SlotName(coefficient.Index)))
        {
            throw new ArgumentException(
                "The model was not fitted to these genotypes as they were loaded. "
                + $"Let no step change '{features.Name}' before the trainer, and give the schema of the training data.",
                nameof(model));
        }

        return new PolygenicScore(layout, report);
    }

    /// <summary>Each row's sum of weight times copies, which is the SCORE1_SUM of plink2's <c>--score</c>.</summary>
    /// <param name="data">The training data, or data that was loaded with <see cref="PlinkOptions.MatchTo"/>.</param>
    public double[] Compute(IDataView data)
    {
        ArgumentNullException.ThrowIfNull(data);
        DataViewSchema.Column? found = data.Schema.GetColumnOrNull(PlinkData.FeatureColumn);
        if (found is not { } column || SlotLayout.Of(column) is not { } layout || layout.Count != Layout.Count
            || !layout.Variants.AsSpan().SequenceEqual(Layout.Variants))
        {
            throw new ArgumentException(
                $"The data does not have this model's variants. Load it with {nameof(PlinkOptions.MatchTo)}.",
                nameof(data));
        }

        var scores = new List<double>();
        using DataViewRowCursor cursor = data.GetRowCursor([column]);
        ValueGetter<VBuffer<float>> getFeatures = cursor.GetGetter<VBuffer<float>>(column);
        VBuffer<float> row = default;
        while (cursor.MoveNext())
        {
            getFeatures(ref row);
            scores.Add(Sum(row));
        }

        return [.. scores];
    }

    /// <summary>Writes the columns ID, A1 and WEIGHT, for <c>plink2 --score FILE header</c>.</summary>
    /// <param name="path">The file. An existing one is replaced only once the new one is complete.</param>
    public void Save(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        AtomicFile.Write(path, Write);
    }

    /// <summary>Writes what <see cref="Save"/> does.</summary>
    /// <param name="writer">Where to write.</param>
    public void Write(TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.Write("ID\tA1\tWEIGHT\n");
        foreach (ScoredVariant variant in Variants)
            writer.Write(FormattableString.Invariant($"{variant.Id}\t{variant.EffectAllele}\t{variant.Weight:R}\n"));
    }

    private double Sum(VBuffer<float> row)
    {
        ReadOnlySpan<int> stored = row.GetIndices();
        double sum = 0;
        for (int k = 0, next = 0; k < Positions.Length; k++)
        {
            int slot = Layout.Covariates.Length + Positions[k];
            while (next < stored.Length && stored[next] < slot)
                next++;
            if (row.IsDense || (next < stored.Length && stored[next] == slot))
                sum += Variants[k].Weight * row.GetValues()[row.IsDense ? slot : next];
        }

        return sum;
    }
}
