using System.Runtime.CompilerServices;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Genomics.Packed;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Loading;

/// <summary>
/// One cursor's rows of the feature column. The file is stored by variant, so a block of samples is gathered from all
/// variants at once, and stays packed until a row is asked for.
/// </summary>
internal sealed unsafe class FeatureRows : IDisposable
{
    // A cache line of each variant, where the block then stays under 64 MB.
    private const int MostBlockWords = 8, MostWords = 1 << 23, SamplesPerWord = 32;

    private readonly MappedGenotypes _genotypes;
    private readonly float[][] _covariates;
    private readonly float[] _dosages;
    private readonly int[]? _slots;
    private readonly int _slotCount, _blockWords;
    private readonly ulong[][] _block;
    private int _firstWord = -1;

    public FeatureRows(LoadedVariants variants, float[][] covariates, int slotCount)
    {
        (_covariates, _slotCount) = (covariates, slotCount);
        _dosages = variants.DosagesByCode();
        if (variants.Positions is { } positions)
            _slots = [.. Enumerable.Range(0, covariates.Length), .. positions.Select(k => covariates.Length + k)];
        int count = variants.Table.VariantCount;
        _blockWords = Math.Clamp(MostWords / Math.Max(count, 1), 1, MostBlockWords);
        _block = [.. Enumerable.Range(0, _blockWords).Select(_ => new ulong[count])];
        _genotypes = variants.Table.Map();
    }

    public void Get(int sample, ref VBuffer<float> row)
    {
        int word = sample / SamplesPerWord;
        if (_firstWord != word - word % _blockWords)
            Gather(word - word % _blockWords);

        VBufferEditor<float> editor = VBufferEditor.Create(ref row, _slotCount, _slots?.Length ?? _slotCount);
        for (int k = 0; k < _covariates.Length; k++)
            editor.Values[k] = _covariates[k][sample];
        Unpack(_block[word - _firstWord], 2 * (sample % SamplesPerWord), editor.Values[_covariates.Length..]);
        if (_slots?.Length < _slotCount)
            _slots.CopyTo(editor.Indices);
        row = editor.Commit();
    }

    public void Dispose() => _genotypes.Dispose();

    [MethodImpl(Jit.InnerLoop)]
    private void Gather(int firstWord)
    {
        int words = Math.Min(_blockWords, (_genotypes.SampleCount + SamplesPerWord - 1) / SamplesPerWord - firstWord);
        for (int variant = 0; variant < _genotypes.VariantCount; variant++)
        {
            ulong* source = (ulong*)_genotypes[variant] + firstWord;
            for (int k = 0; k < words; k++)
                _block[k][variant] = Unsafe.ReadUnaligned<ulong>(source + k);
        }

        _firstWord = firstWord;
    }

    [MethodImpl(Jit.InnerLoop)]
    private void Unpack(ulong[] words, int shift, Span<float> values)
    {
        float[] dosages = _dosages;
        for (int variant = 0; variant < values.Length; variant++)
            values[variant] = dosages[4 * variant + ((int)(words[variant] >> shift) & 3)];
    }
}
