using System.Globalization;
using System.Text.RegularExpressions;

namespace Microsoft.ML.UniLasso.Genomics.Formats;

/// <summary>Where a variant's genotypes are: which .bed file, and which of its variants.</summary>
internal readonly record struct VariantLocation(int File, int Index)
{
    /// <summary>For a variant that the files lack. All of its genotypes are missing.</summary>
    public static VariantLocation Absent => new(-1, 0);
}

/// <summary>One or more sets of .bed, .bim and .fam files with the same samples. No genotype is read here.</summary>
internal sealed partial class Fileset
{
    private const int BimFields = 6;

    private readonly List<Variant> _variants = [];
    private readonly List<VariantLocation> _locations = [];
    private readonly List<int> _namedHaploid = [], _numberedHaploid = [];
    private bool _isOtherSpecies;

    public Fileset(IEnumerable<string> prefixes)
    {
        string[] sets = [.. prefixes.SelectMany(Expand).Distinct()];
        if (sets.Length == 0)
            throw new ArgumentException("Give the prefix of at least one set of PLINK files.", nameof(prefixes));
        Array.ForEach(sets, CheckExists);

        Samples = new FamFile(sets[0] + ".fam");
        Beds = new BedFile[sets.Length];
        for (int set = 0; set < sets.Length; set++)
        {
            if (set > 0)
                Samples.CheckSameSamples(new FamFile(sets[set] + ".fam"));
            Beds[set] = new BedFile(sets[set], Samples.Ids.Length, ReadBim(sets[set] + ".bim", set));
        }
    }

    public FamFile Samples { get; }

    public BedFile[] Beds { get; }

    public IReadOnlyList<Variant> Variants => _variants;

    public IReadOnlyList<VariantLocation> Locations => _locations;

    /// <summary>The variants on Y and MT, which in human data PLINK also calls 24 and 26.</summary>
    public IEnumerable<int> HaploidVariants => _isOtherSpecies ? _namedHaploid : _namedHaploid.Concat(_numberedHaploid);

    /// <summary>For a message: the .bim file, or the first of several.</summary>
    public string BimName => $"'{BimPath(0)}'" + (Beds.Length > 1 ? " and the other .bim files" : "");

    public void CheckDistinctIds(IEnumerable<int> variants)
    {
        var seen = new Dictionary<string, int>();
        foreach (int variant in variants)
        {
            if (!seen.TryAdd(_variants[variant].Id, variant))
                throw DuplicateId(seen[_variants[variant].Id], variant);
        }
    }

    public InvalidDataException DuplicateId(int first, int second) => new(
        $"The variant id '{_variants[first].Id}' is a duplicate: it is {Describe(first)} and {Describe(second)}. "
        + "Variants are matched by id, so give each its own with plink2 --set-all-var-ids '@:#:$r:$a' --make-bed, "
        + "or drop them with --rm-dup exclude-all.");

    private static IEnumerable<string> Expand(string prefix)
    {
        ArgumentException.ThrowIfNullOrEmpty(prefix);

        // A shell turns chr* into all files of each set, with plink2's log.
        bool namesOneFile =
            Path.GetExtension(prefix) is ".bed" or ".bim" or ".fam" or ".log" or ".pgen" or ".pvar" or ".psam";
        if (namesOneFile && !File.Exists(prefix + ".bed"))
            prefix = Path.ChangeExtension(prefix, null);
        string pattern = Path.GetFileName(prefix), folder = Path.GetDirectoryName(prefix) ?? "";
        if (!pattern.Contains('*'))
            return [prefix];

        string[] Matching(string extension) => Directory.Exists(Path.Combine(folder, "."))
            ? Directory.GetFiles(Path.Combine(folder, "."), pattern + extension)
            : [];

        // A set that has lost one of its files must be an error, not a chromosome fewer.
        string[] found = [.. Matching(".bed"), .. Matching(".bim"), .. Matching(".pgen")];
        if (found.Length == 0)
            throw new FileNotFoundException($"No file matches '{prefix}.bed'.", prefix + ".bed");
        return found.Select(path => Path.Combine(folder, Path.GetFileNameWithoutExtension(path))).Distinct()
            .OrderBy(set => Digits().Replace(set, number => number.Value.PadLeft(9, '0')), StringComparer.Ordinal);
    }

    private static void CheckExists(string prefix)
    {
        if (!File.Exists(prefix + ".bed") && File.Exists(prefix + ".pgen"))
        {
            string input = File.Exists(prefix + ".bim") ? $"--bpfile {prefix}"
                : File.Exists(prefix + ".pvar.zst") ? $"--pfile {prefix} vzs"
                : $"--pfile {prefix}";
            throw new InvalidDataException(
                $"'{prefix}.pgen' is in PLINK 2's own format, but only .bed files can be read. "
                + $"Convert it with: plink2 {input} --max-alleles 2 --make-bed --out {prefix}-converted");
        }

        foreach (string path in new[] { prefix + ".bed", prefix + ".bim", prefix + ".fam" })
        {
            if (!File.Exists(path))
            {
                throw new FileNotFoundException(
                    $"There is no file '{path}'. Give the prefix that a .bed, a .bim and a .fam file share.", path);
            }
        }
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private string BimPath(int set) => Path.ChangeExtension(Beds[set].Path, ".bim");

    private string Describe(int variant) => FormattableString.Invariant(
        $"variant {_locations[variant].Index + 1} of '{BimPath(_locations[variant].File)}'");

    private void NoteChromosome(ReadOnlySpan<char> name)
    {
        const int HumanY = 24, HumanMt = 26;
        name = name.StartsWith("chr", StringComparison.OrdinalIgnoreCase) ? name[3..] : name;
        if (name is "Y" or "y" or "MT" or "Mt" or "mt" or "M" or "m")
            _namedHaploid.Add(_variants.Count);
        if (!int.TryParse(name, CultureInfo.InvariantCulture, out int number))
            return;
        _isOtherSpecies |= number > HumanMt;
        if (number is HumanY or HumanMt)
            _numberedHaploid.Add(_variants.Count);
    }

    private int ReadBim(string path, int set)
    {
        int count = 0;
        using var table = new TextTable(path);
        for (; table.MoveNext(); count++)
        {
            // PLINK 2 lets the column of centimorgans be left out.
            int fields = table.FieldCount;
            if (fields is not (BimFields or BimFields - 1) || !TextTable.TryParse(table[fields - 3], out _))
                throw table.Error("does not have a .bim file's fields: chromosome, id, cM, position, two alleles.");
            NoteChromosome(table[0]);
            _variants.Add(new Variant(table[1].ToString(), Allele(table[fields - 2]), Allele(table[fields - 1])));
            _locations.Add(new VariantLocation(set, count));
        }

        return count > 0 ? count : throw new InvalidDataException($"'{path}' lists no variants.");

        // Millions of variants then share four strings.
        static string Allele(ReadOnlySpan<char> text) =>
            text switch { "A" => "A", "C" => "C", "G" => "G", "T" => "T", _ => text.ToString() };
    }
}
