using Microsoft.ML.UniLasso.Genomics.Formats;
using Microsoft.ML.UniLasso.Genomics.Packed;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Genomics.Loading;

/// <summary>The variants whose genotypes a view reads.</summary>
/// <param name="Table">Where they are.</param>
/// <param name="Means">What each one's missing genotypes count as.</param>
internal sealed record LoadedVariants(GenotypeTable Table, float[] Means)
{
    /// <summary>For scoring: the position of each among the model's variants. The others are 0 in every row.</summary>
    public int[]? Positions { get; private init; }

    /// <summary>For scoring: whether the file counts the model's other allele.</summary>
    public bool[]? AreSwapped { get; private init; }

    /// <summary>For scoring: the ids of the model's variants that the files lack.</summary>
    public string[] Absent { get; private init; } = [];

    /// <summary>The variants that pass the filters.</summary>
    /// <param name="files">All variants.</param>
    /// <param name="options">The filters.</param>
    /// <param name="count">Reads the genotypes.</param>
    /// <param name="warnings">Told of variants that plink2 would score otherwise.</param>
    public static (LoadedVariants Loaded, Variant[] Variants) Filter(
        Fileset files, PlinkOptions options, Func<GenotypeTable, VariantCounts[]> count, List<string> warnings)
    {
        IEnumerable<int> all = Enumerable.Range(0, files.Variants.Count);
        files.CheckDistinctIds(all);
        int samples = files.Samples.Ids.Length;
        var table = new GenotypeTable(files.Beds, samples, [.. files.Locations]);
        VariantCounts[] counts = count(table);
        bool IsRare(int variant) => counts[variant].MinorAlleleFrequency < options.MinimumAlleleFrequency;
        bool IsOftenMissing(int variant) =>
            (double)(samples - counts[variant].Called) / samples > options.MaximumMissingRate;

        int[] kept = [.. all.Where(variant => !IsRare(variant) && !IsOftenMissing(variant))];
        if (kept.Length == 0)
        {
            throw new InvalidDataException(
                Invariant($"No variant passes the filters: {all.Count(IsRare)} are too rare, ")
                + Invariant($"and {all.Count(IsOftenMissing)} are missing too often. Loosen the filters."));
        }

        if (files.HaploidVariants.Count(variant => Array.BinarySearch(kept, variant) >= 0) is > 0 and var haploid)
        {
            warnings.Add(Invariant($"{haploid} variant(s) are on chromosome Y or MT. They count 0 to 2 copies here, ")
                + "but 0 to 1 in plink2 --score, which will give other scores if one is selected. "
                + "To leave them out, use plink2 --not-chr Y MT.");
        }

        var loaded = new LoadedVariants(
            table with { Locations = Array.ConvertAll(kept, variant => table.Locations[variant]) },
            Array.ConvertAll(kept, variant => counts[variant].Mean));
        return (loaded, Array.ConvertAll(kept, variant => files.Variants[variant]));
    }

    /// <summary>A model's selected variants, found by id and alleles.</summary>
    /// <param name="files">Where to look.</param>
    /// <param name="layout">All slots of the model.</param>
    /// <param name="selected">The positions among its variants of those that it uses, ascending.</param>
    /// <param name="warnings">Told of absent variants.</param>
    public static LoadedVariants Match(Fileset files, SlotLayout layout, int[] selected, List<string> warnings)
    {
        Variant[] wanted = Array.ConvertAll(selected, position => layout.Variants[position]);
        Dictionary<string, int> byId = Enumerable.Range(0, wanted.Length).ToDictionary(k => wanted[k].Id);
        int?[] found = new int?[wanted.Length];
        bool[] areSwapped = new bool[wanted.Length], hasId = new bool[wanted.Length];
        for (int index = 0; index < files.Variants.Count; index++)
        {
            Variant variant = files.Variants[index];
            if (!byId.TryGetValue(variant.Id, out int k))
                continue;
            hasId[k] = true;
            AlleleMatch match = wanted[k].Match(variant.Allele, variant.OtherAllele);
            if (match == AlleleMatch.Different)
                continue;
            found[k] = found[k] is { } earlier ? throw files.DuplicateId(earlier, index) : index;
            areSwapped[k] = match == AlleleMatch.Swapped;
        }

        string[] absent = [.. wanted.Where((_, k) => found[k] is null).Select(variant => variant.Id)];
        JudgeAbsent(absent, wanted.Length, hasId.Where((seen, k) => seen && found[k] is null).Count(), files, warnings);
        VariantLocation[] locations =
            Array.ConvertAll(found, index => index is null ? VariantLocation.Absent : files.Locations[index.Value]);
        return new LoadedVariants(
            new GenotypeTable(files.Beds, files.Samples.Ids.Length, locations),
            Array.ConvertAll(selected, position => layout.Means[position]))
        {
            Positions = selected,
            AreSwapped = areSwapped,
            Absent = absent,
        };
    }

    /// <summary>Four numbers for each variant: the copies that each code stands for.</summary>
    public float[] DosagesByCode()
    {
        float[] dosages = new float[4 * Means.Length];
        for (int variant = 0; variant < Means.Length; variant++)
        {
            dosages[4 * variant + (AreSwapped?[variant] == true ? BedFile.NoCopies : BedFile.TwoCopies)] = 2;
            dosages[4 * variant + BedFile.OneCopy] = 1;
            dosages[4 * variant + BedFile.Missing] = Means[variant];
        }

        return dosages;
    }

    private static void JudgeAbsent(string[] absent, int wanted, int otherAlleles, Fileset files, List<string> warnings)
    {
        const int MostShown = 10;
        if (absent.Length == 0)
            return;
        string finding = Invariant($"{absent.Length} of the model's {wanted} variants are absent from {files.BimName}")
            + (otherAlleles > 0 ? Invariant($" ({otherAlleles} of them are there with other alleles): ") : ": ")
            + string.Join(", ", absent.Take(MostShown)) + (absent.Length > MostShown ? " and more." : ".");
        if (absent.Length > wanted / 2.0)
        {
            throw new InvalidDataException($"{finding} That is more than half, so the scores would mean little. "
                + "Give every chromosome, with the ids and the strand of the training files.");
        }

        warnings.Add($"{finding} Each counts as its mean in the training files, so the scores vary less.");
    }
}
