using Microsoft.ML.UniLasso.Genomics.Formats;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>Chosen variants of some .bed files, for all of their samples. Nothing is open until it is mapped.</summary>
/// <param name="Files">The .bed files.</param>
/// <param name="SampleCount">The samples of each.</param>
/// <param name="Locations">Where each variant is.</param>
internal sealed record GenotypeTable(BedFile[] Files, int SampleCount, VariantLocation[] Locations)
{
    public int VariantCount => Locations.Length;

    /// <summary>Some of the variants, numbered from 0. Mapping them maps only their part of the files.</summary>
    public GenotypeTable Slice(Range variants) => this with { Locations = Locations[variants] };

    public MappedGenotypes Map() => new(this);
}
