using Microsoft.ML.UniLasso.Cli.Commands;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Genomics;

namespace Microsoft.ML.UniLasso.Cli.Plink;

/// <summary>The PLINK files that the flags name. The filters and all after them are only for a fit.</summary>
/// <param name="Prefixes">The sets of genotype files.</param>
internal sealed record PlinkRequest(string[] Prefixes)
{
    public string? PhenotypeFile { get; init; }

    public string? CovariateFile { get; init; }

    /// <summary>What --missing names in place of −9.</summary>
    public string[] Missing { get; init; } = [];

    public double MinimumAlleleFrequency { get; init; }

    public double MaximumMissingRate { get; init; } = 1;

    public string? ValidationColumn { get; init; }

    public string[] SummaryFiles { get; init; } = [];

    public string? ScoreFile { get; init; }

    /// <summary>What messages and titles call the genotypes.</summary>
    public string Name => Prefixes.Length == 1 ? Prefixes[0] : $"{Prefixes[0]} to {Prefixes[^1]}";

    /// <summary>The files that no output may replace. A prefix may be a pattern, so its neighbours count too.</summary>
    public IEnumerable<string?> InputFiles => Prefixes
        .Select(prefix => Path.GetDirectoryName(Path.GetFullPath(prefix))).Distinct().Where(Directory.Exists)
        .SelectMany(folder => Directory.EnumerateFiles(folder!))
        .Where(file => Path.GetExtension(file) is ".bed" or ".bim" or ".fam")
        .Concat([PhenotypeFile, CovariateFile, .. SummaryFiles]);

    /// <summary>The options that load the columns of these roles, each with the type that its role needs.</summary>
    public PlinkOptions Options(IReadOnlyDictionary<ColumnUse, string> roles, TaskKind? task, Feedback feedback)
    {
        bool MayBeStatus(ColumnUse role) =>
            role == ColumnUse.Event || (role == ColumnUse.Label && task is null or TaskKind.Binary);

        // The loader has the ids as columns already.
        var loaded = roles.Where(role => role.Key != ColumnUse.Group || role.Value is not ("FID" or "IID")).ToArray();
        string[] phenotypes = [.. loaded.Select(role => role.Value).Append(ValidationColumn).OfType<string>()];
        if (phenotypes.GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { Key: var twice })
            throw ToolException.Usage(
                $"Column {Wording.Quote(twice)} is named by two flags, but can play only one part.");
        return new PlinkOptions
        {
            PhenotypeFile = PhenotypeFile,
            Phenotypes = phenotypes,
            QuantitativePhenotypes = [.. loaded.Where(role => !MayBeStatus(role.Key)).Select(role => role.Value)],
            CovariateFile = CovariateFile,
            MissingValue = Missing is [var word] ? Flags.ParseNumber(word) : new PlinkOptions().MissingValue,
            MinimumAlleleFrequency = MinimumAlleleFrequency,
            MaximumMissingRate = MaximumMissingRate,
            CancellationToken = feedback.Cancellation,
        };
    }

    public PlinkData Load(MLContext ml, PlinkOptions options, Feedback feedback)
    {
        feedback.ShowStatus($"Reading {Name}");
        PlinkData data = ml.Data.LoadFromPlink(Prefixes, options);
        foreach (string warning in data.Warnings)
            feedback.Warn(warning);
        return data;
    }
}
