using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Genomics.Formats;

/// <summary>A sample's family and individual ids, which together are unique.</summary>
internal readonly record struct SampleId(string Family, string Individual)
{
    /// <summary>What PLINK writes where there are no family ids.</summary>
    public const string NoFamily = "0";

    public override string ToString() => Family == NoFamily ? $"'{Individual}'" : $"'{Family} {Individual}'";
}

/// <summary>The samples of a .fam file, in the order of the .bed file.</summary>
internal sealed class FamFile
{
    private const int Fields = 6, Ambiguous = -2;

    private readonly Dictionary<SampleId, int> _byId = [];
    private readonly Dictionary<string, int> _byIndividual = [];
    private readonly bool _hasFamilies;

    public FamFile(string path)
    {
        Path = path;
        var ids = new List<SampleId>();
        using var table = new TextTable(path, hasNames: true);
        while (table.MoveNext())
        {
            if (table.FieldCount < Fields)
                throw table.Error("does not have a .fam file's six fields: FID, IID, father, mother, sex, phenotype.");
            var id = new SampleId(table[0].ToString(), table[1].ToString());
            if (!_byId.TryAdd(id, ids.Count))
                throw table.Error($"has the duplicate sample id {id}. Give every sample its own FID and IID.");
            if (!_byIndividual.TryAdd(id.Individual, ids.Count))
                _byIndividual[id.Individual] = Ambiguous;
            _hasFamilies |= id.Family != SampleId.NoFamily;
            ids.Add(id);
        }

        Ids = ids.Count > 0 ? [.. ids] : throw new InvalidDataException($"'{path}' lists no samples.");
    }

    public string Path { get; }

    public SampleId[] Ids { get; }

    /// <summary>The sample that a line of <paramref name="table"/> is about, or −1.</summary>
    /// <remarks>Where either file has no family ids, the individual id decides.</remarks>
    public int Find(SampleId id, TextTable table)
    {
        if (_byId.TryGetValue(id, out int sample))
            return sample;
        if (_hasFamilies && id.Family != SampleId.NoFamily)
            return -1;
        sample = _byIndividual.GetValueOrDefault(id.Individual, -1);
        return sample != Ambiguous
            ? sample
            : throw table.Error($"names {id}, which is the IID of several samples in '{Path}'. Add a column FID.");
    }

    public void CheckSameSamples(FamFile other)
    {
        int same = Ids.AsSpan().CommonPrefixLength(other.Ids);
        if (same == Ids.Length && same == other.Ids.Length)
            return;
        string difference = Ids.Length != other.Ids.Length
            ? Invariant($"they have {Ids.Length} and {other.Ids.Length}")
            : Invariant($"sample {same + 1} is {Ids[same]} in one and {other.Ids[same]} in the other");
        throw new InvalidDataException(
            $"'{Path}' and '{other.Path}' must list the same samples in the same order, but {difference}. "
            + "Rewrite the sets with plink2 --keep FILE --indiv-sort file FILE --make-bed.");
    }
}
