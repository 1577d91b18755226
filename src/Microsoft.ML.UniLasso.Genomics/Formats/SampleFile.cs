using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Genomics.Formats;

/// <summary>
/// Reads a phenotype or covariate file as plink2's --pheno and --covar do, and joins it to the samples by id. A header
/// begins with FID and IID, or with IID, after an optional #. Without one, the first two columns are those ids.
/// </summary>
/// <param name="samples">The samples to join to.</param>
/// <param name="missingValue">The number that stands for a missing value.</param>
internal sealed class SampleFile(FamFile samples, double? missingValue)
{
    public const string Phenotype = "PHENO", Covariate = "COVAR";

    private const int FamPhenotypeField = 5, MostNamesShown = 20;

    /// <param name="path">The file.</param>
    /// <param name="wanted">The columns to read; null for all.</param>
    /// <param name="stem">Without a header, the columns are named by this and a number from 1.</param>
    public SampleColumn[] Read(string path, IReadOnlyList<string>? wanted, string stem)
    {
        using var table = new TextTable(path, hasNames: true);
        if (!table.MoveNext())
            throw new InvalidDataException($"'{path}' is empty.");

        string[] names = table.ToArray();
        names[0] = names[0].TrimStart('#');
        bool hasFamily = !Is(names[0], "IID"), hasHeader = !hasFamily || Is(names[0], "FID");
        int first = hasFamily ? 2 : 1;
        if (hasHeader && hasFamily && !(names.Length > 1 && Is(names[1], "IID")))
            throw table.Error("must have IID after FID.");
        if (hasHeader && names.Length > first && Is(names[first], "SID"))
            first++;
        if (names.Length <= first || (!hasHeader && LooksLikeHeader(names)))
            throw table.Error("must be a header that has FID and IID, or IID alone, and then the columns' names.");
        for (int field = first; field < names.Length && !hasHeader; field++)
            names[field] = Invariant($"{stem}{field - first + 1}");

        int[] fields = [.. (wanted ?? names[first..]).Distinct().Select(name => FieldOf(name, names, first, path))];
        if (hasHeader && !table.MoveNext())
            throw new InvalidDataException($"'{path}' has a header but no samples.");
        return Join(table, hasFamily, fields, names);
    }

    /// <summary>The .fam file's own phenotype, which PLINK 2 calls PHENO1.</summary>
    public SampleColumn ReadFamPhenotype()
    {
        var column = new SampleColumn(Phenotype + "1", samples.Ids.Length, missingValue);
        using var table = new TextTable(samples.Path);
        for (int sample = 0; table.MoveNext(); sample++)
            column.Read(table, FamPhenotypeField, sample);
        return column;
    }

    private static bool Is(string name, string expected) => name.Equals(expected, StringComparison.OrdinalIgnoreCase);

    private static int FieldOf(string name, string[] names, int first, string path)
    {
        int field = Array.IndexOf(names, name, first);
        if (field < 0)
        {
            string known = string.Join(", ", names.Skip(first).Take(MostNamesShown).Select(other => $"'{other}'"));
            string more = names.Length - first > MostNamesShown ? " and more" : "";
            throw new InvalidDataException($"'{path}' has no column '{name}'. It has {known}{more}.");
        }

        return Array.LastIndexOf(names, name) == field
            ? field
            : throw new InvalidDataException($"'{path}' has several columns named '{name}'. Rename all but one.");
    }

    private bool LooksLikeHeader(string[] fields) =>
        !fields.Any(field => TextTable.TryParse(field, out _) || TextTable.IsMissing(field))
        && !samples.Ids.Any(id => id.Individual == fields[1]);

    /// <summary>Reads from the table's current line to its end.</summary>
    private SampleColumn[] Join(TextTable table, bool hasFamily, int[] fields, string[] names)
    {
        int count = samples.Ids.Length;
        SampleColumn[] columns = [.. fields.Select(field => new SampleColumn(names[field], count, missingValue))];
        int[] lines = new int[count];
        SampleId? firstId = null;
        do
        {
            SampleId id = hasFamily
                ? new(table[0].ToString(), table[1].ToString())
                : new(SampleId.NoFamily, table[0].ToString());
            firstId ??= id;
            int sample = samples.Find(id, table);
            if (sample >= 0 && lines[sample] > 0)
                throw table.Error(Invariant($"has the duplicate sample id {id}, as line {lines[sample]}. Keep one."));
            if (sample >= 0)
                lines[sample] = table.LineNumber;
            for (int k = 0; k < fields.Length; k++)
                columns[k].Read(table, fields[k], sample);
        }
        while (table.MoveNext());

        return lines.AsSpan().ContainsAnyExcept(0) ? columns : throw new InvalidDataException(
            $"'{table.Path}' and '{samples.Path}' have no samples in common: the first begins with {firstId}, and the "
            + $"second with {samples.Ids[0]}. FID and IID must both agree; without a column FID, IID alone decides.");
    }
}
