namespace Microsoft.ML.UniLasso.Genomics.Formats;

/// <summary>How the alleles of one id compare between two files.</summary>
internal enum AlleleMatch
{
    Different,
    Same,
    Swapped,
}

/// <summary>A variant whose genotypes count the copies of <paramref name="Allele"/>.</summary>
internal readonly record struct Variant(string Id, string Allele, string OtherAllele)
{
    /// <summary>As plink2 --export A names its columns.</summary>
    public string SlotName => $"{Id}_{Allele}";

    /// <summary>
    /// Compares without regard to letter case. PLINK writes 0 or a dot for an allele that no sample has, and then the
    /// other allele decides. Strands are never flipped.
    /// </summary>
    public AlleleMatch Match(ReadOnlySpan<char> allele, ReadOnlySpan<char> otherAllele) =>
        Agree(allele, otherAllele) ? AlleleMatch.Same
        : Agree(otherAllele, allele) ? AlleleMatch.Swapped
        : AlleleMatch.Different;

    private static bool IsUnknown(ReadOnlySpan<char> allele) => allele is "" or "0" or "." or "NA" or "#NA";

    private static bool Equal(ReadOnlySpan<char> a, ReadOnlySpan<char> b) =>
        !IsUnknown(a) && a.Equals(b, StringComparison.OrdinalIgnoreCase);

    private bool Agree(ReadOnlySpan<char> allele, ReadOnlySpan<char> otherAllele) => Equal(Allele, allele)
        ? Equal(OtherAllele, otherAllele) || IsUnknown(OtherAllele) || IsUnknown(otherAllele)
        : Equal(OtherAllele, otherAllele) && (IsUnknown(Allele) || IsUnknown(allele));
}
