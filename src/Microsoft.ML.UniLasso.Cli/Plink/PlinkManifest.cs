using System.Text.Json.Nodes;
using Microsoft.ML.UniLasso.Genomics;

namespace Microsoft.ML.UniLasso.Cli.Plink;

/// <summary>What a model's manifest says of the PLINK files that it was fitted to.</summary>
/// <param name="Variants">Those that the fit could choose from.</param>
/// <param name="FilteredVariants">Those that --maf and --geno left out.</param>
/// <param name="Summary">What became of the summary statistics, if there were any.</param>
internal sealed record PlinkManifest(int Variants = 0, int FilteredVariants = 0, SummaryCounts? Summary = null)
{
    public IEnumerable<string> Describe()
    {
        yield return $"Variants: {Variants}{(FilteredVariants > 0 ? $", and {FilteredVariants} filtered out" : "")}";
        if (Summary is not null)
            yield return Summary.Text;
    }

    public JsonObject ToJson() => new()
    {
        ["variants"] = Variants,
        ["filteredVariants"] = FilteredVariants,
        ["summaryStatistics"] = Summary is null ? null : new JsonObject
        {
            ["matched"] = Summary.Matched,
            ["swapped"] = Summary.Swapped,
            ["unknownId"] = Summary.UnknownId,
            ["alleleMismatch"] = Summary.AlleleMismatch,
            ["missingEffect"] = Summary.MissingEffect,
            ["conflicting"] = Summary.Conflicting,
        },
    };
}

/// <summary>The counts of <see cref="SummaryStatistics"/>, and its words for them.</summary>
internal sealed record SummaryCounts(
    string Text, int Matched, int Swapped, int UnknownId, int AlleleMismatch, int MissingEffect, int Conflicting)
{
    public static SummaryCounts Of(SummaryStatistics found) => new(
        $"{found}",
        found.MatchedCount,
        found.SwappedCount,
        found.UnknownIdCount,
        found.AlleleMismatchCount,
        found.MissingEffectCount,
        found.ConflictingCount);
}
