using System.IO.MemoryMappedFiles;
using Microsoft.ML.UniLasso.Genomics.Formats;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>The packed genotypes of a table's variants, memory-mapped and read-only.</summary>
internal sealed unsafe class MappedGenotypes : IDisposable
{
    /// <summary>A kernel may read this many bytes past a variant's end. What it finds there means nothing.</summary>
    public const int Slack = 8;

    private const byte AllMissing = 0b01_01_01_01;

    private readonly List<IDisposable> _owned = [];
    private readonly nint[] _starts;

    public MappedGenotypes(GenotypeTable table)
    {
        SampleCount = table.SampleCount;
        _starts = new nint[table.VariantCount];
        try
        {
            foreach (IGrouping<int, int> variants in Enumerable.Range(0, table.VariantCount)
                .GroupBy(variant => table.Locations[variant].File))
            {
                if (variants.Key == VariantLocation.Absent.File)
                    MapAbsent(variants);
                else
                    MapFile(table.Files[variants.Key], variants, variant => table.Locations[variant].Index);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int SampleCount { get; }

    public int VariantCount => _starts.Length;

    public int BytesPerVariant => (SampleCount + 3) / 4;

    /// <summary>The bytes of the files that are mapped.</summary>
    public long MappedBytes { get; private set; }

    public byte* this[int variant] => (byte*)_starts[variant];

    public static int Code(byte* genotypes, int sample) => (genotypes[sample >> 2] >> (2 * (sample & 3))) & 3;

    public void Dispose()
    {
        _owned.ForEach(resource => resource.Dispose());
        _owned.Clear();
    }

    private void MapAbsent(IEnumerable<int> variants)
    {
        byte* missing = Allocate();
        new Span<byte>(missing, BytesPerVariant).Fill(AllMissing);
        foreach (int variant in variants)
            _starts[variant] = (nint)missing;
    }

    private void MapFile(BedFile file, IEnumerable<int> variants, Func<int, int> indexOf)
    {
        long start = file.OffsetOf(variants.Min(indexOf));
        long end = Math.Min(file.OffsetOf(variants.Max(indexOf) + 1) + Slack, file.Length);
        using FileStream stream = file.Open();
        using MemoryMappedFile map = MemoryMappedFile.CreateFromFile(
            stream, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
        MemoryMappedViewAccessor view = map.CreateViewAccessor(start, end - start, MemoryMappedFileAccess.Read);
        _owned.Add(view);
        MappedBytes += end - start;

        byte* first = (byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle() + view.PointerOffset;
        foreach (int variant in variants)
        {
            long offset = file.OffsetOf(indexOf(variant));
            byte* genotypes = first + (offset - start);
            if (offset + BytesPerVariant + Slack > end)
            {
                // The file may end where a page does, so its last variants are copied to where there is slack.
                byte* copy = Allocate();
                Buffer.MemoryCopy(genotypes, copy, BytesPerVariant, BytesPerVariant);
                genotypes = copy;
            }

            _starts[variant] = (nint)genotypes;
        }
    }

    private byte* Allocate()
    {
        NativeBuffer buffer = NativeBuffer.Zeroed<byte>(BytesPerVariant + Slack);
        _owned.Add(buffer);
        return (byte*)buffer.Pointer;
    }
}
