using System.Buffers.Binary;
using System.IO.Compression;
using static Microsoft.ML.UniLasso.Persistence.ReportFormat;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>
/// Compresses large reports. ML.NET would do so anyway, but more slowly, and again each time that it saves the model,
/// which reading a loaded model's report also takes. The header is followed by the plain size, or 0 for a plain report.
/// </summary>
internal static class ReportCompression
{
    /// <summary>Where the fields start.</summary>
    public const int PrefixSize = HeaderSize + sizeof(int);

    private const int LargestPlainSize = 1 << 22;
    private const int Quality = 5, WindowBits = 22;

    // A report that shrinks more stays plain, so that a small damaged one cannot make the reader allocate much.
    private const long HighestRatio = 16;

    public static ArraySegment<byte> Pack(ArraySegment<byte> plain, int largestPlainSize = LargestPlainSize)
    {
        if (plain.Count <= largestPlainSize)
            return plain;
        ReadOnlySpan<byte> fields = plain[PrefixSize..];
        byte[] packed = GC.AllocateUninitializedArray<byte>(plain.Count);
        BinaryPrimitives.WriteInt32LittleEndian(packed.AsSpan(HeaderSize), fields.Length);
        bool fits = BrotliEncoder.TryCompress(fields, packed.AsSpan(PrefixSize), out int size, Quality, WindowBits);
        return fits && fields.Length <= HighestRatio * size ? new(packed, 0, PrefixSize + size) : plain;
    }

    /// <summary>The plain fields of a report whose header has been checked.</summary>
    public static ReadOnlyMemory<byte> Unpack(byte[] bytes)
    {
        Require(bytes.Length >= PrefixSize, "it is truncated");
        int size = BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(HeaderSize));
        if (size == 0)
            return bytes.AsMemory(PrefixSize);

        Require(size > 0 && size <= Math.Min(HighestRatio * bytes.Length, Array.MaxLength), "its length is wrong");
        byte[] fields = new byte[size];
        bool isRead = BrotliDecoder.TryDecompress(bytes.AsSpan(PrefixSize), fields, out int written);
        Require(isRead && written == size, "it cannot be decompressed");
        return fields;
    }
}
