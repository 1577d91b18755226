using System.Text;
using Microsoft.ML.UniLasso.Genomics.Formats;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Genomics.Loading;

/// <summary>The samples that have every phenotype and covariate that was asked for, with those values.</summary>
internal sealed class Cohort
{
    private const int MostCategories = 1000;

    private readonly PlinkOptions _options;
    private readonly SampleFile _reader;
    private readonly List<string> _warnings;

    /// <param name="samples">The samples that have genotypes.</param>
    /// <param name="options">Which files and columns to read.</param>
    /// <param name="modelSlots">The covariates' slots of a model to score with; null to make them.</param>
    /// <param name="warnings">Receives what the user should know.</param>
    public Cohort(FamFile samples, PlinkOptions options, CovariateSlot[]? modelSlots, List<string> warnings)
    {
        (_options, _warnings) = (options, warnings);
        _reader = new SampleFile(samples, options.MissingValue);
        Ids = samples.Ids;

        SampleColumn[] covariates =
            options.Covariates is [] ? [] : ReadCovariates(modelSlots?.Select(slot => slot.Column).ToArray());
        SampleColumn[] phenotypes = ReadPhenotypes(covariates);
        Phenotypes = [.. phenotypes.Select(column =>
            new Phenotype(column, options.QuantitativePhenotypes?.Contains(column.Name) == true))];
        _warnings.AddRange(Phenotypes.Select(phenotype => phenotype.CodingWarning()).OfType<string>());
        foreach (SampleColumn column in phenotypes.Concat(covariates))
            CheckMissingValue(column);

        Samples = ChooseSamples(
        [
            .. Phenotypes.Select(phenotype => (phenotype.Name, (Func<int, bool>)phenotype.IsKnown)),
            .. covariates.Select(covariate => (covariate.Name, (Func<int, bool>)covariate.IsKnown)),
        ]);
        CovariateSlots = modelSlots ?? [.. covariates.SelectMany(SlotsOf)];
        Covariates = Array.ConvertAll(
            CovariateSlots, slot => Encode(slot, Array.Find(covariates, column => column.Name == slot.Column)));
        foreach (SampleColumn column in covariates)
            CheckCategories(column);
    }

    /// <summary>Of all samples of the .fam file.</summary>
    public SampleId[] Ids { get; }

    /// <summary>The positions in the .fam file of the samples that are kept, ascending.</summary>
    public int[] Samples { get; }

    public Phenotype[] Phenotypes { get; }

    public CovariateSlot[] CovariateSlots { get; }

    /// <summary>For each of those slots, a value for every sample of the .fam file.</summary>
    public float[][] Covariates { get; }

    /// <summary>A model's covariate that was not asked for is NaN, so that no prediction can rest on it.</summary>
    private float[] Encode(CovariateSlot slot, SampleColumn? column)
    {
        if (column is null)
            return [.. Ids.Select(_ => float.NaN)];
        if ((slot.Category.Length > 0) != (column.Categories is not null))
        {
            throw new InvalidDataException($"The covariate '{slot.Column}' had "
                + (slot.Category.Length > 0 ? $"categories such as '{slot.Category}'" : "numbers")
                + " when the model was fitted. Write it in the same way.");
        }

        return column.Categories?.Select(category => category == slot.Category ? 1f : 0).ToArray() ?? column.Numbers;
    }

    private SampleColumn[] ReadCovariates(string[]? ofModel)
    {
        string[]? wanted = ofModel ?? _options.Covariates;
        if (wanted is [] || (wanted is null && _options.CovariateFile is null))
            return [];
        string path = _options.CovariateFile ?? _options.PhenotypeFile ?? throw new ArgumentException(
            $"The covariates {string.Join(", ", wanted!.Distinct().Select(name => $"'{name}'"))} are needed. "
            + "Give the covariate file that has them.");
        SampleColumn[] columns = _reader.Read(path, wanted, SampleFile.Covariate);

        // One file often serves as both, and a label among its own covariates would explain itself.
        bool IsPhenotype(SampleColumn column) => _options.Phenotypes?.Contains(column.Name) == true;
        if (wanted is not null && Array.Find(columns, IsPhenotype) is { } both)
            throw new ArgumentException($"'{both.Name}' cannot be both a phenotype and a covariate.");
        return Array.FindAll(columns, column => !IsPhenotype(column));
    }

    private SampleColumn[] ReadPhenotypes(SampleColumn[] covariates)
    {
        string[]? wanted = _options.Phenotypes;
        if (wanted is [] || (wanted is null && _options.PhenotypeFile is null))
            return [];
        if (_options.PhenotypeFile is null)
        {
            SampleColumn own = _reader.ReadFamPhenotype();
            string? other = wanted!.FirstOrDefault(name => name != own.Name);
            return other is null ? [own] : throw new ArgumentException(
                $"Give the phenotype file that has '{other}'. The .fam file's own phenotype is called {own.Name}.");
        }

        SampleColumn[] columns = _reader.Read(_options.PhenotypeFile, wanted, SampleFile.Phenotype);
        if (wanted is not null)
            return columns;
        columns = Array.FindAll(columns, column => covariates.All(covariate => covariate.Name != column.Name));
        if (columns.Any(column => Enumerable.Range(0, Ids.Length).Any(s => column.IsKnown(s) != columns[0].IsKnown(s))))
        {
            throw new ArgumentException(
                $"The columns of '{_options.PhenotypeFile}' are missing for different samples, and a sample that lacks "
                + $"one is left out. Name those that you need in {nameof(PlinkOptions.Phenotypes)}.");
        }

        return columns;
    }

    private int[] ChooseSamples((string Name, Func<int, bool> IsKnown)[] columns)
    {
        IEnumerable<int> all = Enumerable.Range(0, Ids.Length);
        int[] kept = [.. all.Where(sample => columns.All(column => column.IsKnown(sample)))];
        if (kept.Length == Ids.Length)
            return kept;

        string worst = string.Join(", ", columns
            .Select(column => (column.Name, Count: all.Count(sample => !column.IsKnown(sample))))
            .Where(column => column.Count > 0).OrderByDescending(column => column.Count).Take(5)
            .Select(column => Invariant($"'{column.Name}' ({column.Count})")));
        if (kept.Length == 0)
        {
            throw new InvalidDataException(
                $"No sample has every phenotype and covariate. Most often missing: {worst}. Use fewer columns.");
        }

        _warnings.Add(Invariant($"Left out {Ids.Length - kept.Length} of {Ids.Length} samples that lack a phenotype ")
            + $"or covariate, most often {worst}.");
        return kept;
    }

    /// <summary>Among values on both sides of it, −9 may well be a measurement.</summary>
    private void CheckMissingValue(SampleColumn column)
    {
        if (column.MissingValueCount > 0 && _options.MissingValue is { } code
            && column.Numbers.Any(value => value < code) && column.Numbers.Any(value => value > code))
        {
            _warnings.Add(Invariant($"As in PLINK, {code} means missing, and {column.MissingValueCount} sample(s) ")
                + $"have it in '{column.Name}', although it lies within that column's range.");
        }
    }

    private IEnumerable<CovariateSlot> SlotsOf(SampleColumn column)
    {
        if (column.Categories is not { } categories)
            return [new CovariateSlot(column.Name, "", "")];

        // The commonest category is the baseline.
        string[] found = [.. Samples.GroupBy(sample => categories[sample]!)
            .OrderByDescending(group => group.Count()).ThenBy(group => group.Key, StringComparer.Ordinal)
            .Select(group => group.Key)];
        if (found.Length > Math.Min(MostCategories, Math.Max(Samples.Length / 2, 2)))
        {
            throw new InvalidDataException(
                Invariant($"The covariate '{column.Name}' has {found.Length} categories in {Samples.Length} samples, ")
                + "which is too many. Name the covariates to use, and leave it out.");
        }

        return found.Skip(1).Order(StringComparer.Ordinal)
            .Select(name => new CovariateSlot(column.Name, name, found[0]));
    }

    private void CheckCategories(SampleColumn column)
    {
        CovariateSlot[] slots = Array.FindAll(CovariateSlots, slot => slot.Column == column.Name);
        if (column.Categories is not { } categories || slots.Length == 0)
            return;
        HashSet<string> known = [slots[0].Baseline, .. slots.Select(slot => slot.Category)];
        IEnumerable<IGrouping<string, string>> spellings = known.Order(StringComparer.Ordinal)
            .GroupBy(name => name.Normalize(NormalizationForm.FormKC).TrimEnd('.'), StringComparer.OrdinalIgnoreCase);
        if (spellings.FirstOrDefault(same => same.Count() > 1) is { } alike)
        {
            _warnings.Add($"As in PLINK, '{string.Join("' and '", alike)}' are different categories of "
                + $"'{column.Name}'. If they are one, spell them alike.");
        }

        string[] unknown = [.. Samples.Select(sample => categories[sample]!).Where(name => !known.Contains(name))];
        if (unknown.Length > 0)
        {
            _warnings.Add(Invariant($"{unknown.Length} sample(s) have a category of '{column.Name}' that the model ")
                + $"has not seen, such as '{unknown[0]}'. They count as '{slots[0].Baseline}'.");
        }
    }
}
