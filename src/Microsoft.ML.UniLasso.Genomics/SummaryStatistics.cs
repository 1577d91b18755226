using Microsoft.ML.UniLasso.Genomics.Formats;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Genomics;

/// <summary>
/// Another study's effects, matched to loaded variants by id and alleles. The study must not include the samples that
/// are fitted, or the held-out error will flatter the model.
/// </summary>
public sealed class SummaryStatistics
{
    private readonly Variant[] _variants;
    private readonly Dictionary<string, int> _byId;
    private readonly SortedDictionary<int, double> _slopes = [];
    private readonly HashSet<int> _repeated = [], _swapped = [];

    private SummaryStatistics(string[] paths, PlinkData data)
    {
        _variants = data.Layout.Variants;
        _byId = Enumerable.Range(0, _variants.Length).ToDictionary(variant => _variants[variant].Id);
        foreach (string path in paths)
        {
            using var file = new SummaryFile(path);
            while (file.MoveNext())
                Match(file);
        }

        foreach (int variant in _repeated)
        {
            _slopes.Remove(variant);
            _swapped.Remove(variant);
        }

        if (_slopes.Count == 0)
        {
            throw new InvalidDataException($"No variant of '{paths[0]}' can be used. {this} The ids must be those of "
                + $"the .bim file, such as '{_variants[0].Id}', and the alleles must be on the same strand.");
        }

        Scores = ExternalScores.FromNames(_slopes.Keys.Select(variant => _variants[variant].SlotName), _slopes.Values);
    }

    /// <summary>For <see cref="UniLassoOptions.ExternalScores"/>. Variants without one are left out.</summary>
    public ExternalScores Scores { get; }

    /// <summary>The number of loaded variants that got a score.</summary>
    public int MatchedCount => _slopes.Count;

    /// <summary>How many of those had their alleles the other way round, so that the sign was flipped.</summary>
    public int SwappedCount => _swapped.Count;

    /// <summary>The lines that were left out because no loaded variant has their id.</summary>
    public int UnknownIdCount { get; private set; }

    /// <summary>The lines that were left out because the variant of that id has other alleles.</summary>
    public int AlleleMismatchCount { get; private set; }

    /// <summary>The lines that were left out because their effect is missing or infinite.</summary>
    public int MissingEffectCount { get; private set; }

    /// <summary>The variants that were left out because several lines give them different effects.</summary>
    public int ConflictingCount => _repeated.Count;

    /// <summary>Reads the output of plink2's <c>--glm</c>, or a file with the GWAS Catalog's columns.</summary>
    /// <param name="path">The file, which may be compressed with gzip.</param>
    /// <param name="data">The variants to match.</param>
    /// <exception cref="InvalidDataException">The file is damaged, or none of its variants can be used.</exception>
    public static SummaryStatistics Load(string path, PlinkData data) => Load([path], data);

    /// <summary>Reads one study from several files, such as one for each chromosome.</summary>
    /// <param name="paths">The files, which may be compressed with gzip.</param>
    /// <param name="data">The variants to match.</param>
    /// <exception cref="InvalidDataException">A file is damaged, or none of the variants can be used.</exception>
    public static SummaryStatistics Load(IEnumerable<string> paths, PlinkData data)
    {
        ArgumentNullException.ThrowIfNull(paths);
        ArgumentNullException.ThrowIfNull(data);
        string[] files = [.. paths];
        return files.Length > 0
            ? new SummaryStatistics(files, data)
            : throw new ArgumentException("Give at least one file.", nameof(paths));
    }

    /// <summary>The counts, in words.</summary>
    public override string ToString() =>
        Invariant($"{MatchedCount} of {_variants.Length} variants have summary statistics, {SwappedCount} of them ")
        + Invariant($"with swapped alleles. Left out: {UnknownIdCount} with an id that is unknown or filtered out, ")
        + Invariant($"{AlleleMismatchCount} with other alleles, {MissingEffectCount} without an effect, ")
        + Invariant($"{ConflictingCount} with several effects.");

    private void Match(SummaryFile file)
    {
        int variant = file.Ids.Select(id => _byId.GetValueOrDefault(id, -1)).FirstOrDefault(found => found >= 0, -1);
        if (variant < 0)
        {
            UnknownIdCount++;
            return;
        }

        AlleleMatch match = _variants[variant].Match(file.Allele, file.OtherAllele);
        double slope = match == AlleleMatch.Swapped ? -file.ReadEffect() : file.ReadEffect();
        if (match == AlleleMatch.Different)
            AlleleMismatchCount++;
        else if (double.IsNaN(slope))
            MissingEffectCount++;
        else if (!_slopes.TryAdd(variant, slope) && _slopes[variant] != slope)
            _repeated.Add(variant);
        else if (match == AlleleMatch.Swapped)
            _swapped.Add(variant);
    }
}
