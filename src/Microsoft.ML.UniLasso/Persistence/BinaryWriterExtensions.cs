using System.Runtime.InteropServices;

namespace Microsoft.ML.UniLasso.Persistence;

internal static class BinaryWriterExtensions
{
    /// <summary>Writes the number of values, then their bytes.</summary>
    public static void WriteArray<T>(this BinaryWriter writer, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    /// <summary>All that a writer has put into its <see cref="MemoryStream"/>, without a copy.</summary>
    public static ArraySegment<byte> Written(this BinaryWriter writer) =>
        new(((MemoryStream)writer.BaseStream).GetBuffer(), 0, (int)writer.BaseStream.Length);
}
