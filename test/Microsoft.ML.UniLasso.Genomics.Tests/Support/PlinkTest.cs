using System.Globalization;
using Microsoft.ML.UniLasso.Tests;
using PolygenicScoreSample;

namespace Microsoft.ML.UniLasso.Genomics.Tests;

/// <summary>A context, a scratch folder, and ways to fill it with PLINK files.</summary>
public abstract class PlinkTest : IDisposable
{
    private readonly ScratchFolder _folder = new();

    protected MLContext ML { get; } = new(seed: 1);

    protected string Folder => _folder.Path;

    public void Dispose()
    {
        _folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    protected static float[][] Rows(IDataView data) => [.. data.GetColumn<float[]>("Features")];

    protected static string[] SlotNames(IDataView data)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        data.Schema["Features"].GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    protected static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance)
    {
        Assert.Equal(expected.Count(), actual.Count());
        Assert.InRange(expected.Zip(actual, (a, b) => Math.Abs(a - b)).Append(0).Aggregate(Math.Max), 0, tolerance);
    }

    protected static void AssertRefuses(Action action, params string[] words)
    {
        Exception? error = Record.Exception(action);
        Assert.True(error is InvalidDataException or IOException or ArgumentException or InvalidOperationException,
            $"Expected a refusal, but got {error?.ToString() ?? "none"}.");
        Assert.All(words, word => Assert.Contains(word, error!.Message, StringComparison.Ordinal));
    }

    protected string PathOf(string name) => _folder.File(name);

    /// <summary>Writes a text file, in which | ends a line.</summary>
    protected string Write(string name, string lines)
    {
        File.WriteAllText(PathOf(name), lines.Replace('|', '\n') + "\n");
        return PathOf(name);
    }

    /// <summary>
    /// Writes a set from variants such as "rs1 A G 20.1": the id, the alleles, and each sample's copies of the first.
    /// The samples are "F0 I0" and so on.
    /// </summary>
    protected string WriteSet(string name, params string[] variants)
    {
        string[][] fields = Array.ConvertAll(variants, variant => variant.Split(' '));
        Write(name + ".fam", string.Join('|', fields[0][3].Select((_, i) => $"F{i} I{i} 0 0 0 {1 + i % 2}")));
        Write(name + ".bim", string.Join('|', fields.Select((f, j) => $"1\t{f[0]}\t0\t{j + 1}\t{f[1]}\t{f[2]}")));
        IEnumerable<byte> genotypes = fields.SelectMany(f => f[3].Chunk(4))
            .Select(four => (byte)four.Select((copies, k) => "2.10".IndexOf(copies) << (2 * k)).Sum());
        File.WriteAllBytes(PathOf(name + ".bed"), [0x6c, 0x1b, 0x01, .. genotypes]);
        return PathOf(name);
    }

    /// <summary>Writes the set "sim", with sim.pheno and sim.covar.</summary>
    protected string Simulate(int samples, int variants, int seed = 1, double leastFrequency = 0.05)
    {
        new SimulatedBiobank(samples, variants, causalVariants: 5, seed) { LeastFrequency = leastFrequency }
            .Write(PathOf("sim"));
        return PathOf("sim");
    }

    protected PlinkData LoadSimulated(string[]? covariates = null) => ML.Data.LoadFromPlink(PathOf("sim"), new()
    {
        PhenotypeFile = PathOf("sim.pheno"),
        CovariateFile = PathOf("sim.covar"),
        Covariates = covariates ?? ["age", "sex", "PC1", "PC2"],
    });
}
