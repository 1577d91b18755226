using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;

namespace PolygenicScoreSample;

/// <summary>
/// Writes PLINK files of simulated people. Neighbouring variants are in linkage, and allele frequencies differ between
/// three populations, which also differ in the traits. So a fit that ignores ancestry selects the wrong variants.
/// </summary>
internal sealed class SimulatedBiobank(int samples, int variants, int causalVariants, int seed = 1)
{
    private const int SamplesPerWord = 32, Populations = 3, LinkageBlock = 20, Components = 10;
    private const double Fst = 0.02, Heritability = 0.5;
    private const ulong LowBits = 0x5555_5555_5555_5555;

    private readonly Random _random = new(seed);
    private readonly double[] _genetic = new double[samples];
    private ulong _state = (ulong)seed;

    public double LeastFrequency { get; init; } = 0.05;

    /// <summary>The share of genotypes that are missing; at most 1/32.</summary>
    public double MissingRate { get; init; } = 0.005;

    /// <summary>With more than one, each has its own set of files, such as PREFIX1.bed.</summary>
    public int Chromosomes { get; init; } = 1;

    /// <summary>The true effect of one copy, by variant id, once the files are written.</summary>
    public Dictionary<string, double> Effects { get; } = [];

    /// <summary>Writes the .bed, .bim and .fam files, PREFIX.pheno and PREFIX.covar.</summary>
    public void Write(string prefix)
    {
        int[] shuffled = [.. Enumerable.Range(0, variants)];
        _random.Shuffle(shuffled);
        HashSet<int> causal = [.. shuffled[..causalVariants]];
        for (int chromosome = 1; chromosome <= Chromosomes; chromosome++)
        {
            string set = Chromosomes == 1 ? prefix : Text($"{prefix}{chromosome}");
            File.WriteAllLines(set + ".fam", Enumerable.Range(0, samples).Select(i => Text($"F{i} I{i} 0 0 0 -9")));
            WriteChromosome(set, chromosome, causal);
        }

        WriteTraits(prefix);
    }

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    private static int PopulationOf(int sample) => sample / SamplesPerWord % Populations;

    private void WriteChromosome(string set, int chromosome, HashSet<int> causal)
    {
        using FileStream bed = File.Create(set + ".bed");
        using StreamWriter bim = File.CreateText(set + ".bim");
        bed.Write([0x6c, 0x1b, 0x01]);
        ulong[] alleles = new ulong[(samples + SamplesPerWord - 1) / SamplesPerWord], codes = new ulong[alleles.Length];
        int first = variants * (chromosome - 1) / Chromosomes, end = variants * chromosome / Chromosomes;
        double frequency = 0;
        for (int variant = first; variant < end; variant++)
        {
            bool startsBlock = (variant - first) % LinkageBlock == 0;
            if (startsBlock)
                frequency = LeastFrequency + (0.5 - LeastFrequency) * Math.Pow(_random.NextDouble(), 2);
            DrawAlleles(alleles, frequency, startsBlock);
            string id = Text($"rs{variant + 1}");
            if (causal.Contains(variant))
                AddEffect(id, alleles, frequency);

            Encode(alleles, codes);
            bed.Write(MemoryMarshal.AsBytes(codes.AsSpan())[..((samples + 3) / 4)]);
            int letter = _random.Next(4), other = (letter + 1 + _random.Next(3)) % 4;
            bim.Write(Text($"{chromosome}\t{id}\t0\t{1000 * (variant - first + 1)}\t"));
            bim.Write($"{"ACGT"[letter]}\t{"ACGT"[other]}\n");
        }
    }

    /// <summary>A word holds both alleles of 32 people. In a block, 3 in 4 repeat the last variant's.</summary>
    private void DrawAlleles(ulong[] alleles, double frequency, bool startsBlock)
    {
        for (int population = 0; population < Populations; population++)
        {
            double own = frequency + Math.Sqrt(Fst * frequency * (1 - frequency)) * Normal();
            int in256 = Math.Clamp((int)Math.Round(256 * own), 1, 255);
            for (int word = population; word < alleles.Length; word += Populations)
            {
                // Going through a probability's binary digits, each bit ends up set with that probability.
                ulong fresh = 0;
                for (int digit = 0; digit < 8; digit++)
                    fresh = ((in256 >> digit) & 1) == 1 ? fresh | RandomBits() : fresh & RandomBits();
                ulong repeats = startsBlock ? 0 : RandomBits() | RandomBits();
                alleles[word] = (alleles[word] & repeats) | (fresh & ~repeats);
            }
        }
    }

    private void Encode(ulong[] alleles, ulong[] codes)
    {
        ulong missingBelow = (ulong)(MissingRate * SamplesPerWord * uint.MaxValue);
        for (int word = 0; word < codes.Length; word++)
        {
            ulong one = alleles[word] & LowBits, other = (alleles[word] >> 1) & LowBits, draw = RandomBits();
            ulong missing = draw >> 32 < missingBelow ? 1UL << (2 * (int)(draw % SamplesPerWord)) : 0;
            codes[word] = (~(one | other) & LowBits) | missing | ((~(one & other) & LowBits & ~missing) << 1);
        }

        if (samples % SamplesPerWord > 0)
            codes[^1] &= (1UL << (2 * (samples % SamplesPerWord))) - 1;
    }

    private void AddEffect(string id, ulong[] alleles, double frequency)
    {
        double effect = Normal() * Math.Sqrt(Heritability / causalVariants / (2 * frequency * (1 - frequency)));
        Effects[id] = effect;
        for (int i = 0; i < samples; i++)
        {
            int copies = BitOperations.PopCount((alleles[i / SamplesPerWord] >> (2 * (i % SamplesPerWord))) & 3);
            _genetic[i] += effect * (copies - 2 * frequency);
        }
    }

    private void WriteTraits(string prefix)
    {
        using StreamWriter pheno = File.CreateText(prefix + ".pheno"), covar = File.CreateText(prefix + ".covar");
        pheno.Write("#FID IID trait disease time event validation\n");
        covar.Write($"#FID IID age sex {string.Join(' ', Enumerable.Range(1, Components).Select(k => $"PC{k}"))}\n");
        for (int i = 0; i < samples; i++)
        {
            int age = _random.Next(40, 70), sex = _random.Next(1, 3), population = PopulationOf(i);
            double mean = _genetic[i] + 0.02 * (age - 55) + 0.4 * (sex - 1.5) + 0.5 * (population - 1);
            double trait = mean + Math.Sqrt(1 - Heritability) * Normal();
            double onset = -10 * Math.Log(1 - _random.NextDouble()) / Math.Exp(mean), exit = 20 * _random.NextDouble();
            pheno.Write(Text($"F{i} I{i} {trait:F4} {(trait > 0.8 ? 2 : 1)} {Math.Min(onset, exit):F3} "));
            pheno.Write($"{(onset < exit ? '1' : '0')} {(i % 5 == 4 ? '1' : '0')}\n");

            // Stand-ins for principal components: the first two tell the populations apart.
            IEnumerable<string> components =
                Enumerable.Range(1, Components).Select(k => Text($"{(k == population ? 1 : 0) + 0.05 * Normal():F4}"));
            covar.Write(Text($"F{i} I{i} {age} {sex} {string.Join(' ', components)}\n"));
        }
    }

    private double Normal() =>
        Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble())) * Math.Cos(2 * Math.PI * _random.NextDouble());

    /// <summary>SplitMix64, because a seeded <see cref="Random"/> would take minutes over a 5 GB file.</summary>
    private ulong RandomBits()
    {
        _state += 0x9e3779b97f4a7c15;
        ulong bits = (_state ^ (_state >> 30)) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
        return bits ^ (bits >> 31);
    }
}
