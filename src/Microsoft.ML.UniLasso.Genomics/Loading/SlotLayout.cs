using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Genomics.Formats;

namespace Microsoft.ML.UniLasso.Genomics.Loading;

/// <summary>A covariate's slot: a column of numbers, or whether a column of categories has one of them.</summary>
/// <param name="Column">The column of the covariate file.</param>
/// <param name="Category">Empty for numbers.</param>
/// <param name="Baseline">The column's one category that has no slot.</param>
internal readonly record struct CovariateSlot(string Column, string Category, string Baseline)
{
    public string SlotName => Category.Length == 0 ? Column : $"{Column}={Category}";
}

/// <summary>
/// What the slots of the feature column mean: the covariates, then the variants. It travels in the column's
/// annotations, which ML.NET saves with a model's input schema.
/// </summary>
/// <param name="Covariates">The first slots.</param>
/// <param name="Variants">The other slots.</param>
/// <param name="Means">What each variant's missing genotypes count as.</param>
internal sealed record SlotLayout(CovariateSlot[] Covariates, Variant[] Variants, float[] Means)
{
    // Saved models hold these names. A covariate's "alleles" are its category and its baseline.
    private const string SlotNames = "SlotNames", Alleles = "Plink.Alleles", OtherAlleles = "Plink.OtherAlleles";
    private const string VariantMeans = "Plink.VariantMeans";

    public int Count => Covariates.Length + Variants.Length;

    /// <summary>Null unless the column came from PLINK files, with its values unchanged.</summary>
    public static SlotLayout? Of(DataViewSchema.Column column)
    {
        if (column.Annotations.Schema.GetColumnOrNull(VariantMeans) is null)
            return null;
        float[] means = Get<float>(column, VariantMeans);
        string[] names = GetText(column, SlotNames);
        string[] alleles = GetText(column, Alleles), others = GetText(column, OtherAlleles);
        string Stem(int slot) => alleles[slot].Length == 0 ? names[slot] : names[slot][..^(alleles[slot].Length + 1)];

        IEnumerable<int> slots = Enumerable.Range(0, names.Length);
        return new SlotLayout(
            [.. slots.SkipLast(means.Length).Select(k => new CovariateSlot(Stem(k), alleles[k], others[k]))],
            [.. slots.TakeLast(means.Length).Select(k => new Variant(Stem(k), alleles[k], others[k]))],
            means);
    }

    public string SlotName(int slot) =>
        slot < Covariates.Length ? Covariates[slot].SlotName : Variants[slot - Covariates.Length].SlotName;

    public void Annotate(DataViewSchema.Annotations.Builder annotations)
    {
        AddText(annotations, SlotNames, covariate => covariate.SlotName, variant => variant.SlotName);
        AddText(annotations, Alleles, covariate => covariate.Category, variant => variant.Allele);
        AddText(annotations, OtherAlleles, covariate => covariate.Baseline, variant => variant.OtherAllele);
        annotations.Add(
            VariantMeans,
            new VectorDataViewType(NumberDataViewType.Single, Means.Length),
            (ref VBuffer<float> value) => new VBuffer<float>(Means.Length, Means).CopyTo(ref value));
    }

    private static T[] Get<T>(DataViewSchema.Column column, string kind)
    {
        VBuffer<T> values = default;
        column.Annotations.GetValue(kind, ref values);
        return [.. values.DenseValues()];
    }

    private static string[] GetText(DataViewSchema.Column column, string kind) =>
        Array.ConvertAll(Get<ReadOnlyMemory<char>>(column, kind), text => text.ToString());

    private void AddText(
        DataViewSchema.Annotations.Builder annotations,
        string kind,
        Func<CovariateSlot, string> ofCovariate,
        Func<Variant, string> ofVariant)
    {
        var texts = new Lazy<string[]>(() => [.. Covariates.Select(ofCovariate), .. Variants.Select(ofVariant)]);
        annotations.Add(kind, new VectorDataViewType(TextDataViewType.Instance, Count), (
            ref VBuffer<ReadOnlyMemory<char>> value) =>
        {
            VBufferEditor<ReadOnlyMemory<char>> editor = VBufferEditor.Create(ref value, Count);
            for (int slot = 0; slot < Count; slot++)
                editor.Values[slot] = texts.Value[slot].AsMemory();
            value = editor.Commit();
        });
    }
}
