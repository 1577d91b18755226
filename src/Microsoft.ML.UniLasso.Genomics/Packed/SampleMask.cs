using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>Some of a file's samples, laid out like their genotypes, so that 32 are counted at a time.</summary>
internal sealed class SampleMask
{
    private const int SamplesPerWord = 32;

    private readonly ulong[] _words;

    public SampleMask(int sampleCount, Func<int, bool> includes)
    {
        _words = new ulong[(sampleCount + SamplesPerWord - 1) / SamplesPerWord];
        for (int sample = 0; sample < sampleCount; sample++)
        {
            if (!includes(sample))
                continue;
            _words[sample / SamplesPerWord] |= 1UL << (2 * (sample % SamplesPerWord));
            Size++;
        }
    }

    public int Size { get; }

    /// <summary>How many of these samples have each genotype.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public unsafe ByGenotype Count(byte* genotypes)
    {
        ulong[] words = _words;
        long low = 0, high = 0, both = 0;
        for (int i = 0; i < words.Length; i++)
        {
            ulong codes = Unsafe.ReadUnaligned<ulong>(genotypes + (nint)i * sizeof(ulong));
            ulong lowBits = codes & words[i], highBits = (codes >> 1) & words[i];
            low += BitOperations.PopCount(lowBits);
            high += BitOperations.PopCount(highBits);
            both += BitOperations.PopCount(lowBits & highBits);
        }

        return new ByGenotype(Size - low - high + both, Missing: low - both, OneCopy: high - both, NoCopies: both);
    }
}
